//! A family that no engine knows, defined by a machine alone and held to the laws of every family.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rand::SeedableRng;

use crate::base::error::Error;
use crate::count::Question;
use crate::diagram::Interval;
use crate::filter::{Condition, Test, filtered};
use crate::list::{AnyList, Chunk, Layout, Order, Slice, predecessor, successor};
use crate::machine::{End, Machine, Random, State, Word};
use crate::order::sorted::of_machine;
use crate::rows::{Ranks, Rows, SymbolRows, rank_rows, sample, unrank_rows};
use crate::score::tests::scores_of;
use crate::score::{AnyScore, Scan, Subject, Workspace, Writer};

/// The partitions of a set into blocks of 2 or 3. A word has the block of each element, and blocks
/// are numbered as they are first met. The level is how many there are, and the counts their sizes.
struct SmallBlocks(usize);

impl Machine for SmallBlocks {
    fn root(&self) -> State {
        State::new(self.0, 0).with_counts(vec![0; self.0])
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        0..=state.level as u32
    }

    fn step(&self, state: &mut State, block: u32) -> bool {
        let size = state.counts()[block as usize] + 1;
        state.set_count(block as usize, size);
        state.level += i64::from(size == 1);
        size <= 3 && (state.left > 0 || !state.counts().contains(&1))
    }
}

/// The same by trying every partition.
fn by_definition(elements: usize, order: Order) -> Vec<Word> {
    let mut words = vec![Word::new()];
    for _ in 0..elements {
        let longer = |word: Word| {
            let blocks = word.iter().max().map_or(0, |last: &u32| last + 1);
            (0..=blocks).map(|block| [&word[..], &[block]].concat()).collect::<Vec<_>>()
        };
        words = words.into_iter().flat_map(longer).collect();
    }
    let size_of = |word: &Word, block| word.iter().filter(|&&it| it == block).count();
    words.retain(|word| word.iter().all(|&block| (2..=3).contains(&size_of(word, block))));
    if order.from() == End::Last {
        words.sort_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
    }
    words
}

fn bytes_of<'a>(words: impl IntoIterator<Item = &'a Word>) -> Vec<u8> {
    words.into_iter().flatten().map(|&symbol| symbol as u8).collect()
}

fn value(score: &AnyScore, word: &Word) -> i64 {
    score.of(word, &mut Workspace::default()).unwrap()
}

fn check_ranks_and_rows(list: &AnyList, words: &[Word]) {
    let (whole, layout, size) =
        (Slice::whole(list.clone()), Layout::symbols(list.outline()), words.len());
    assert_eq!(list.size().unwrap(), size.into());
    for (rank, word) in words.iter().enumerate().step_by(1 + size / 40) {
        assert_eq!(whole.word_at(&rank.into()).unwrap().as_ref(), Some(word));
        assert_eq!(whole.position_of(word).unwrap(), rank.into());
        assert_eq!(successor(&**list, word.clone()).unwrap(), words[(rank + 1) % size]);
        assert_eq!(predecessor(&**list, word.clone()).unwrap(), words[(rank + size - 1) % size]);
    }
    let rows_of = |slice| {
        let mut rows = Chunk::default();
        rows.refill(&mut Rows::new(slice, layout).unwrap(), size + 1).unwrap();
        rows.bytes().to_vec()
    };
    let all = bytes_of(words);
    assert!(rows_of(whole.clone()) == all);
    assert!(rows_of(Slice::all_from(list.clone(), End::Last)) == bytes_of(words.iter().rev()));
    let strided = Slice { start: 2u64.into(), stride: 7u64.into(), ..whole.clone() };
    assert!(rows_of(strided) == bytes_of(words.iter().skip(2).step_by(7)));

    let (ranks, mut rows): (Vec<u64>, _) = ((0..size as u64).collect(), vec![0; all.len()]);
    unrank_rows(&whole, &ranks, layout, &mut rows).unwrap();
    assert!(rows == all);
    let given = SymbolRows { bytes: &all, layout };
    assert!(
        matches!(rank_rows(&whole, &given, 0..size, false).unwrap().0, Ranks::Small(it) if it == ranks)
    );
    let rng = &mut Random::seed_from_u64(0);
    let Some(Ranks::Small(mut drawn)) =
        sample(&whole, size, false, rng, layout, &mut rows).unwrap()
    else {
        panic!("all of a list are drawn by their ranks")
    };
    drawn.sort_unstable();
    assert!(drawn == ranks);
}

fn check_scores(list: &AnyList, score: &AnyScore, words: &[Word]) {
    let mut values = vec![0; words.len()];
    let (mut scan, mut rest) =
        (Scan::new(Slice::whole(list.clone()), vec![score.clone()]).unwrap(), &mut values[..]);
    scan.run(words.len(), |length| Writer {
        out: rest.split_off_mut(..length).unwrap(),
        unit: None,
    })
    .unwrap();
    assert!(values.into_iter().eq(words.iter().map(|word| value(score, word))));
}

#[test]
fn a_machine_alone_gives_ranks_rows_samples_scores_and_conditions() {
    for (elements, order) in
        [(2, Order::Lex), (5, Order::Colex), (9, Order::Lex), (9, Order::Colex)]
    {
        let (list, words) =
            (of_machine(&SmallBlocks(elements), order).unwrap(), by_definition(elements, order));
        check_ranks_and_rows(&list, &words);
        for stranger in [(0..elements as u32).collect(), vec![1; elements], vec![0; elements + 1]] {
            assert!(matches!(list.check(&stranger), Err(Error::NotMember(_))));
        }
        for score in scores_of(&list, Subject::Word, None) {
            check_scores(&list, &score, &words);
            let interval = Interval::between(i64::MIN, value(&score, &words[words.len() / 2]));
            let test = Test::Native(score.clone(), interval);
            let kept = filtered(&list, &[Condition { test, text: "".into() }]).unwrap();
            let members: Vec<_> =
                words.iter().filter(|it| interval.contains(value(&score, it))).cloned().collect();
            check_ranks_and_rows(&kept, &members);
            check_scores(&kept, &score, &members);
        }
    }
    assert!(of_machine(&SmallBlocks(1), Order::Lex).unwrap().first().unwrap().is_none());
}

#[test]
fn it_is_counted_far_past_what_could_be_listed() {
    // The last element has one partner or two.
    let mut sizes = vec![1u128, 0, 1];
    (3..=16).for_each(|n| {
        sizes.push((n - 1) * sizes[n as usize - 2] + (n - 1) * (n - 2) / 2 * sizes[n as usize - 3])
    });
    let list = of_machine(&SmallBlocks(16), Order::Lex).unwrap();
    assert_eq!(list.size().unwrap().saturated(), sizes[16]);

    let (slice, descents) = (&Slice::whole(list.clone()), Subject::Word.score("descents").unwrap());
    let question = Question { slice, base: &list, conditions: Vec::new(), room: None };
    let mut counts = BTreeMap::<i64, num_bigint::BigUint>::new();
    for (values, count) in question.distribution(std::slice::from_ref(&descents)).unwrap().unwrap()
    {
        *counts.entry(values[0]).or_default() += count;
    }
    assert_eq!(counts.values().sum::<num_bigint::BigUint>(), sizes[16].into());
    // With no descent, the blocks are runs: the ways to write 16 as a sum of twos and threes.
    assert_eq!(counts[&0], 37u8.into());
    let [(most, word)] = &question.best(&descents, 1, true, None).unwrap().unwrap()[..] else {
        panic!()
    };
    assert_eq!((Some(most), value(&descents, word)), (counts.keys().last(), *most));
    list.check(word).unwrap();
}
