//! Which named statistics fit which family.

use super::interface::AnyScore;
use super::names::{fixed_points, number_of_blocks, of_path, of_word};
use super::tree_names::of_tree;
use crate::machine::Slope;
use crate::trees::TreeKind;

/// What the words of a family stand for.
#[derive(Clone, Debug)]
pub enum Subject {
    Word,
    /// Of these symbols, ascending, each with its count.
    Arrangement(Vec<(u32, usize)>),
    Path {
        slope: Slope,
        flat_width: i64,
        is_prefix: bool,
    },
    /// Complete words in which a one rises by `k - 1`.
    DyckWord(usize),
    Tree(TreeKind),
    /// The block of each item.
    SetPartition,
}

impl Subject {
    /// New names go after the old ones.
    pub fn names(&self) -> Vec<&'static str> {
        const WORD: &[&str] = &["inversions", "descents", "descent_sum"];
        const PATH: &[&str] = &["height", "peaks", "returns"];
        const DYCK: &[&str] =
            &["area", "height", "peaks", "valleys", "returns", "major_index", "bounce", "dinv"];
        match self {
            Self::Word => WORD.into(),
            Self::Arrangement(_) => [WORD, &["fixed_points"]].concat(),
            Self::Path { .. } => [PATH, WORD, &["height_sum"]].concat(),
            Self::DyckWord(2) => [DYCK, WORD, &["height_sum"]].concat(),
            Self::DyckWord(_) => [PATH, WORD, &["height_sum", "area"]].concat(),
            Self::SetPartition => [&["length"], WORD].concat(),
            Self::Tree(_) => vec!["height", "leaves", "root_degree", "path_length"],
        }
    }

    pub fn score(&self, name: &str) -> Option<AnyScore> {
        match *self {
            _ if !self.names().contains(&name) => None,
            Self::Arrangement(ref runs) if name == "fixed_points" => Some(fixed_points(runs)),
            Self::SetPartition if name == "length" => Some(number_of_blocks()),
            Self::Word | Self::Arrangement(_) | Self::SetPartition => of_word(name),
            Self::Path { slope, flat_width, .. } => of_path(name, slope, flat_width),
            Self::DyckWord(k) => of_path(name, Slope::kary(k), 1),
            Self::Tree(kind) => of_tree(name, kind),
        }
    }

    /// Whether this statistic could pass `i64`, on words of this length and largest symbol.
    pub fn could_overflow(&self, name: &str, length: usize, largest: u32) -> bool {
        let slope = match *self {
            Self::Path { slope, is_prefix: true, .. } if name == "height_sum" => slope,
            _ => return false,
        };
        // Only a prefix gets so high: a complete path must come down again, a unit at a time.
        let highest = length as f64 * slope.rise(largest) as f64;
        length as f64 * highest >= 2f64.powi(63)
    }
}
