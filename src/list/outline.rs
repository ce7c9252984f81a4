//! Facts about a list that cost nothing to know.

#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// The length of the longest word.
    pub width: usize,
    pub largest_symbol: u32,
    pub contents: Contents,
    pub access: Access,
    pub moves: Moves,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contents {
    /// So one stepper runs through the whole list.
    One,
    Several,
    /// Rows are filled up with this, which is no symbol: 0, or the largest value of a cell.
    SeveralLengths {
        pad: u32,
    },
}

/// How the word of a rank is reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Ranked,
    /// By ranks whose cost nobody can tell beforehand. Even the first word may be hard to find.
    Searched,
    /// No ranking is known, so by stepping from an end.
    Walked,
    /// By steps that call a user's function, so no word may be made before it is asked for.
    WalkedByHost,
}

/// What the moves of a stepper apply to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moves {
    OnWord,
    /// Such as the bits of a subset, or the child counts of a tree.
    OnOtherForm,
    /// No stepper makes its rows, so each step takes a pass over the word.
    None,
}

impl Outline {
    pub fn has_one_content(&self) -> bool {
        self.contents == Contents::One
    }

    pub fn pad(&self) -> Option<u32> {
        if let Contents::SeveralLengths { pad } = self.contents { Some(pad) } else { None }
    }

    pub fn padded(&self) -> bool {
        self.pad().is_some()
    }

    pub fn walks(&self) -> bool {
        matches!(self.access, Access::Walked | Access::WalkedByHost)
    }

    /// Whether its size and ranks take a time that is known beforehand.
    pub fn is_predictable(&self) -> bool {
        self.access == Access::Ranked
    }

    pub fn calls_host(&self) -> bool {
        self.access == Access::WalkedByHost
    }
}

/// Bounds on the base-2 logarithm of a size.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    /// Allows for the rounding in a computed logarithm.
    pub fn between(low: f64, high: f64) -> Self {
        Self { low: low - 1e-4, high: high + 1e-4 }
    }

    /// Whether the bounds differ only by rounding, as they do for a closed form.
    pub fn is_tight(self) -> bool {
        self.high - self.low < 0.01
    }
}
