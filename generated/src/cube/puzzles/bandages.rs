// Tangled from book/cube/puzzles/bandages.md [f82fe34a7aa96ac1]
//! Rules that allow a move only in some positions.

use std::collections::{BTreeMap, BTreeSet};

use crate::tools::Permutation;

/// The rules of a bandaged puzzle. Pieces are known by their kinds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bandages {
    /// Pairs of a slot, and a kind that may not come into it.
    pub illegal: Vec<(usize, usize)>,
    /// Sets of kinds, of which a move must disturb all or none.
    pub joined: Vec<Vec<usize>>,
}

impl Bandages {
    pub fn is_empty(&self) -> bool {
        self.illegal.is_empty() && self.joined.is_empty()
    }

    /// `disturbed` has the slots that the move changes, and `kind_in` tells what each slot
    /// holds after it.
    pub fn allow(&self, disturbed: &[usize], kind_in: impl Fn(usize) -> usize) -> bool {
        if self.illegal.iter().any(|&(slot, kind)| kind_in(slot) == kind) {
            return false;
        }
        let moves = |&kind: &usize| disturbed.iter().any(|&slot| kind_in(slot) == kind);
        let is_torn =
            |set: &Vec<usize>| set.iter().any(moves) && !set.iter().all(moves);
        !self.joined.iter().any(is_torn)
    }

    /// Whether a permutation of the slots keeps the rules. `kinds` has the kind of each slot.
    pub fn are_kept(&self, kinds: &[usize], by: &Permutation) -> bool {
        if self.is_empty() {
            return true;
        }
        let Some(renamed) = on_kinds(kinds, by) else { return false };
        let pair_stays = |&(slot, kind): &(usize, usize)| {
            self.illegal.contains(&(by.apply(slot), renamed[&kind]))
        };
        let sets: BTreeSet<BTreeSet<usize>> =
            self.joined.iter().map(|set| set.iter().copied().collect()).collect();
        let set_stays = |set: &BTreeSet<usize>| {
            sets.contains(&set.iter().map(|kind| renamed[kind]).collect())
        };
        self.illegal.iter().all(pair_stays) && sets.iter().all(set_stays)
    }
}

/// The image of each kind, unless the permutation parts two twins.
fn on_kinds(kinds: &[usize], by: &Permutation) -> Option<BTreeMap<usize, usize>> {
    let mut renamed = BTreeMap::new();
    for (slot, &kind) in kinds.iter().enumerate() {
        let image = kinds[by.apply(slot)];
        if *renamed.entry(kind).or_insert(image) != image {
            return None;
        }
    }
    Some(renamed)
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::cube::Definition;
    use crate::cube::edges::geometry::tests::breadth_first;
    use crate::cube::puzzles::pieces::tests::{
        coins, picture, plain_levels, turns_named,
    };

    pub fn fenced(illegal: &[(usize, usize)]) -> Definition {
        let bandages = Bandages { illegal: illegal.to_vec(), joined: Vec::new() };
        Definition { bandages, ..coins([0, 1, 2]) }
    }

    pub fn glued(kinds: &[usize]) -> Definition {
        let bandages = Bandages { illegal: Vec::new(), joined: vec![kinds.to_vec()] };
        Definition { bandages, ..coins([0, 1, 2]) }
    }

    pub fn allows(coins: &Definition, from: &Permutation, turn: &Permutation) -> bool {
        let piece_in = coins.on_slots(&(from * turn)).inverse();
        let kind_in = |slot| coins.slots[piece_in.apply(slot)].kind;
        coins.bandages.allow(&coins.disturbed_by(turn), kind_in)
    }

    pub fn allowed_levels(
        coins: &Definition,
        moves: &[Permutation],
    ) -> Vec<Vec<Permutation>> {
        let neighbours = |from: &Permutation| {
            let allowed = moves.iter().filter(|turn| allows(coins, from, turn));
            allowed.map(|turn| from * turn).collect()
        };
        let look = |position: &Permutation| picture(coins, position);
        breadth_first(Permutation::default(), usize::MAX, neighbours, look)
    }

    fn moves() -> Vec<Permutation> {
        turns_named(&coins([0, 1, 2]), &["L", "R", "F"])
    }

    #[test]
    fn an_allowed_move_can_be_undone() {
        let moves = moves();
        for (coins, count) in [(fenced(&[(2, 0)]), 32), (glued(&[0, 1]), 2)] {
            let positions = allowed_levels(&coins, &moves).concat();
            assert_eq!(positions.len(), count);
            for from in &positions {
                for turn in moves.iter().filter(|turn| allows(&coins, from, turn)) {
                    assert!(allows(&coins, &(from * turn), &turn.inverse()));
                }
            }
        }
        assert_eq!(allowed_levels(&fenced(&[(0, 0)]), &moves).concat().len(), 33);
    }

    #[test]
    fn a_product_may_jump_the_fence() {
        let coins = fenced(&[(1, 0)]);
        let moves = moves();
        let jump = &moves[0] * &moves[1];
        assert_eq!(picture(&coins, &jump), "bcA");
        assert!(allows(&coins, &Permutation::default(), &jump));
        assert!(!allowed_levels(&coins, &moves).concat().contains(&jump));
    }

    #[test]
    fn kept_rules_judge_an_image_alike() {
        let moves = moves();
        let group = plain_levels(&moves, Permutation::clone).concat();
        let fences = [fenced(&[(2, 0)]), fenced(&[(2, 0), (0, 2)])];
        let glues = [glued(&[0, 1]), glued(&[0, 2])];
        for (coins, is_kept) in
            fences.iter().chain(&glues).zip([false, true, false, true])
        {
            let swing = coins.find("y").unwrap();
            let image = |turn: &Permutation| &(&swing * turn) * &swing;
            let agrees = |from: &Permutation, turn: &Permutation| {
                allows(coins, from, turn) == allows(coins, &image(from), &image(turn))
            };
            let always =
                group.iter().all(|from| moves.iter().all(|turn| agrees(from, turn)));
            assert_eq!(always, is_kept);
            assert_eq!(
                coins.bandages.are_kept(&[0, 1, 2], &coins.on_slots(&swing)),
                is_kept
            );
        }
    }
}
