//! The native half of a family: a selection of a list, and the objects that its words become.

use std::sync::{Arc, OnceLock};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyRange, PySlice, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::arguments::Size;
use super::callback::Callback;
use super::convert::{NotMember, extract_word, limit_error};
use super::objects::{Items, Objects};
use super::slices::{
    SliceBounds, as_slice, offset_of_index, range_below, selection_of, slice_without_count,
};
use super::tree::Kind;
use crate::base::error::{Error, Result};
use crate::filter::{Condition, Tabled, filtered};
use crate::formula::Rank;
use crate::list::{self, AnyList, Chunk, Layout, Order, Outline, Slice, predecessor, successor};
use crate::machine::{End, Word};
use crate::order::sorted::sorted;
use crate::plan::effort::{self, Effort};
use crate::plan::threads::allowing;
use crate::rows::SymbolRows;
use crate::symmetry::Orbits;

const MOST_KEPT_BYTES: usize = 8 << 10;

/// The list's one reference to a user's function must be shown to the collector exactly once.
enum Keeps {
    Function(Option<Arc<Callback>>),
    Origin(Py<Listing>),
    /// What a condition was added to, and its function.
    Parent(Py<Listing>, Option<Arc<Callback>>),
}

#[pyclass(frozen, module = "coollex._core")]
pub struct Listing {
    pub selection: Slice,
    pub outline: Outline,
    pub objects: Objects,
    /// For bit words, the most ones that a word has.
    #[pyo3(get)]
    pub ones: Option<usize>,
    /// For choices from a pool, the list of their counts, rank for rank.
    pub choices: Option<AnyList>,
    /// Whether an item may be chosen more than once.
    #[pyo3(get)]
    pub has_repeats: bool,
    /// The list before any conditions, and those.
    pub base: AnyList,
    pub conditions: Arc<[Condition]>,
    /// Shared with its slices.
    pub tabled: Arc<Tabled>,
    /// That list, if it is one of orbits.
    pub orbits: Option<Arc<Orbits>>,
    /// The selection as it was asked for, unless that would have taken a count.
    ranks: Option<Py<PyRange>>,
    /// All its rows, if it is shared by families that are so small that setting out is the main cost.
    pub kept_rows: Option<Arc<OnceLock<Chunk>>>,
    keeps: Keeps,
}

impl Listing {
    pub fn new(list: AnyList, ones: Option<usize>, callback: Option<Arc<Callback>>) -> Self {
        let outline = list.outline();
        Self {
            selection: Slice::whole(list.clone()),
            base: list,
            conditions: Arc::default(),
            orbits: None,
            tabled: Arc::default(),
            outline,
            objects: Objects::Ints,
            ones: ones.map(|ones| ones.min(outline.width)),
            choices: None,
            has_repeats: false,
            ranks: None,
            kept_rows: None,
            keeps: Keeps::Function(callback),
        }
    }

    fn copy_of(origin: &Bound<'_, Self>) -> Self {
        let (py, this) = (origin.py(), origin.get());
        // Always the first listing, so that slices of slices make no long chain.
        let keeps = Keeps::Origin(match &this.keeps {
            Keeps::Origin(first) => first.clone_ref(py),
            _ => origin.clone().unbind(),
        });
        let ranks = this.ranks.as_ref().map(|ranks| ranks.clone_ref(py));
        let (selection, objects) = (this.selection.clone(), this.objects.clone_ref(py));
        Self {
            selection,
            outline: this.outline,
            objects,
            ones: this.ones,
            choices: this.choices.clone(),
            has_repeats: this.has_repeats,
            base: this.base.clone(),
            conditions: this.conditions.clone(),
            orbits: this.orbits.clone(),
            tabled: this.tabled.clone(),
            ranks,
            kept_rows: None,
            keeps,
        }
    }

    /// The whole of `parent`, less what fails one more condition, which may call `function`.
    pub fn filtered(
        parent: &Bound<'_, Self>,
        condition: Condition,
        function: Option<Arc<Callback>>,
    ) -> Result<Self> {
        let conditions: Arc<[_]> =
            parent.get().conditions.iter().cloned().chain([condition]).collect();
        let list = filtered(&parent.get().base, &conditions)?;
        Ok(Self {
            outline: list.outline(),
            selection: Slice::whole(list),
            conditions,
            ranks: None,
            keeps: Keeps::Parent(parent.clone().unbind(), function),
            ..Self::copy_of(parent)
        })
    }

    /// All of another list, whose words become objects in the same way.
    pub fn of_other_words(
        like: &Bound<'_, Self>,
        list: AnyList,
        orbits: Option<Arc<Orbits>>,
    ) -> Self {
        let (outline, selection) = (list.outline(), Slice::whole(list.clone()));
        Self {
            outline,
            selection,
            base: list,
            conditions: Arc::default(),
            orbits,
            ..Self::whole(like)
        }
    }

