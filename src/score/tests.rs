//! Every route and kernel, forced, against scoring each word by itself.

use rand::{RngExt, SeedableRng};

use super::scan::{fits, plan};
use super::*;
use crate::base::kernel::Kernel;
use crate::families::*;
use crate::list::{AnyList, Order, Slice};
use crate::machine::{Random, Slope};
use crate::order::sorted::sorted;
use crate::plan::scores::Route;
use crate::trees::TreeKind;

fn reals(count: usize) -> Numbers {
    let mut rng = Random::seed_from_u64(count as u64);
    Numbers::Floats(
        (0..count)
            .map(|_| (rng.random::<f64>() - 0.5) * 10f64.powi(rng.random_range(-9..9)))
            .collect(),
    )
}

pub fn scores_of(list: &AnyList, subject: Subject, pool: Option<usize>) -> Vec<AnyScore> {
    let outline = list.outline();
    let (side, symbols) =
        pool.map_or((outline.width, outline.largest_symbol as usize + 1), |pool| (pool, 2));
    let x = || pool.map_or(Vector::Symbols(outline.largest_symbol), |_| Vector::Choices);
    let mut scores = vec![
        linear(reals(side), x()),
        linear_table(reals(side * symbols), symbols, (0..symbols).collect(), pool.is_some()),
        quadratic(reals(side * side), side, x()),
        occurrences(&[vec![1, 0, 1], vec![0, 1], vec![0, 0, 0]])
            .map(|it| pool.into_iter().fold(it, of_choices)),
    ];
    if pool.is_none() {
        scores.push(linear(reals(side), Vector::Items(reals(symbols))));
        scores.push(quadratic(reals(side * side), side, Vector::Items(reals(symbols))));
    }
    let named = subject.names().into_iter().map(|name| subject.score(name).unwrap());
    scores.into_iter().map(Result::unwrap).chain(named).collect()
}

fn scanned(selection: &Slice, score: &AnyScore, route: Route, count: usize) -> Vec<i64> {
    let mut scan =
        Scan::by_routes(selection.clone(), [(score.clone(), route)].into_iter()).unwrap();
    let mut scores = vec![0; count];
    let mut rest = &mut scores[..];
    for wanted in [1, 2, 77, 100_000] {
        let writer = |length| Writer { out: rest.split_off_mut(..length).unwrap(), unit: None };
        scan.run(wanted, writer).unwrap();
    }
    assert!(rest.is_empty());
    scores
}

/// Lists with their subjects, and the pool of those that are choices.
pub fn families() -> Vec<(AnyList, Subject, Option<usize>)> {
    let path = |slope| Subject::Path { slope, flat_width: 2, is_prefix: false };
    let mixed = [(0, 2), (1, 3), (2, 1), (5, 3)];
    let families = [
        (combinations(15, 7), Subject::Word, None),
        (combinations(70, 2), Subject::Word, None),
        (combinations(70, 68), Subject::Word, None),
        (subsets(22, 4), Subject::Word, Some(22)),
        (binary_strings(12, 0, 12), Subject::Word, None),
        (dyck_words(9, 2), Subject::DyckWord(2), None),
        (dyck_words(9, 2), Subject::Tree(TreeKind::Ordered), None),
        (dyck_words(6, 3), Subject::DyckWord(3), None),
        (coolk_words(6, 3), Subject::DyckWord(3), None),
        (coolk_words(6, 3), Subject::Tree(TreeKind::Kary(3)), None),
        (dyck_prefixes(9, 4, 30), path(Slope::kary(30)), None),
        (reciprocal_dyck_words(6, 3), path(Slope::reciprocal(3)), None),
        (multiset_permutations(&mixed), Subject::Arrangement(mixed.into()), None),
        (multiset_permutations(&[(3, 7), (4, 6)]), Subject::Word, None),
        (lukasiewicz_words(&[(0, 7), (1, 1), (2, 2), (3, 2)]), path(Slope::LUKASIEWICZ), None),
        (lukasiewicz_words(&[(0, 9), (2, 8)]), path(Slope::LUKASIEWICZ), None),
        (lukasiewicz_of_length(9, None), path(Slope::LUKASIEWICZ), None),
        (all_schroder_words(6), path(Slope::LUKASIEWICZ), None),
        (necklaces(17, 8, false), Subject::Word, None),
    ];
    families.into_iter().map(|(list, subject, pool)| (list.unwrap(), subject, pool)).collect()
}

