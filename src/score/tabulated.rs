//! `Relation` and `Automaton`: scores that are looked up in [`Decisions`].

use std::sync::{Arc, OnceLock};

use super::decisions::{DONE, Decisions, Draft, START};
use super::grid::Numbers;
use super::interface::{AnyScore, Local, Memory, Rule, Score, Step, Workspace};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::diagram::Interval;
use crate::machine::End;

struct Function {
    draft: Arc<Draft>,
    values: Vec<i64>,
    /// Each is made when it is first read.
    from_left: OnceLock<Decisions>,
    from_right: OnceLock<Option<Decisions>>,
}

struct Tabulated {
    function: Arc<Function>,
    unit: Option<f64>,
    /// Whether it reads every position.
    is_automaton: bool,
    /// What it keeps back until the word is finished: 1 in a rule, and else 0.
    withheld: i64,
}

/// The draft gives the numbers of its values.
pub fn tabulated(draft: Arc<Draft>, values: Numbers, is_automaton: bool) -> Result<AnyScore> {
    let (values, unit) = values.for_sums_of(1)?;
    Ok(Arc::new(Tabulated {
        function: Function::new(draft, values),
        unit,
        is_automaton,
        withheld: 0,
    }))
}

impl Function {
    fn new(draft: Arc<Draft>, values: Vec<i64>) -> Arc<Self> {
        Arc::new(Self { draft, values, from_left: OnceLock::new(), from_right: OnceLock::new() })
    }

    #[inline]
    fn left(&self) -> &Decisions {
        self.from_left.get_or_init(|| Decisions::new(&self.draft, &self.values))
    }

    #[inline]
    fn read_from(&self, end: End) -> Option<&Decisions> {
        match end {
            End::First => Some(self.left()),
            End::Last => self.from_right.get_or_init(|| self.left().reversed()).as_ref(),
        }
    }
}

impl Tabulated {
    #[inline]
    fn decisions(&self, from: End) -> &Decisions {
        self.function.read_from(from).expect("a score is read only from an end that it can be")
    }
}

impl Local for Tabulated {
    #[inline]
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        let decisions = self.decisions(from);
        let node =
            if state == Memory::from(START) { decisions.root(step.position) } else { state as u32 };
        let node = decisions.follow(node, step.position, step.symbol);
        decisions.value(node).map_or((0, node.into()), |it| (it - self.withheld, DONE.into()))
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        match state as u32 {
            START => self.function.left().of(&[]),
            DONE => self.withheld,
            node => self.decisions(from).at_end(node),
        }
    }

    fn reads_from(&self, end: End) -> bool {
        self.function.read_from(end).is_some()
    }

    fn most_states(&self) -> Memory {
        self.function.left().count() as Memory
    }

    fn may_fall(&self) -> bool {
        true
    }

    fn term_range(&self, _: usize, _: u32, _: usize) -> [i64; 2] {
        [i64::MIN, i64::MAX]
    }
}

impl Score for Tabulated {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        tick(4 * self.function.draft.layers.len()).map(|()| self.function.left().of(word))
    }

    fn unit(&self) -> Option<f64> {
        self.unit
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(self)
    }

    fn rule(&self, interval: Interval) -> Option<Rule> {
        let Function { draft, values, .. } = &*self.function;
        let verdicts = values.iter().map(|&value| i64::from(interval.contains(value)));
        let function = match verdicts.clone().eq(values.iter().copied()) {
            true => self.function.clone(),
            false => Function::new(draft.clone(), verdicts.collect()),
        };
        let read = &draft.layers[..draft.layers.len() - 1];
        let positions = (!self.is_automaton && !read.is_empty())
            .then(|| read.iter().map(|layer| layer.position as usize).collect());
        Some(Rule::Read(Arc::new(Self { function, unit: None, withheld: 1, ..*self }), positions))
    }
}
