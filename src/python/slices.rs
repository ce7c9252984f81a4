//! Python's slices and ranges as selections, with no more counting than they need.

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyRange, PySlice};

use super::arguments::integer;
use crate::formula::Rank;
use crate::list::{AnyList, Slice};
use crate::machine::End;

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

    /// The start and the step, if the slice runs from a place to the end.
    pub fn open_ended(&self) -> PyResult<Option<(Rank, Rank)>> {
        let start = self.start.clone().unwrap_or_else(|| PyInt::new(self.py, 0));
        let is_open = self.stop.is_none() && self.step.gt(0)? && start.ge(0)?;
        is_open.then(|| Ok((start.extract()?, self.step.extract()?))).transpose()
    }

    /// The bounds that take the same from the reversed sequence.
    pub fn mirrored(&self) -> PyResult<Self> {
        let mirror = |bound: &Option<Bound<'py, PyInt>>| {
            bound.as_ref().map(|at| PyResult::Ok(at.bitnot()?.cast_into()?)).transpose()
        };
        Ok(Self {
            py: self.py,
            start: mirror(&self.start)?,
            stop: mirror(&self.stop)?,
            step: self.step.neg()?.cast_into()?,
        })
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
pub fn selection_of(list: AnyList, ranks: &Bound<'_, PyRange>) -> PyResult<Slice> {
    let whole = Slice::whole(list);
    if !ranks.is_truthy()? {
        return Ok(Slice { count: Some(Rank::ZERO), ..whole });
    }
    let (start, end): (Rank, Rank) =
        (ranks.get_item(0)?.extract()?, ranks.get_item(-1)?.extract()?);
    let backward = end < start;
    let stride = if start == end { Rank::ONE } else { ranks.getattr("step")?.abs()?.extract()? };
    let span = if backward { &start - &end } else { &end - &start };
    let count = Some(&span.div_rem(&stride).0 + &Rank::ONE);
    Ok(Slice { start, stride, backward, count, ..whole })
}

/// A slice of a selection, or `None` if that would need the size of its list.
pub fn slice_without_count(
    selection: &Slice,
    bounds: &SliceBounds<'_>,
    size_at_most: impl Fn(&Slice, Rank) -> PyResult<Rank>,
) -> PyResult<Option<Slice>> {
    let within = |selection: &Slice, bounds: &SliceBounds<'_>| {
        let size = match (&selection.count, bounds.reach()?, bounds.open_ended()?) {
            (Some(count), ..) => count.clone(),
            (_, Some(reach), _) => size_at_most(selection, reach)?,
            (.., Some((start, step))) => {
                return Ok(Some(Slice {
                    stride: &selection.stride * &step,
                    ..selection.after(&start)
                }));
            }
            _ => return PyResult::Ok(None),
        };
        let inner =
            selection_of(selection.list.clone(), &bounds.apply(&range_below(bounds.py, size)?)?)?;
        let is_several = inner.count > Some(Rank::ONE);
        Ok(Some(Slice {
            from: selection.from,
            start: selection.offset_at(&inner.start),
            stride: if is_several { &selection.stride * &inner.stride } else { Rank::ONE },
            backward: is_several && selection.backward != inner.backward,
            ..inner
        }))
    };
    match within(selection, bounds)? {
        None if selection.has_all() => within(
            &Slice::all_from(selection.list.clone(), selection.from.other()),
            &bounds.mirrored()?,
        ),
        found => Ok(found),
    }
}

/// The slice that takes a selection from its whole list.
pub fn as_slice<'py>(py: Python<'py>, selection: &Slice) -> PyResult<Bound<'py, PyAny>> {
    let index = |offset: Rank| {
        let offset = offset.into_pyobject(py)?.into_any();
        if selection.from == End::First { Ok(offset) } else { offset.bitnot() }
    };
    let stop = match &selection.count {
        Some(Rank::Small(0)) => Some(index(selection.start.clone())?),
        Some(count) => match selection.offset_at(&(count - &Rank::ONE)) {
            last if selection.runs_outward() => Some(index(&last + &Rank::ONE)?),
            Rank::Small(0) => None,
            last => Some(index(&last - &Rank::ONE)?),
        },
        None => None,
    };
    let stride = selection.stride.clone().into_pyobject(py)?.into_any();
    let step = if selection.backward { stride.neg()? } else { stride };
    py.get_type::<PySlice>().call1((index(selection.start.clone())?, stop, step))
}

/// A Python index, where -1 is the last.
#[inline]
pub fn offset_of_index(index: &Bound<'_, PyAny>) -> PyResult<(Rank, End)> {
    match index.extract::<i64>() {
        Ok(index @ 0..) => Ok(((index as u64).into(), End::First)),
        _ if index.lt(0)? => Ok((index.bitnot()?.extract()?, End::Last)),
        _ => Ok((index.extract()?, End::First)),
    }
}
