//! Orders: each turns a set of words into a [`crate::list::List`].

pub mod coollex;
