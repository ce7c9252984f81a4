//! Every engine against one `unrank` per row.

use super::{Fill, Layout, Rows};
use crate::counting::Rank;
use crate::order::{Selection, Shared};
use crate::words::*;

fn assert_rows_match(language: &Shared, layout: Layout) {
    let size = language.size().unwrap();
    for (stride, backward) in [(1, false), (1, true), (3, false), (40, true), (3001, false)] {
        let stride = Rank::from(stride as u64);
        let available = size.div_rem(&(&stride * &3u64.into())).0.saturated();
        let count = available.min(3000) as usize;
        let start = (&size * &3u64.into()).div_rem(&7u64.into()).0;
        let language = language.clone();
        let selection = Selection { language, start, stride, backward, count: Some(count.into()) };

        let row_bytes = layout.row_bytes();
        let mut storage = vec![0x5555_5555u32; (count * row_bytes).div_ceil(4)];
        let out: &mut [u8] = bytemuck::cast_slice_mut(&mut storage);
        let mut rows = Rows::new(selection.clone(), layout).unwrap();
        let mut done = 0;
        for wanted in [1, 2, 77, 1000, 10_000] {
            done += rows.fill(&mut out[done * row_bytes..], wanted).unwrap();
        }
        assert_eq!(done, count);

        let mut expected = vec![0; row_bytes];
        for position in (0..count).step_by(7) {
            let word = selection.language.unrank(&selection.rank_at(&position.into())).unwrap();
            layout.write(&word, &mut expected);
            assert_eq!(out[position * row_bytes..][..row_bytes], expected, "row {position}");
        }
    }
}

#[test]
fn symbols_match_unranking() {
    let distinct = |count: u32| (0..count).map(|symbol| (symbol, 1)).collect::<Vec<_>>();
    let languages = [
        combinations(256, 2),
        combinations(257, 100),
        subsets(40, 9),
        subsets(300, 3),
        multiset_permutations(&distinct(30)),
        multiset_permutations(&[(3, 4), (128, 4), (255, 3), (0, 2)]),
        multiset_permutations(&[(3, 4), (300, 4), (70_000, 4)]),
        lukasiewicz_words(&[(0, 10), (1, 2), (2, 3), (4, 2)]),
        lukasiewicz_of_length(11, None),
        all_schroder_words(7),
    ];
    for language in languages.map(Result::unwrap) {
        assert_rows_match(&language, Layout::symbols(language.outline()));
    }
}

#[test]
fn every_layout_of_bit_words_matches_unranking() {
    let languages = [
        (combinations(64, 30), 30),
        (dyck_words(12, 2), 12),
        (dyck_words(9, 3), 9),
        (coolk_words(9, 3), 9),
        (binary_strings(13, 0, 13), 13),
    ];
    for (language, ones) in languages {
        let language = language.unwrap();
        assert_rows_match(&language, Layout::symbols(language.outline()));
        assert_rows_match(&language, Layout::Positions { cell: 4, width: ones });
        assert_rows_match(&language, Layout::Bitmask);
    }
}
