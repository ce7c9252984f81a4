//! A search, the tables, and each depth of counting, against trying every word.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use crate::count::{Found, Reach, Reading, Tables, Walk};
use crate::diagram::{Budget, Include, Interval};
use crate::formula::Rank;
use crate::machine::{AnyMachine, End, Random, Word};
use crate::score::Workspace;
use crate::score::tests::{families, scores_of, words_of};

fn tables_of(reading: &Reading) -> Arc<Tables> {
    let (reach, budget) = (Reach::all(reading).unwrap(), &mut Budget::new(f64::INFINITY));
    Arc::new(Tables::new(reading, reach, Include::AllButWidest, budget).unwrap())
}

fn listed(reading: &Arc<Reading>, machine: AnyMachine, from: End) -> Vec<Word> {
    let mut walk =
        Walk::new(reading.clone(), machine, from, reading.word_at_end(from).unwrap()).unwrap();
    let mut words = Vec::new();
    while let found @ (Found::Entry | Found::Nothing) = walk.advance().unwrap() {
        if found == Found::Nothing {
            continue;
        } else if walk.is_word() {
            words.push(Word::new());
            walk.show(words.last_mut().unwrap());
        } else {
            walk.open();
        }
    }
    words
}

/// Each local score of each family, between two of its values, with the words that are left.
fn cases() -> Vec<(Arc<Reading>, Vec<Word>)> {
    let (mut rng, mut cases) = (Random::seed_from_u64(0), Vec::new());
    for (list, subject, pool) in families() {
        let words = words_of(&list);
        for score in scores_of(&list, subject, pool) {
            if !Reading::fits(&*list, &*score) {
                continue;
            }
            let value = |word: &Word| score.of(word, &mut Workspace::default()).unwrap();
            let [a, b] = [(); 2].map(|()| value(&words[rng.random_range(0..words.len())]));
            let (low, high) = [(i64::MIN, a), (a, i64::MAX), (a.min(b), a.max(b))][cases.len() % 3];
            let interval = Interval { low, high };
            let members =
                words.iter().filter(|word| interval.contains(value(word))).cloned().collect();
            let reading =
                Reading::new(&list, &[], vec![(score.clone(), interval)]).unwrap().unwrap();
            cases.push((Arc::new(reading), members));
        }
    }
    assert!(cases.len() > 100);
    cases
}

#[test]
#[ignore = "slow unless optimised"]
fn a_search_and_the_tables_lead_to_the_same_members() {
    for (number, (reading, members)) in cases().into_iter().enumerate() {
        let (search, tables) = (reading.scored().unwrap().clone(), tables_of(&reading));
        let reversed: Vec<_> = members.iter().rev().cloned().collect();
        assert!(listed(&reading, search, End::First) == members, "{number}");
        assert!(listed(&reading, tables.clone(), End::Last) == reversed, "{number}");
        tables.counter.pay(usize::MAX).unwrap();
        assert!(listed(&reading, tables, End::First) == members, "{number}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_count_does_not_depend_on_where_the_halves_meet() {
    for (number, (reading, members)) in cases().into_iter().enumerate() {
        if !reading.list.outline().has_one_content() || reading.parts().reversed {
            continue;
        }
        let counter = &tables_of(&reading).counter;
        let (root, length) = counter.constrained.root_at(0).unwrap();
        while !counter.has_layer(length) {
            let count = counter.count(&root, length, &mut Budget::new(f64::INFINITY)).unwrap();
            assert_eq!(count, Some(Rank::from(members.len())), "{number}");
        }
    }
}
