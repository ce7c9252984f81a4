//! Counting, forced on small lists, against scoring each word.

use std::collections::BTreeMap;

use std::sync::Arc;

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};

use super::best::{Winner, best};
use super::laws::by_law;
use super::question::counted;
use super::reading::Reading;
use crate::diagram::{Budget, Distribution};
use crate::families::multiset_permutations;
use crate::formula::Rank;
use crate::list::{AnyList, Slice};
use crate::machine::{End, Random};
use crate::score::tests::{families, scores_of, words_of};
use crate::score::{AnyScore, Numbers, Subject, Vector, Workspace, compared, linear};

fn unlimited() -> Budget {
    Budget::new(f64::INFINITY)
}

fn reading(list: &AnyList, scores: &[&AnyScore]) -> Arc<Reading> {
    let asked: Vec<_> = scores.iter().map(|&score| score.clone()).collect();
    Arc::new(Reading::new(list, &asked, Vec::new()).unwrap().unwrap())
}

fn merged(counts: Distribution) -> BTreeMap<Vec<i64>, BigUint> {
    let mut total = BTreeMap::new();
    counts.into_iter().for_each(|(values, count)| *total.entry(values).or_default() += count);
    total
}

fn tallied(scores: &[&AnyScore], words: &[&Vec<u32>]) -> BTreeMap<Vec<i64>, BigUint> {
    let values =
        |word| scores.iter().map(|it| it.of(word, &mut Workspace::default()).unwrap()).collect();
    merged(words.iter().map(|word| (values(word), 1u8.into())).collect())
}

#[test]
#[ignore = "slow unless optimised"]
fn counts_and_winners_of_any_slice_are_those_of_its_words() {
    let (mut rng, mut checked) = (Random::seed_from_u64(0), 0);
    for (number, (list, subject, pool)) in families().into_iter().enumerate() {
        let (all, whole) = (words_of(&list), Slice::whole(list.clone()));
        let mut scores = scores_of(&list, subject, pool);
        let side = pool.unwrap_or(list.outline().width);
        for scale in [3, 1_000_000_007] {
            let weights =
                (0..side).map(|at| rng.random_range(-4..5) * scale + i64::from(at == 1)).collect();
            scores.push(
                linear(
                    Numbers::Ints(weights),
                    pool.map_or(Vector::Symbols(9), |_| Vector::Choices),
                )
                .unwrap(),
            );
        }
        scores.retain(|score| Reading::fits(&*list, &**score));
        for (index, score) in scores.iter().enumerate() {
            for case in 0..8 {
                let start = rng.random_range(0..if case == 2 { 9 } else { all.len() });
                let backward = case % 2 == 1;
                let left = if backward { start + 1 } else { all.len() - start };
                let count = if case == 4 {
                    None
                } else {
                    Some(rng.random_range(1..=if case == 3 { left.min(5) } else { left }))
                };
                let (selection, words): (_, Vec<_>) = match case {
                    0 => (whole.clone(), all.iter().collect()),
                    1 => (Slice::all_from(list.clone(), End::Last), all.iter().rev().collect()),
                    _ => {
                        let rank =
                            |position| if backward { start - position } else { start + position };
                        let words = (0..count.unwrap_or(left))
                            .map(|position| &all[rank(position)])
                            .collect();
                        (
                            Slice {
                                start: start.into(),
                                backward,
                                count: count.map(Rank::from),
                                ..whole.clone()
                            },
                            words,
                        )
                    }
                };
                let context = format!("family {number}, score {index}, case {case}");
                for group in [vec![score], vec![&scores[(index + case) % scores.len()], score]] {
                    if group.iter().all(|score| score.unit().is_none()) {
                        let counts = counted(
                            &selection,
                            reading(&list, &group),
                            group.len(),
                            &mut unlimited(),
                        );
                        assert!(
                            merged(counts.unwrap().unwrap()) == tallied(&group, &words),
                            "{context}"
                        );
                    }
                }
                let (keep, largest) = ([1, 7, 60][case % 3], rng.random());
                let value = |word: &&Vec<u32>| score.of(word, &mut Workspace::default()).unwrap();
                let mut expected: Vec<_> =
                    words.iter().map(value).zip((0..).map(|it: usize| Rank::from(it))).collect();
                expected.sort_by_key(|pair| {
                    compared(if largest { -pair.0 } else { pair.0 }, score.unit())
                });
                expected.truncate(keep);
                let found = best(
                    &selection,
                    reading(&list, &[score]),
                    (keep, largest, None),
                    &mut unlimited(),
                );
                let ranked = |(value, word): Winner| (value, selection.position_of(&word).unwrap());
                let found: Vec<_> = found.unwrap().into_iter().map(ranked).collect();
                assert_eq!(found, expected, "{context}");
                checked += 1;
            }
        }
    }
    assert!(checked > 1000);
}

#[test]
#[ignore = "slow unless optimised"]
fn the_laws_are_the_distributions() {
    let mut checked = 0;
    for counts in [vec![1; 7], vec![1], vec![3, 1, 2, 3], vec![5, 6]] {
        let runs: Vec<_> = (0..).zip(counts).collect();
        let (list, subject) = (multiset_permutations(&runs).unwrap(), Subject::Arrangement(runs));
        let words = words_of(&list);
        for score in subject.names().into_iter().map(|name| subject.score(name).unwrap()) {
            if !Reading::fits(&*list, &*score) {
                continue;
            }
            let by_law = by_law(&reading(&list, &[&score]), &mut unlimited());
            if let Some(counts) = by_law.unwrap() {
                assert_eq!(merged(counts), tallied(&[&score], &words.iter().collect::<Vec<_>>()));
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 12);
}
