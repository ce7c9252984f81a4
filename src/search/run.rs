//! The search itself: depth first, in runs between which it can be stored or shared out.
//!
//! What is left to do is a list of *tasks*, each of them all the words that have given symbols at some positions.
//! Where the bound is close, a *pass* looks only at words above a floor, which is lowered until enough are found.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::bound::Branch;
use super::leaders::Leaders;
use super::problem::{Kind, Problem};
use super::relax::is_impossible;
use super::ties::{Ties, has_order};
use super::tree::{Tree, has_bound};
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::log::note;
use crate::list::Slice;
use crate::machine::{Cursor, SymbolOrder, Word};
use crate::plan::search::{SHORTEST_TURN, gives_up, time_for_bound, widening};
use crate::plan::threads::threads_for;
use crate::rows::run_all;

/// The clock is read after so many nodes.
const NODES_PER_LOOK: u64 = 64;

/// Roughly its share of the pass, and each position that it fixes with its symbol.
pub type Task = (f64, Vec<(usize, u32)>);

/// All that a search has found out: its floor, its best words, a value that has too many ties, and its tasks.
pub type Progress = (i64, Vec<Word>, Option<i64>, Vec<Task>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The branches at one depth of the present path.
struct Level {
    /// Where those that wait begin.
    first: usize,
    /// What was needed when they were found, and what they all weighed then.
    need: f64,
    weights: f64,
    taken: Branch,
}

/// A guess at the work below a branch, beside its siblings. It grows steeply with the room above the need.
#[inline]
fn weight(branch: &Branch, need: f64) -> f64 {
    let cube = (1.0 + (branch.bound - need).min(1e30)).powi(3);
    cube * cube
}

/// What the threads of a run have in common.
struct Shared {
    problem: Arc<Problem>,
    floor: i64,
    leaders: Mutex<Leaders>,
    /// The larger of the floor and what the leaders ask.
    least: AtomicI64,
    tasks: Mutex<Vec<Task>>,
    is_thread_idle: AtomicBool,
}

impl Shared {
    fn offer(&self, word: Word) -> Result<()> {
        let Some(value) = self.problem.judge(&word, self.least.load(Relaxed))? else {
            return Ok(());
        };
        let mut leaders = lock(&self.leaders);
        leaders.offer(&self.problem, value, word)?;
        self.least.fetch_max(leaders.least(), Relaxed);
        Ok(())
    }

    fn set_floor(&mut self, floor: i64) {
        (self.floor, self.least) = (floor, floor.max(lock(&self.leaders).least()).into());
    }

    /// Searches until `is_time`, and leaves the rest as tasks. Returns how many nodes it has met.
    fn search(
        &self,
        tree: &mut Tree,
        (share, given): Task,
        is_time: impl Fn() -> bool,
    ) -> Result<u64> {
        let (problem, order) = (&*self.problem, tree.bound.order().to_vec());
        let mut guide = None;
        if let Some(machine) = &problem.guide {
            let Some(root) = machine.root_of(&[]) else { return Ok(0) };
            guide
                .insert(Cursor::new(&SymbolOrder::ascending(machine.clone()), false))
                .restart(root);
        }
        let (mut fixed, mut x) = (vec![None; order.len()], vec![0; order.len()]);
        given.iter().for_each(|&(position, symbol)| fixed[position] = Some(symbol));
        let (mut waiting, mut levels) = (Vec::<Branch>::new(), Vec::<Level>::new());
        let (mut need, mut nodes) = (problem.need(self.least.load(Relaxed)), 0);
        'down: loop {
            let (depth, first) = (levels.len(), waiting.len());
            tree.branch(depth, need, &mut waiting);
            if let Some(symbol) = fixed[order[depth]] {
                let is_it = |it: &Branch| {
                    problem.symbols[tree.starts[depth] + it.option as usize] == symbol
                };
                let own = waiting.drain(first..).find(is_it);
                waiting.extend(own);
            }
            let weights = waiting[first..].iter().map(|it| weight(it, need)).sum();
            levels.push(Level { first, need, weights, taken: Branch { bound: need, option: 0 } });
            nodes += 1;
            if nodes % NODES_PER_LOOK == 0 {
                tick(NODES_PER_LOOK as usize * (32 + order.len()))?;
                need = problem.need(self.least.load(Relaxed));
                if nodes > 2 * order.len() as u64 && is_time() {
                    break;
                }
            }
            while let Some(branch) = waiting.pop() {
                while levels[levels.len() - 1].first > waiting.len() {
                    levels.pop();
                }
                let depth = levels.len() - 1;
                let symbol = problem.symbols[tree.starts[depth] + branch.option as usize];
                if branch.bound < need
                    || guide.as_mut().is_some_and(|it| !it.goes_on(depth, symbol))
                {
                    continue;
                }
                (x[order[depth]], levels[depth].taken) = (symbol, branch);
                if depth + 1 < order.len() {
                    tree.enter(depth, branch.option);
                    continue 'down;
                }
                self.offer(problem.word(&x))?;
                need = problem.need(self.least.load(Relaxed));
            }
            // A rule may have failed in the last step.
            return tick(0).map(|()| nodes);
        }
        let (mut share, mut tasks) = (share, lock(&self.tasks));
        for (depth, level) in levels.iter().enumerate() {
            let end = levels.get(depth + 1).map_or(waiting.len(), |next| next.first);
            let part = |branch: &Branch| weight(branch, level.need) / level.weights;
            for branch in waiting[level.first..end].iter().filter(|it| it.bound >= need) {
                fixed[order[depth]] =
                    Some(problem.symbols[tree.starts[depth] + branch.option as usize]);
                tasks.push((
                    share * part(branch),
                    fixed.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?))).collect(),
                ));
            }
            (fixed[order[depth]], share) = (Some(x[order[depth]]), share * part(&level.taken));
        }
        Ok(nodes)
    }
}

