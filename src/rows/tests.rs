//! Every engine, forced on large lists, against plain stepping.

use super::stream::{Rows, fits};
use crate::families::*;
use crate::formula::Rank;
use crate::list::{AnyList, Chunk, Joined, Layout, Measure, Order, RowSource, Slice};
use crate::machine::{Caps, End};
use crate::order::sorted::sorted;
use crate::plan::rows::{self as plan, Engine};
use crate::trees::trees_by_degrees;

fn distinct(count: u32) -> Vec<(u32, usize)> {
    (0..count).map(|symbol| (symbol, 1)).collect()
}

/// The rows of a selection by the successor or predecessor rule alone.
fn stepped(selection: &Slice, layout: Layout, count: usize) -> Vec<u8> {
    let list = &selection.list;
    let mut word = list.unrank(&selection.start).unwrap();
    let mut rows = vec![0; count * layout.row_bytes()];
    for row in rows.chunks_mut(layout.row_bytes()) {
        layout.write(&word, row);
        for _ in 0..selection.stride.saturated() {
            let step =
                if selection.backward { list.retreat(&mut word) } else { list.advance(&mut word) };
            assert!(step.unwrap());
        }
    }
    rows
}

/// Returns the engines that were tried.
fn assert_engines_match(list: &AnyList, layout: Layout) -> Vec<Engine> {
    let (size, mut tried) = (list.size().unwrap(), Vec::new());
    for (stride, backward) in [(1u64, false), (1, true), (3, false), (40, true), (3001, false)] {
        let available = size.div_rem(&(3 * stride).into()).0.saturated();
        let count = available.min(3000).min(20_000 / u128::from(stride)) as usize;
        let start = (&size * &3u64.into()).div_rem(&7u64.into()).0;
        let (list, stride) = (list.clone(), Rank::from(stride));
        let selection =
            Slice { start, stride, backward, count: Some(count.into()), ..Slice::whole(list) };
        let expected = stepped(&selection, layout, count);
        for engine in Engine::ALL.into_iter().filter(|&engine| fits(engine, &selection, layout)) {
            let mut rows = Rows::with_engine(selection.clone(), layout, engine).unwrap();
            let (mut chunk, mut made) = (Chunk::default(), Vec::new());
            for wanted in [1, 2, 77, 1000, 2000] {
                // No engine may rely on what the memory held.
                chunk.resize(wanted, layout.row_bytes()).fill(0x55);
                chunk.refill(&mut rows, wanted).unwrap();
                made.extend_from_slice(chunk.bytes());
            }
            assert!(made == expected, "{engine:?} for {layout:?}, step {:?}", selection.stride);
            tried.push(engine);
        }
    }
    tried
}

#[test]
#[ignore = "slow unless optimised"]
fn every_engine_gives_the_symbols_of_plain_stepping() {
    let lists = [
        combinations(256, 2),
        combinations(257, 100),
        subsets(40, 9),
        subsets(300, 3),
        multiset_permutations(&distinct(30)),
        multiset_permutations(&[(7, 9), (200, 8)]),
        multiset_permutations(&[(3, 4), (128, 4), (255, 3), (0, 2)]),
        multiset_permutations(&[(3, 4), (300, 4), (70_000, 4)]),
        lukasiewicz_words(&[(0, 10), (1, 2), (2, 3), (4, 2)]),
        lukasiewicz_words(&[(0, 10), (2, 9)]),
        lukasiewicz_of_length(11, None),
        lukasiewicz_of_length(11, None).map(trees_by_degrees),
        all_schroder_words(7),
        necklaces(18, 9, false),
        Joined::list(
            (0..=14).map(|size| subsets(14, size).unwrap()).collect(),
            (0..=14).collect(),
            Measure::Items,
        ),
    ];
    let mut lists = Vec::from(lists.map(Result::unwrap));
    for order in [Order::CoolLex, Order::Lex, Order::Colex] {
        let (picks, counts) =
            selections(Caps::of_each([3, 1, 4, 1, 5, 9, 2, 6].into_iter()), 12, order).unwrap();
        let others = [
            partial_permutations(&distinct(14), 5, order),
            partial_permutations(&distinct(300), 3, order),
            partial_permutations(&distinct(40), 33, order),
            partial_permutations(&distinct(9), 9, order),
            partial_permutations(&distinct(256), 256, order),
            compositions(7, 20, 300, 20, order),
            compositions(4, 300, 1, 300, order),
            compositions(9, 400, 0, 250, order),
            sorted(&all_schroder_words(7).unwrap(), order, None).map(|it| it.0),
        ];
        lists.extend(others.map(Result::unwrap).into_iter().chain([picks, counts]));
    }
    let tried: Vec<_> = lists
        .iter()
        .map(|list| assert_engines_match(list, Layout::symbols(list.outline())))
        .collect();
    // Only conditions and symmetries have these two, and pytest holds those to brute force.
    for engine in Engine::ALL.into_iter().filter(|it| !matches!(it, Engine::Own | Engine::Walker)) {
        assert!(tried.concat().contains(&engine), "no list fits {engine:?}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn every_engine_gives_every_layout_of_bit_words() {
    let lists = [
        (combinations(64, 30), 30),
        (dyck_words(12, 2), 12),
        (dyck_words(9, 3), 9),
        (coolk_words(9, 3), 9),
        (binary_strings(13, 0, 13), 13),
    ];
    let in_every_order = |(list, ones): (crate::base::error::Result<AnyList>, usize)| {
        let list = list.unwrap();
        [Order::CoolLex, Order::Lex, Order::Colex]
            .map(|order| (sorted(&list, order, None).unwrap().0, ones))
    };
    for (list, ones) in lists.into_iter().flat_map(in_every_order) {
        assert_engines_match(&list, Layout::symbols(list.outline()));
        assert_engines_match(&list, Layout::Positions { cell: 4, width: ones });
        // Ordered trees ask for a spare cell, and are never mirrored.
        if !matches!(list.row_source(), RowSource::Parts(parts) if parts.transform.mirror) {
            assert_engines_match(&list, Layout::Positions { cell: 4, width: ones + 1 });
        }
        assert_engines_match(&list, Layout::Bitmask);
    }
}

#[test]
fn long_runs_of_short_words_are_planned_for_tables() {
    let lists = [
        combinations(60, 30),
        subsets(300, 3),
        coolk_words(9, 3),
        binary_strings(20, 0, 20),
        multiset_permutations(&distinct(10)),
        partial_permutations(&distinct(16), 9, Order::CoolLex),
        all_motzkin_words(16),
        compositions(4, 300, 1, 300, Order::CoolLex),
    ];
    for (number, list) in lists.into_iter().map(Result::unwrap).enumerate() {
        for order in [Order::CoolLex, Order::Lex, Order::Colex] {
            for end in [End::First, End::Last] {
                let selection = Slice::all_from(sorted(&list, order, None).unwrap().0, end);
                let layout = Layout::symbols(list.outline());
                let engine =
                    plan::engine(&selection, layout, |it| fits(it, &selection, layout)).unwrap();
                let steps = matches!(engine, Engine::Moves | Engine::Rule | Engine::Unrank);
                assert!(fits(engine, &selection, layout) && !steps, "{number}: {engine:?}");
            }
        }
    }
}
