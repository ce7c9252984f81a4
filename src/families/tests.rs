//! Looplessness, shown by counting array accesses, and big counters against plain stepping.

use super::*;
use crate::formula::Rank;
use crate::list::{AnyList, predecessor};
use crate::order::coollex::accesses;

fn loopless_languages(n: usize) -> Vec<AnyList> {
    let languages = [
        combinations(2 * n, n),
        combinations(2 * n, 2),
        subsets(2 * n, n),
        dyck_words(n, 2),
        dyck_words(n, 3),
        dyck_words(4, n),
        dyck_prefixes(n, n, 4),
        coolk_words(n, 3),
        reciprocal_dyck_words(n, 4),
        multiset_permutations(&[(0, n), (1, n), (5, n), (9, 2)]),
        lukasiewicz_words(&[(0, 4 * n), (1, n), (2, n), (4, n)]),
        lukasiewicz_words(&[(0, 4 * n + 1), (2, n), (4, n)]),
        motzkin_words(n, n),
        binary_strings(2 * n, 1, n),
    ];
    languages.into_iter().map(Result::unwrap).collect()
}

#[test]
fn no_step_touches_more_than_a_fixed_number_of_cells() {
    for n in [3, 10, 1000, 50_000] {
        for language in loopless_languages(n) {
            // The longest shifts are at the two ends of the list.
            let mut near_end = language.last().unwrap().unwrap();
            for _ in 0..20 {
                near_end = predecessor(&*language, near_end).unwrap();
            }
            for start in [language.first().unwrap().unwrap(), near_end] {
                let mut stepper = language.stepper(&start).unwrap().unwrap();
                accesses();
                for _ in 0..20_000 {
                    let Some(_) = stepper.step().unwrap() else { break };
                    let touched = accesses();
                    assert!((1..=32).contains(&touched), "{touched} accesses for n = {n}");
                }
            }
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn ranks_of_neighbouring_words_differ_by_one_throughout_large_families() {
    let permutations: Vec<_> = (0..45).map(|symbol| (symbol, 1)).collect();
    let mut languages = loopless_languages(4);
    languages.extend(loopless_languages(24));
    languages.push(multiset_permutations(&permutations).unwrap());
    languages.push(lukasiewicz_words(&[(0, 50), (1, 9), (2, 20), (3, 15), (40, 2)]).unwrap());
    languages.push(all_schroder_words(70).unwrap());
    languages.push(binary_strings(140, 30, 90).unwrap());
    languages.push(subsets(5000, 6).unwrap());
    for language in languages {
        let size = language.size().unwrap();
        for thirteenths in 0..13u64 {
            let rank = (&size * &thirteenths.into()).div_rem(&13u64.into()).0;
            let mut word = language.unrank(&rank).unwrap();
            language.check(&word).unwrap();
            assert_eq!(language.rank(&word).unwrap(), rank);
            assert!(language.advance(&mut word).unwrap());
            assert_eq!(language.unrank(&(&rank + &Rank::ONE)).unwrap(), word);
        }
    }
}