pub struct Search {
    shared: Shared,
    /// One for each thread that has run.
    trees: Vec<Option<Tree>>,
    /// The first bound, and by how much the floor's distance from that last grew.
    top: f64,
    growth: f64,
    /// Of the last pass and of this one.
    nodes: [u64; 2],
    ties: Option<Ties>,
    /// In nanoseconds of one thread: what it has taken, and what a scan would.
    spent: f64,
    pub scan_time: f64,
}

impl Search {
    /// `None` if the problem has no bound.
    pub(super) fn new(problem: Problem, keep: usize, scan_time: f64) -> Result<Option<Self>> {
        if !has_bound(&problem) {
            return Ok(None);
        }
        let (began, mut roots) = (Instant::now(), Vec::new());
        let mut tree = Self::tree(&problem, scan_time)?;
        if problem.kind == Kind::Linear || problem.rows.is_empty() || !is_impossible(&problem)? {
            tree.branch(0, problem.least, &mut roots);
        }
        let top = roots.last().map_or(f64::NEG_INFINITY, |it| it.bound);
        let floor = if tree.bound.is_close() {
            problem.value(top - (top - problem.least) * 1e-8)
        } else {
            i64::MIN
        };
        let shared = Shared {
            floor: if roots.is_empty() { i64::MIN } else { floor },
            leaders: Leaders::new(&problem, keep, has_order(&problem)?).into(),
            least: floor.into(),
            tasks: Mutex::new(vec![(1.0, Vec::new()); roots.len().min(1)]),
            is_thread_idle: false.into(),
            problem: Arc::new(problem),
        };
        let spent = began.elapsed().as_nanos() as f64;
        Ok(Some(Self {
            shared,
            trees: vec![Some(tree)],
            top,
            growth: 2.0,
            nodes: [0; 2],
            ties: None,
            spent,
            scan_time,
        }))
    }

    fn tree(problem: &Problem, scan_time: f64) -> Result<Tree> {
        let order = problem.guide.as_ref().map(|_| (0..problem.width()).collect());
        Tree::new(problem, order, time_for_bound(scan_time))
    }

    /// Works on the tasks until the end, or until there are too few for the threads.
    fn take_turn(&mut self, end: Instant) -> Result<()> {
        let (shared, began, scan_time) = (&self.shared, Instant::now(), self.scan_time);
        let useful = if self.spent > SHORTEST_TURN { u128::MAX } else { 0 };
        let threads = threads_for(&Slice::whole(shared.problem.base.clone()), useful);
        self.trees.resize_with(threads.max(self.trees.len()), || None);
        // At first one thread finds out whether there is work for more.
        shared.is_thread_idle.store(useful == 0, Relaxed);
        let patience = Duration::from_nanos(SHORTEST_TURN.max(self.spent / 64.0) as u64);
        let is_time = || {
            let now = Instant::now();
            now > end || (shared.is_thread_idle.load(Relaxed) && now > began + patience)
        };
        let results = run_all(self.trees[..threads].iter_mut().collect(), |tree| {
            let mut nodes = 0;
            loop {
                let Some(task) = lock(&shared.tasks).pop() else {
                    shared.is_thread_idle.store(true, Relaxed);
                    return Ok(nodes);
                };
                let tree = match tree {
                    Some(tree) => tree,
                    None => tree.insert(Self::tree(&shared.problem, scan_time)?),
                };
                nodes += shared.search(tree, task, is_time)?;
                if is_time() {
                    return Ok(nodes);
                }
            }
        })?;
        self.nodes[1] += results.iter().sum::<u64>();
        self.spent += began.elapsed().as_nanos() as f64 * threads as f64;
        Ok(())
    }

