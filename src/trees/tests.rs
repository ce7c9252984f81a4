use super::links::ACCESSES;
use super::*;
use crate::families::{coolk_words, dyck_words};
use crate::list::AnyList;

fn families(n: usize, arities: &[usize]) -> Vec<(TreeKind, AnyList)> {
    let dyck = dyck_words(n, 2).unwrap();
    let kary = arities.iter().map(|&k| (TreeKind::Kary(k), coolk_words(n, k).unwrap()));
    [(TreeKind::Ordered, dyck.clone()), (TreeKind::Binary, dyck)].into_iter().chain(kary).collect()
}

fn values(links: &Links) -> Vec<i32> {
    (0..links.as_slice().len() as i32).map(|index| links.get(index)).collect()
}

/// A cursor's nodes in preorder.
fn preorder(cursor: &dyn TreeCursor) -> Vec<i32> {
    let links = cursor.links();
    let nodes = links[0].1.as_slice().len();
    let (mut order, mut pending) = (Vec::new(), vec![cursor.root()]);
    while let Some(node) = pending.pop() {
        if node != NONE {
            order.push(node);
            if links[1].0 == "children" {
                let k = (links[1].1.as_slice().len() / nodes) as i32;
                pending.extend((0..k).rev().map(|slot| links[1].1.get(node * k + slot)));
            } else {
                pending.extend([links[2].1.get(node), links[1].1.get(node)]);
            }
        }
    }
    order
}

#[test]
fn every_array_equals_a_fresh_build_after_every_step() {
    for (kind, words) in (0..=6).flat_map(|n| families(n, &[1, 2, 3, 4])) {
        let mut word = words.first().unwrap().unwrap();
        let mut running = cursor(kind, &word);
        loop {
            assert_eq!(running.word(), word);
            let order = preorder(&*running);
            let fresh = cursor(kind, &word).links();
            for ((name, links), (_, fresh)) in running.links().iter().zip(&fresh) {
                let per_node = links.as_slice().len() / order.len().max(1);
                for (index, value) in values(fresh).into_iter().enumerate() {
                    let renamed = if value == NONE || *name == "label" {
                        value
                    } else {
                        order[value as usize]
                    };
                    let at = order[index / per_node] * per_node as i32 + (index % per_node) as i32;
                    assert_eq!(links.get(at), renamed, "{name} of {kind:?} at {word:?}");
                }
            }
            let more = words.advance(&mut word).unwrap();
            assert_eq!(running.step(&mut TreeMove::default()), more);
            if !more {
                break;
            }
        }
    }
}

#[test]
fn k_pointers_join_the_ends_of_each_run_of_last_slots() {
    // Node 0 has last child 2, whose last child is 3; node 1 stands alone.
    let word = [1, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0];
    assert_eq!(values(&cursor(TreeKind::Kary(3), &word).links()[3].1), [3, 1, 2, 0]);
}

#[test]
fn link_accesses_per_step_have_one_bound_for_all_sizes_and_arities() {
    for (kind, words) in [2, 5, 9, 2000].into_iter().flat_map(|n| families(n, &[2, 3, 7, 100])) {
        let mut running = cursor(kind, &words.first().unwrap().unwrap());
        ACCESSES.take();
        for _ in 0..20_000 {
            if !running.step(&mut TreeMove::default()) {
                break;
            }
            let (reads, writes) = ACCESSES.take();
            assert!(reads <= 16 && (1..=20).contains(&writes), "{reads} reads, {writes} writes");
        }
    }
}