fn sorted_families(order: Order) -> [(AnyList, Subject, Option<usize>); 7] {
    let words = |list: Result<AnyList, _>| sorted(&list.unwrap(), order, None).unwrap().0;
    let choices = |pool, chosen| {
        let (picks, bits) = (subsets(pool, chosen).unwrap(), combinations(pool, chosen).unwrap());
        (sorted(&picks, order, Some(&bits)).unwrap().0, Subject::Word, Some(pool))
    };
    [
        choices(300, 1),
        choices(25, 3),
        choices(12, 7),
        (words(combinations(40, 2)), Subject::Word, None),
        (words(combinations(12, 10)), Subject::Word, None),
        (words(dyck_words(7, 2)), Subject::Tree(TreeKind::Binary), None),
        (words(multiset_permutations(&[(0, 2), (1, 3), (5, 3)])), Subject::Word, None),
    ]
}

pub fn words_of(list: &AnyList) -> Vec<Vec<u32>> {
    std::iter::successors(list.first().unwrap(), |word| {
        let mut word = word.clone();
        list.advance(&mut word).unwrap().then_some(word)
    })
    .collect()
}

#[test]
#[ignore = "slow unless optimised"]
fn every_route_and_kernel_gives_the_same_bits() {
    let mut tried = Vec::new();
    let in_order = [Order::Lex, Order::Colex].into_iter().flat_map(sorted_families);
    for (number, (list, subject, pool)) in families().into_iter().chain(in_order).enumerate() {
        let size = list.size().unwrap().saturated() as usize;
        let words = words_of(&list);
        for score in scores_of(&list, subject, pool) {
            let value = |word: &Vec<u32>| score.of(word, &mut Workspace::default()).unwrap();
            let all: Vec<i64> = words.iter().map(value).collect();
            let slices =
                [(0, 1, false), (size - 1, 1, true), (size / 3, 1, false), (size / 2, 7, true)];
            for ((start, stride, backward), kernel) in slices
                .into_iter()
                .zip(Kernel::available().collect::<Vec<_>>().into_iter().cycle().skip(number))
            {
                kernel.force();
                let expected: Vec<i64> = match backward {
                    true => all[..=start].iter().rev().step_by(stride).copied().collect(),
                    false => all[start..].iter().step_by(stride).copied().collect(),
                };
                let (start, stride, count) =
                    (start.into(), stride.into(), Some(expected.len().into()));
                let selection =
                    Slice { start, stride, backward, count, ..Slice::whole(list.clone()) };
                for route in
                    Route::ALL.into_iter().filter(|&route| fits(route, &selection, &*score))
                {
                    let found = scanned(&selection, &score, route, expected.len());
                    assert!(
                        found == expected,
                        "family {number}, {route:?}, {kernel:?}, backward {backward}"
                    );
                    tried.push(route);
                }
            }
        }
    }
    assert!(Route::ALL.iter().all(|route| tried.contains(route)));
}

#[test]
fn local_scores_of_long_runs_are_planned_for_tables() {
    for (list, subject) in
        [(combinations(28, 14), Subject::Word), (dyck_words(15, 2), Subject::DyckWord(2))]
    {
        let list = list.unwrap();
        for order in [Order::CoolLex, Order::Lex, Order::Colex] {
            let selection = Slice::whole(sorted(&list, order, None).unwrap().0);
            for score in scores_of(&list, subject.clone(), None) {
                let route = plan(&selection, &*score).unwrap();
                assert!(fits(route, &selection, &*score));
                let has_structure = score.local().is_some() || score.terms().is_some();
                assert!(!has_structure || !matches!(route, Route::Masks | Route::Words));
            }
        }
    }
}