    pub fn layout(&self) -> Layout {
        Layout::symbols(self.outline)
    }

    pub fn symbol_rows<'a>(&self, bytes: &'a [u8]) -> SymbolRows<'a> {
        SymbolRows { bytes, layout: self.layout() }
    }

    pub fn size_at_most(&self, py: Python<'_>, limit: Rank) -> PyResult<Rank> {
        Ok(self.count(py, || self.selection.size_at_most(&limit))?)
    }

    /// See [`effort::available`].
    pub fn available(&self, py: Python<'_>, position: Rank, wanted: Rank) -> PyResult<Rank> {
        Ok(self.count(py, || effort::available(&self.selection, &position, wanted))?)
    }

    fn member(&self, symbols: &Bound<'_, PyAny>) -> PyResult<Word> {
        let word = extract_word(symbols, self.outline.pad())?;
        self.selection.list.check(&word)?;
        Ok(word)
    }
}

#[pymethods]
impl Listing {
    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        match &self.keeps {
            Keeps::Function(callback) => {
                visit.call(callback.as_ref().map(|callback| &callback.0))?
            }
            Keeps::Origin(origin) => visit.call(origin)?,
            Keeps::Parent(parent, callback) => {
                visit.call(parent)?;
                visit.call(callback.as_ref().map(|callback| &callback.0))?
            }
        }
        self.objects.traverse(&visit)
    }

    /// `items` may be empty if the listing is. `make_array()` gives them as an array, unless that
    /// is the usual one. With `names`, objects are dicts.
    #[pyo3(signature = (items, make_array=None, names=None))]
    fn with_items(
        slf: &Bound<'_, Self>,
        items: Bound<'_, PyTuple>,
        make_array: Option<Py<PyAny>>,
        names: Option<Py<PyTuple>>,
    ) -> PyResult<Self> {
        let largest = slf.get().outline.largest_symbol as usize;
        if items.len() <= largest && largest > 0 {
            return Err(PyValueError::new_err("there must be an item for every symbol"));
        }
        let items = Py::new(slf.py(), Items::new(items.unbind(), make_array, names))?;
        let kept_rows = slf.get().kept_rows.clone();
        Ok(Self { objects: Objects::Items(items), kept_rows, ..Self::copy_of(slf) })
    }

    /// There is an item for each position.
    fn in_blocks(slf: &Bound<'_, Self>, items: Py<PyTuple>) -> Self {
        Self { objects: Objects::Blocks(items), ..Self::copy_of(slf) }
    }

    /// The same, which keeps its rows from the first loop on if they are few.
    fn keeping_rows(slf: &Bound<'_, Self>) -> PyResult<Self> {
        let most = Rank::from(MOST_KEPT_BYTES / slf.get().layout().row_bytes().max(1));
        let are_few = slf.get().size_at_most(slf.py(), &most + &Rank::ONE)? <= most;
        Ok(Self { kept_rows: are_few.then(Arc::default), ..Self::copy_of(slf) })
    }

    pub fn without_items(slf: &Bound<'_, Self>) -> Self {
        match Self::copy_of(slf) {
            copy @ Self { objects: Objects::Items(_) | Objects::Blocks(_), .. } => {
                Self { objects: Objects::Ints, ..copy }
            }
            copy => copy,
        }
    }

    /// The same words as plain symbols, even if they stand for trees.
    fn symbols(slf: &Bound<'_, Self>) -> Self {
        Self { objects: Objects::Ints, ..Self::copy_of(slf) }
    }

    fn with_trees(slf: &Bound<'_, Self>, cls: Py<PyType>, kind: Kind, nodes: Size) -> Self {
        let objects = Objects::Trees { class: cls, kind: kind.0, nodes: nodes.0 };
        Self { objects, ones: Some(slf.get().outline.width / kind.0.arity()), ..Self::copy_of(slf) }
    }

    /// A whole list in cool-lex order, in this one.
    fn sorted(slf: &Bound<'_, Self>, order: Order) -> PyResult<Self> {
        let this = slf.get();
        let (list, choices) =
            this.run(slf.py(), || sorted(&this.base, order, this.choices.as_ref()))?;
        let (outline, selection) = (list.outline(), Slice::whole(list.clone()));
        Ok(Self { selection, outline, base: list, choices, ..Self::whole(slf) })
    }

    fn whole(slf: &Bound<'_, Self>) -> Self {
        let selection = Slice::whole(slf.get().selection.list.clone());
        Self { selection, ranks: None, ..Self::copy_of(slf) }
    }

    /// The whole list, with no conditions.
    fn base(slf: &Bound<'_, Self>) -> Self {
        Self::of_other_words(slf, slf.get().base.clone(), slf.get().orbits.clone())
    }

    /// The objects with these ranks in the whole list, which has them all.
    fn select(slf: &Bound<'_, Self>, ranks: Bound<'_, PyRange>) -> PyResult<Self> {
        let (selection, whole) =
            (selection_of(slf.get().selection.list.clone(), &ranks)?, Self::whole(slf));
        if let Some(count) = &selection.count
            && (&selection.start, &selection.stride) == (&Rank::ZERO, &Rank::ONE)
            && whole.size_at_most(slf.py(), count + &Rank::ONE)? == *count
        {
            return Ok(whole);
        }
        Ok(Self { selection, ranks: Some(ranks.unbind()), ..whole })
    }

    fn slice<'py>(slf: &Bound<'py, Self>, key: &Bound<'py, PySlice>) -> PyResult<Bound<'py, Self>> {
        let (py, this, bounds) = (slf.py(), slf.get(), SliceBounds::new(key)?);
        if bounds.takes_all() {
            return Ok(slf.clone());
        }
        let is_quick = || {
            PyResult::Ok(
                bounds.reach()?.is_some() && this.selection.is_whole()
                    || list::is_quick_to_count(&*this.selection.list)?,
            )
        };
        let at_most =
            |selection: &Slice, limit| Ok(this.count(py, || selection.size_at_most(&limit))?);
        if this.ranks.is_none()
            && !is_quick()?
            && let Some(selection) = slice_without_count(&this.selection, &bounds, at_most)?
        {
            return Bound::new(py, Self { selection, ..Self::whole(slf) });
        }
        let ranks = match bounds.reach()? {
            Some(reach) if this.selection.is_whole() => {
                range_below(py, this.size_at_most(py, reach)?)?
            }
            _ => this.ranks(py)?,
        };
        Bound::new(py, Self::select(slf, bounds.apply(&ranks)?)?)
    }

    /// The ranks that its objects have in the whole list.
    fn ranks<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyRange>> {
        if let Some(ranks) = &self.ranks {
            return Ok(ranks.bind(py).clone());
        }
        let Slice { list, from, .. } = &self.selection;
        let size = match self.selection.offset_limit().filter(|_| *from == End::First) {
            Some(limit) => limit,
            None => self.count(py, || list.size())?,
        };
        Ok(range_below(py, size)?.get_item(as_slice(py, &self.selection)?)?.cast_into()?)
    }

    /// What takes it from the whole list: `None` if it is all of that, else its ranks or, where
    /// those are past the limit on sizes, a slice.
    fn span<'py>(slf: &Bound<'py, Self>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, this) = (slf.py(), slf.get());
        if this.selection.is_whole() || this.ranks.is_some() {
            return Ok(this.ranks.as_ref().map(|ranks| ranks.bind(py).as_any().clone()));
        }
        match this.ranks(py) {
            Ok(ranks) => {
                Ok(Self::select(slf, ranks)?.ranks.map(|ranks| ranks.into_bound(py).into_any()))
            }
            Err(error) if error.is_instance(py, limit_error(py)?) => {
                as_slice(py, &this.selection).map(Some)
            }
            Err(error) => Err(error),
        }
    }

    /// The same with no count: a slice wherever the ranks would take one.
    fn quick_span<'py>(slf: &Bound<'py, Self>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Self { selection, ranks, .. } = slf.get();
        let needs_count = selection.count.is_none() || selection.from == End::Last;
        if ranks.is_none() && needs_count && !selection.is_whole() {
            return as_slice(slf.py(), selection).map(Some);
        }
        Self::span(slf)
    }

    #[getter]
    fn is_whole(&self) -> bool {
        self.selection.is_whole()
    }

    #[getter]
    fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    #[getter]
    fn has_symmetries(&self) -> bool {
        self.orbits.is_some()
    }

    /// For a list that walks: the rank in the whole list and the symbols of the word at a position.
    fn milestone(&self, py: Python<'_>, position: Rank) -> PyResult<Option<(u64, Word)>> {
        let rank =
            self.selection.walker().and_then(|_| self.selection.offset_at(&position).to_u64());
        let Some(rank) = rank else { return Ok(None) };
        Ok(self.run(py, || self.selection.word_at(&position))?.map(|word| (rank, word)))
    }

    /// Takes what `milestone` gave on an equal listing, so that it need not walk there.
    fn add_milestone(&self, rank: u64, word: Word) -> PyResult<()> {
        self.selection.list.check(&word)?;
        self.selection.list.walker().inspect(|it| it.milestones().add(rank, &word));
        Ok(())
    }

    /// Whether its objects are choices from a pool.
    #[getter]
    fn is_selection(&self) -> bool {
        self.choices.is_some()
    }

    #[getter]
    fn width(&self) -> usize {
        self.outline.width
    }

    #[getter]
    fn largest_symbol(&self) -> u32 {
        self.outline.largest_symbol
    }

    /// The length of the vector that scores see: the pool for choices, and else the word.
    #[getter]
    pub fn dimension(&self) -> usize {
        self.choices.as_ref().map_or(self.outline, |bits| bits.outline()).width
    }

    /// The largest entry of that vector, with items as their symbols.
    #[getter]
    pub fn largest_entry(&self) -> u32 {
        self.choices.as_ref().map_or(self.outline, |counts| counts.outline()).largest_symbol
    }

    #[getter]
    fn padded(&self) -> bool {
        self.outline.padded()
    }

    /// What fills up a short row of symbols.
    #[getter]
    fn pad(&self) -> Option<u32> {
        self.outline.pad()
    }

    #[getter]
    fn has_one_content(&self) -> bool {
        self.outline.has_one_content()
    }

    #[getter]
    fn walks(&self) -> bool {
        self.outline.walks()
    }

    /// Whether successive objects are neighbours in the whole list, in its direction.
    #[getter]
    fn is_consecutive(&self) -> bool {
        self.selection.stride == Rank::ONE && !self.selection.backward
    }

    /// Bounds on the base-2 logarithm of the whole list's size, if they need no walk. They are
    /// equal for a closed form.
    fn log2_size(&self) -> PyResult<Option<(f64, f64)>> {
        Ok(self.selection.list.log2_size()?.map(|bounds| match bounds.is_tight() {
            true => [bounds.low.midpoint(bounds.high); 2].into(),
            false => (bounds.low, bounds.high),
        }))
    }

    /// Whether only going through its objects can tell its size.
    #[getter]
    fn is_counted_by_walking(&self) -> PyResult<bool> {
        Ok(effort::size_takes_a_walk(&self.selection)?)
    }

    /// The size, or `limit` if that is less; `None` if it takes more effort.
    #[pyo3(signature = (limit=None, *, effort=Effort::Any, threads=None), text_signature = "($self, limit=None, *, effort='any', threads=None)")]
    pub fn size(
        &self,
        py: Python<'_>,
        limit: Option<Rank>,
        effort: Effort,
        threads: Option<Size>,
    ) -> PyResult<Option<Rank>> {
        Ok(self.count(py, || {
            allowing(threads.map(|it| it.0), || {
                effort::size(&self.selection, limit.as_ref(), effort)
            })
        })?)
    }

    /// Whether the object of this rank in the whole list takes no real time; -1 is the last.
    fn is_quick_to_reach(&self, rank: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (offset, from) = offset_of_index(rank)?;
        Ok(effort::is_quick_to_reach(&*self.selection.list, &offset, from)?)
    }

    fn object_at<'py>(
        &self,
        py: Python<'py>,
        index: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (selection, (offset, from)) = (&self.selection, offset_of_index(index)?);
        let word = self.run(py, || match from {
            End::First => selection.word_at(&offset),
            End::Last => selection.word_from_end(&offset),
        })?;
        word.map(|word| self.objects.make(py, &word)).transpose()
    }

    fn position_of(&self, symbols: &Bound<'_, PyAny>) -> PyResult<Rank> {
        let word = extract_word(symbols, self.outline.pad())?;
        Ok(self.run(symbols.py(), || self.selection.position_of(&word))?)
    }

    fn contains(&self, symbols: &Bound<'_, PyAny>) -> PyResult<bool> {
        let py = symbols.py();
        let word = match extract_word(symbols, self.outline.pad()) {
            Err(e) if e.is_instance_of::<PyTypeError>(py) || e.is_instance_of::<NotMember>(py) => {
                return Ok(false);
            }
            word => word?,
        };
        match self.run(py, || self.selection.check(&word)) {
            Err(Error::NotMember(_)) => Ok(false),
            other => Ok(other.map(|()| true)?),
        }
    }

    /// The symbols of a member of the whole list, as plain ints.
    fn checked<'py>(&self, symbols: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
        super::cpython::int_tuple(symbols.py(), self.member(symbols)?)
    }

    fn object_of<'py>(&self, symbols: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.objects.make(symbols.py(), &self.member(symbols)?)
    }

    fn neighbour<'py>(
        &self,
        symbols: &Bound<'py, PyAny>,
        backward: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (word, step) = (self.member(symbols)?, if backward { predecessor } else { successor });
        let word = self.run(symbols.py(), || step(&*self.selection.list, word))?;
        self.objects.make(symbols.py(), &word)
    }
}