    /// Begins another pass; `false` if none is needed.
    fn lower_floor(&mut self) -> bool {
        let (problem, floor) = (self.shared.problem.clone(), self.shared.floor);
        if floor == i64::MIN || lock(&self.shared.leaders).least() >= floor {
            return false;
        }
        self.growth = widening(self.growth, self.nodes, problem.width());
        let merit = self.top - (self.top - problem.need(floor)) * self.growth;
        let next = problem.value(merit.min(problem.need(floor) - 0.5)).min(floor - 1);
        self.shared.set_floor(if merit <= problem.least { i64::MIN } else { next });
        self.nodes = [self.nodes[1], 0];
        lock(&self.shared.tasks).push((1.0, Vec::new()));
        true
    }

    fn has_tasks(&self) -> bool {
        !lock(&self.shared.tasks).is_empty()
    }

    /// Works on its present tasks for up to so many nanoseconds.
    pub fn work(&mut self, time: f64) -> Result<()> {
        let end = Instant::now() + Duration::from_nanos(time as u64);
        while self.has_tasks() {
            self.take_turn(end)?;
            if Instant::now() > end {
                break;
            }
        }
        Ok(())
    }

    /// Goes on for about so many nanoseconds. Once it is done it gives the winners, best first, each
    /// after its score. After a failure it must not be used again.
    pub fn advance(&mut self, time: f64) -> Result<Option<Vec<(i64, Word)>>> {
        let end = Instant::now() + Duration::from_nanos(time as u64);
        while self.has_tasks() || self.lower_floor() {
            self.take_turn(end)?;
            if Instant::now() > end && self.has_tasks() {
                return Ok(None);
            }
        }
        let (mut leaders, problem, began) =
            (lock(&self.shared.leaders), &self.shared.problem, Instant::now());
        if let Some((value, wanted)) = leaders.missing_ties() {
            let (value, time) = ((value, leaders.least_for(value)), time_for_bound(self.scan_time));
            let ties =
                self.ties.get_or_insert_with(|| Ties::new(problem.clone(), value, wanted, time));
            let is_done = ties.advance(end)?;
            self.spent += began.elapsed().as_nanos() as f64;
            if !is_done {
                return Ok(None);
            }
            leaders.take_ties(std::mem::take(&mut ties.found));
        }
        note!("best: by a search, which leaves out what its bounds show cannot win");
        leaders.winners(problem).map(Some)
    }

    /// Whether a machine guides it, and whether it is of a tour, whose bound is better than any diagram.
    pub(super) fn outline(&self) -> (bool, bool) {
        (self.shared.problem.guide.is_some(), self.shared.problem.kind == Kind::Adjacent)
    }

    /// Roughly the share of the present pass that is done.
    pub fn share_done(&self) -> f64 {
        (1.0 - lock(&self.shared.tasks).iter().map(|task| task.0).sum::<f64>()).max(0.0)
    }

    /// Whether a scan is now the better way.
    pub fn gives_up(&self) -> bool {
        let is_last_pass = self.shared.floor == i64::MIN && self.has_tasks();
        gives_up(self.spent, if is_last_pass { self.share_done() } else { 0.0 }, self.scan_time)
    }

    pub fn progress(&self) -> Progress {
        let leaders = lock(&self.shared.leaders);
        (
            self.shared.floor,
            leaders.words().cloned().collect(),
            leaders.crowded,
            lock(&self.shared.tasks).clone(),
        )
    }

    /// Takes the progress of other searches in place of its own tasks. Those have taken so much time.
    pub fn resume(&mut self, all: Vec<Progress>, time: f64) -> Result<()> {
        let (problem, mut rest) = (self.shared.problem.clone(), Vec::new());
        for (floor, words, crowded, tasks) in all {
            let mut leaders = lock(&self.shared.leaders);
            let are_sound = words.iter().all(|word| problem.base.check(word).is_ok())
                && tasks.iter().flat_map(|task| &task.1).all(|it| it.0 < problem.width());
            if !are_sound {
                return Err(Error::Invalid("the stored search is not one of this family".into()));
            }
            for word in words {
                problem
                    .judge(&word, i64::MIN)?
                    .map_or(Ok(()), |value| leaders.offer(&problem, value, word))?;
            }
            leaders.crowded = leaders.crowded.max(crowded);
            drop(leaders);
            self.shared.set_floor(floor);
            rest.extend(tasks);
        }
        (*lock(&self.shared.tasks), self.spent) = (rest, self.spent + time);
        Ok(())
    }
}
