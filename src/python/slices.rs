//! Python's slices and ranges as selections, with no more counting than they need.

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyRange, PySlice};

use super::arguments::integer;
use crate::counting::Rank;
use crate::list::{AnyList, Selection};

/// The bounds of a slice, as ints.
pub struct SliceBounds<'py> {
    py: Python<'py>,
    start: Option<Bound<'py, PyInt>>,
    stop: Option<Bound<'py, PyInt>>,
    step: Bound<'py, PyInt>,
}

impl<'py> SliceBounds<'py> {
    pub fn new(key: &Bound<'py, PySlice>) -> PyResult<Self> {
        let py = key.py();
        let bound = |name| {
            let given = key.getattr(name)?;
            (!given.is_none()).then(|| integer(&given, "a slice bound")).transpose()
        };
        let (start, stop) = (bound(intern!(py, "start"))?, bound(intern!(py, "stop"))?);
        let step = bound(intern!(py, "step"))?.unwrap_or_else(|| PyInt::new(py, 1));
        if step == 0 {
            return Err(PyValueError::new_err("slice step cannot be zero"));
        }
        Ok(Self { py, start, stop, step })
    }

    pub fn takes_all(&self) -> bool {
        self.start.as_ref().is_none_or(|start| *start == 0) && self.stop.is_none() && self.step == 1
    }

    /// A size past which the result is the same, if the bounds count from the front.
    pub fn reach(&self) -> PyResult<Option<Rank>> {
        for bound in self.start.iter().chain(&self.stop) {
            if bound.lt(0)? {
                return Ok(None);
            }
        }
        let far = if self.step.gt(0)? { &self.stop } else { &self.start };
        far.as_ref().map(|far| Ok(&far.extract::<Rank>()? + &Rank::ONE)).transpose()
    }

    pub fn apply(&self, ranks: &Bound<'py, PyRange>) -> PyResult<Bound<'py, PyRange>> {
        let key = self.py.get_type::<PySlice>().call1((&self.start, &self.stop, &self.step))?;
        Ok(ranks.get_item(key)?.cast_into()?)
    }
}

pub fn range_below(py: Python<'_>, size: Rank) -> PyResult<Bound<'_, PyRange>> {
    Ok(py.get_type::<PyRange>().call1((size,))?.cast_into()?)
}

/// The words of `list` with these ranks, all of which it has.
pub fn selection_of(list: AnyList, ranks: &Bound<'_, PyRange>) -> PyResult<Selection> {
    let whole = Selection::whole(list);
    if !ranks.is_truthy()? {
        return Ok(Selection { count: Some(Rank::ZERO), ..whole });
    }
    let (start, end): (Rank, Rank) =
        (ranks.get_item(0)?.extract()?, ranks.get_item(-1)?.extract()?);
    let backward = end < start;
    let stride = if start == end { Rank::ONE } else { ranks.getattr("step")?.abs()?.extract()? };
    let span = if backward { &start - &end } else { &end - &start };
    let count = Some(&span.div_rem(&stride).0 + &Rank::ONE);
    Ok(Selection { start, stride, backward, count, ..whole })
}
