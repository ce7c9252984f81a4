//! Which engine is planned, and every engine, forced, against plain stepping.

use super::plan::{Engine, plan};
use super::{Chunk, Layout, Rows};
use crate::counting::Rank;
use crate::families::*;
use crate::list::{AnyList, Order, RowSource, Selection};
use crate::order::sorted::sorted;
use crate::set::Caps;
use crate::trees::trees_by_degrees;

const ENGINES: [Engine; 8] = [
    Engine::SortedBlocks,
    Engine::Relabelled,
    Engine::BitBlocks,
    Engine::Blocks,
    Engine::Moves,
    Engine::Rule,
    Engine::Unrank,
    Engine::Through,
];

fn distinct(count: u32) -> Vec<(u32, usize)> {
    (0..count).map(|symbol| (symbol, 1)).collect()
}

#[test]
fn the_plan_follows_the_table() {
    let by_degrees = lukasiewicz_of_length(12, None).map(trees_by_degrees);
    // A list, the step of a slice of 5,000 rows, and the engine for its symbols.
    let table = [
        (combinations(26, 13), 1, Engine::BitBlocks),
        (combinations(26, 13), -1, Engine::BitBlocks),
        (combinations(60, 30), 4096, Engine::BitBlocks),
        (combinations(60, 30), 4097, Engine::Unrank),
        (combinations(10, 5), 1, Engine::Moves),
        (combinations(10, 5), -1, Engine::Rule),
        (combinations(512, 9), 1, Engine::BitBlocks),
        (combinations(513, 9), 1, Engine::Moves),
        (combinations(513, 9), -1, Engine::BitBlocks),
        (combinations(513, 9), 577, Engine::Moves),
        (combinations(513, 9), 578, Engine::Unrank),
        (subsets(96, 3), 1, Engine::BitBlocks),
        (subsets(97, 3), 1, Engine::SortedBlocks),
        (subsets(4097, 3), 4097, Engine::Unrank),
        (subsets(4097, 2000), 1, Engine::Rule),
        (partial_permutations(&distinct(16), 6, Order::Lex), 1, Engine::Relabelled),
        (partial_permutations(&distinct(11), 11, Order::Colex), 1, Engine::Relabelled),
        (partial_permutations(&distinct(257), 257, Order::Lex), 1, Engine::SortedBlocks),
        (partial_permutations(&distinct(16), 9, Order::CoolLex), 1, Engine::Blocks),
        (binary_strings(20, 0, 20), 1, Engine::BitBlocks),
        (multiset_permutations(&distinct(10)), 1, Engine::Blocks),
        (multiset_permutations(&distinct(257)), 1, Engine::Moves),
        (multiset_permutations(&distinct(257)), -1, Engine::Rule),
        (multiset_permutations(&[(0, 9), (300, 9)]), 1, Engine::Moves),
        (all_motzkin_words(16), 1, Engine::Blocks),
        (necklaces(30, 15, false), 1_000_000, Engine::Moves),
        (necklaces(30, 15, false), -1, Engine::Rule),
        (by_degrees, 1, Engine::Through),
    ];
    for (number, (list, step, engine)) in table.into_iter().enumerate() {
        let list = list.unwrap();
        let layout = Layout::symbols(list.outline());
        let (stride, backward) = (i64::unsigned_abs(step).into(), step < 0);
        let count = Some(5000u64.into());
        let selection = Selection { stride, backward, count, ..Selection::whole(list) };
        assert_eq!(plan(&selection, layout).unwrap(), engine, "line {number}");
        assert!(engine.fits(&selection, layout));
    }
}

#[test]
fn complemented_positions_are_planned_for_the_general_tables() {
    let selection = Selection::whole(coolk_words(9, 3).unwrap());
    let planned = |layout| plan(&selection, layout).unwrap();
    assert_eq!(planned(Layout::Positions { cell: 4, width: 9 }), Engine::Blocks);
    assert_eq!(planned(Layout::Bitmask), Engine::BitBlocks);
}

/// The rows of a selection by the successor or predecessor rule alone.
fn stepped(selection: &Selection, layout: Layout, count: usize) -> Vec<u8> {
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
        let selection = Selection {
            start,
            stride,
            backward,
            count: Some(count.into()),
            ..Selection::whole(list)
        };
        let expected = stepped(&selection, layout, count);
        for engine in ENGINES.into_iter().filter(|engine| engine.fits(&selection, layout)) {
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
            sorted(&all_schroder_words(7).unwrap(), order, None).map(|it| it.0),
        ];
        lists.extend(others.map(Result::unwrap).into_iter().chain([picks, counts]));
    }
    let tried: Vec<_> = lists
        .iter()
        .map(|list| assert_engines_match(list, Layout::symbols(list.outline())))
        .collect();
    assert!(ENGINES.iter().all(|engine| tried.concat().contains(engine)));
}

#[test]
fn every_engine_gives_every_layout_of_bit_words() {
    let lists = [
        (combinations(64, 30), 30),
        (dyck_words(12, 2), 12),
        (dyck_words(9, 3), 9),
        (coolk_words(9, 3), 9),
        (binary_strings(13, 0, 13), 13),
    ];
    let in_every_order = |(list, ones): (crate::error::Result<AnyList>, usize)| {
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
