//! Each guide by itself, and each depth of counting, against trying every word.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::counted::Counted;
use crate::counting::Rank;
use crate::list::End;
use crate::score::count::{Budget, Reading, Walk};
use crate::score::tests::{families, scores_of, words_of};
use crate::score::{Interval, Workspace};
use crate::set::{Guide, Random, Word};

fn listed(reading: &Arc<Reading>, guide: Arc<dyn Guide>, from: End) -> Vec<Word> {
    let mut walk = Walk::new(reading.clone(), guide, from, reading.word_at_end(from).unwrap());
    let mut words = Vec::new();
    while walk.advance().unwrap() {
        if walk.is_word() {
            words.push(Word::new());
            walk.show(words.last_mut().unwrap());
        } else {
            walk.open().unwrap();
        }
    }
    words
}

/// Each local score of each family, between two of its values, with the words that are left.
fn cases() -> Vec<(Counted, Vec<Word>)> {
    let (mut rng, mut cases) = (Random::seed_from_u64(0), Vec::new());
    for (list, subject, pool) in families() {
        let words = words_of(&list);
        for score in scores_of(&list, subject, pool) {
            if !Reading::fits(&list, &*score) {
                continue;
            }
            let value = |word: &Word| score.of(word, &mut Workspace::default()).unwrap();
            let [a, b] = [(); 2].map(|()| value(&words[rng.random_range(0..words.len())]));
            let (low, high) = [(i64::MIN, a), (a, i64::MAX), (a.min(b), a.max(b))][cases.len() % 3];
            let interval = Interval { low, high };
            let members =
                words.iter().filter(|word| interval.contains(value(word))).cloned().collect();
            let reading = Reading::new(&list, vec![(score.clone(), interval)]).unwrap().unwrap();
            cases.push((Counted::new(reading), members));
        }
    }
    assert!(cases.len() > 100);
    cases
}

#[test]
#[ignore = "slow unless optimised"]
fn a_search_and_the_tables_lead_to_the_same_members() {
    for (number, (sieve, members)) in cases().into_iter().enumerate() {
        let counter = sieve.counter_after(f64::INFINITY).unwrap().unwrap();
        let reversed: Vec<_> = members.iter().rev().cloned().collect();
        assert!(listed(&sieve.reading, sieve.search().unwrap(), End::First) == members, "{number}");
        assert!(listed(&sieve.reading, counter.clone(), End::Last) == reversed, "{number}");
        counter.pay(usize::MAX).unwrap();
        assert!(listed(&sieve.reading, counter, End::First) == members, "{number}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_count_does_not_depend_on_where_the_halves_meet() {
    for (number, (sieve, members)) in cases().into_iter().enumerate() {
        let counter = sieve.counter_after(f64::INFINITY).unwrap().unwrap();
        if !sieve.reading.list.outline().has_one_content() || sieve.reading.parts().reversed {
            continue;
        }
        let (root, length) = counter.product.root_at(0).unwrap();
        while !counter.has_layer(length) {
            let count = counter.count(&root, length, &mut Budget::new(f64::INFINITY)).unwrap();
            assert_eq!(count, Some(Rank::from(members.len())), "{number}");
        }
    }
}
