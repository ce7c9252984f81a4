//! What a search asks of a bound.

/// A way to go on, with at least the merit of every word that does so.
#[derive(Clone, Copy)]
pub struct Branch {
    pub bound: f64,
    /// The number of a symbol among those of its position.
    pub option: u32,
}

/// It fills the positions in an order of its own, and keeps what it knows for each depth. So there is
/// nothing to undo: to go back is to call it with a smaller depth.
pub trait Bound: Send {
    fn order(&self) -> &[usize];

    /// Adds the branches at this depth. It may leave out any whose bound is below `need`, which falls only at
    /// the root. It is told what the rows have come to.
    fn branch(&mut self, depth: usize, need: f64, sums: &[f64], out: &mut Vec<Branch>);

    /// Takes one that the last `branch` at this depth has given.
    fn enter(&mut self, depth: usize, option: usize);

    /// Whether it gives only branches that keep to the problem's limit.
    fn keeps_limit(&self) -> bool {
        false
    }

    /// Whether the best words are so near to the first bound that it pays to look only there at first.
    fn is_close(&self) -> bool {
        false
    }
}

/// The given order, or else the positions by falling weight.
pub fn order_by(given: Option<Vec<usize>>, weights: impl FnOnce() -> Vec<f64>) -> Vec<usize> {
    given.unwrap_or_else(|| {
        let weights = weights();
        let mut order: Vec<_> = (0..weights.len()).collect();
        order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        order
    })
}

/// `f64::max`, without its care for NaN, which keeps loops from being vectorised.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, larger)
}

/// The least and the most.
pub fn extremes(values: &[f64]) -> [f64; 2] {
    [values.iter().copied().fold(f64::INFINITY, |a, b| if a < b { a } else { b }), largest(values)]
}
