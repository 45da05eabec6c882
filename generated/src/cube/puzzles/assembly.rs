// Tangled from book/cube/puzzles/assembly.md [b919d6c288cc211e]
//! Finding the pieces of a puzzle that is given as permutations.

use super::colours::{Palette, Reach};
use super::pieces::{Definition, Slot};
use super::puzzle::Pieces;
use super::symmetries::conjugate;
use crate::tools::Permutation;

/// The twirl that takes `start` to `guess`, if there is one. It fixes the other orbits.
fn twirl(pieces: &Pieces, start: usize, guess: usize) -> Option<Permutation> {
    let stickers = pieces.definition.stickers();
    let mut images = vec![None; stickers];
    images[start] = Some(guess);
    let mut waiting = vec![(start, guess)];
    while let Some((from, to)) = waiting.pop() {
        for turn in pieces.turns.iter().map(|&turn| &pieces.moves[turn]) {
            let next = turn.apply(from);
            let forced = turn.apply(to);
            match images[next].replace(forced) {
                None => waiting.push((next, forced)),
                Some(known) if known != forced => return None,
                Some(_) => {}
            }
        }
    }
    Permutation::from_images((0..stickers).map(|point| images[point].unwrap_or(point)))
}

/// A twirl that generates all those of the orbit, unless there is none, or only the identity.
fn step_round(pieces: &Pieces, orbit: &[usize]) -> Option<Permutation> {
    let by_guess = |&guess: &usize| twirl(pieces, orbit[0], guess);
    let twirls = Vec::from_iter(orbit.iter().filter_map(by_guess));
    let count = twirls.len();
    let generates = |twirl: &Permutation| {
        twirl.cycles().first().is_some_and(|cycle| cycle.len() == count)
    };
    twirls.into_iter().find(generates)
}

impl Pieces {
    const MOST_TO_ASSEMBLE: usize = 1024;

    /// The same puzzle in fewer slots, if it is in single stickers and some make rings.
    pub fn assembled(&self) -> Option<Self> {
        let stickers = self.definition.stickers();
        let is_loose = self.is_group && self.definition.slots.len() == stickers;
        if !is_loose || stickers > Self::MOST_TO_ASSEMBLE {
            return None;
        }
        let mut omega = Permutation::identity(stickers);
        for orbit in &self.reach.orbits {
            if let Some(step) = step_round(self, orbit) {
                omega = &omega * &step;
            }
        }
        (!omega.is_identity()).then(|| self.in_rings_of(&omega))
    }

    fn in_rings_of(&self, omega: &Permutation) -> Self {
        let rings = omega.cycles_with_fixed_points();
        let slots =
            rings.iter().zip(0..).map(|(ring, kind)| Slot::new(ring.len(), kind));
        let definition = Definition::new(slots.collect()).expect("as many stickers");
        let old_numbers = rings.iter().flat_map(|ring| ring.iter().copied());
        let to_new =
            Permutation::from_images(old_numbers).expect("each once").inverse();
        let renumber = |all: &[Permutation]| {
            Vec::from_iter(all.iter().map(|old| conjugate(old, &to_new)))
        };
        let moves = renumber(&self.moves);
        let reach = Reach::new(&definition, &moves);
        Self {
            palette: Palette::new(&definition, &reach),
            found: renumber(&self.found),
            declared: renumber(&self.declared),
            definition,
            moves,
            reach,
            ..self.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::cube::puzzles::pieces::tests::{
        coins, plain_levels, single_stickers, turns_named,
    };
    use crate::cube::puzzles::puzzle::tests::pieces_of;
    use crate::cube::puzzles::symmetries::Structure;
    use crate::cube::{Engine, Metric, Puzzle, Role, Search};
    use crate::tools::Resources;
    use crate::tools::permutations::permutation::tests::{all, pairs_of_generators};

    fn loose(stickers: usize, turns: &[Permutation]) -> Definition {
        let mut definition = single_stickers(stickers);
        for (number, turn) in turns.iter().enumerate() {
            definition.add(&number.to_string(), Role::Move, turn.clone()).unwrap();
        }
        definition
    }

    fn ring_sizes(stickers: usize, turns: &[Permutation]) -> Option<Vec<usize>> {
        let assembled = pieces_of(&loose(stickers, turns), &[]).assembled()?;
        Some(assembled.definition.rings.iter().map(|ring| ring.len()).collect())
    }

    #[test]
    fn coins_corners_and_edges_are_found() {
        let moves = turns_named(&coins([0, 1, 2]), &["L", "R", "F"]);
        assert_eq!(ring_sizes(6, &moves), Some(vec![2; 3]));
        let faces = turns_named(&Definition::cube(), &["U", "D", "L", "R", "F", "B"]);
        let mut sizes = ring_sizes(48, &faces).unwrap();
        sizes.sort_unstable();
        assert_eq!(sizes, [&[2; 12][..], &[3; 8]].concat());
        let exchanges = [[1, 0, 3, 2], [2, 3, 0, 1]].map(Permutation::from_images);
        assert_eq!(ring_sizes(4, &exchanges.map(Option::unwrap)), None);
    }

    fn small_puzzles() -> impl Iterator<Item = Definition> {
        let pairs = pairs_of_generators();
        pairs.filter(|pair| !pair[0].is_identity()).map(|pair| loose(6, &pair))
    }

    #[test]
    fn each_twirl_comes_from_one_guess_and_has_equal_cycles() {
        for pieces in small_puzzles().map(|definition| pieces_of(&definition, &[])) {
            for orbit in &pieces.reach.orbits {
                let is_twirl = |map: &Permutation| {
                    (0..6).all(|point| {
                        orbit.contains(&point) || map.apply(point) == point
                    }) && pieces.moves.iter().all(|turn| turn * map == map * turn)
                };
                let mut twirls = Vec::from_iter(all(6).filter(is_twirl));
                twirls.sort_by_key(|map| map.apply(orbit[0]));
                let found = orbit.iter().filter_map(|&to| twirl(&pieces, orbit[0], to));
                assert_eq!(Vec::from_iter(found), twirls);
                for cycles in twirls.iter().map(Permutation::cycles) {
                    assert!(
                        cycles
                            .iter()
                            .all(|own| own.len() * cycles.len() == orbit.len())
                    );
                }
            }
        }
    }

    #[test]
    fn moves_stay_turns_and_symmetries_stay_symmetries() {
        let given = small_puzzles().map(|definition| pieces_of(&definition, &[]));
        let assembled = Vec::from_iter(given.filter_map(|pieces| pieces.assembled()));
        assert!(assembled.len() > 10);
        for Pieces { definition, moves, turns, reach, palette, found, .. } in &assembled
        {
            for turn in moves {
                assert_eq!(
                    definition.clone().add("", Role::Move, turn.clone()),
                    Ok(())
                );
            }
            let structure = Structure { definition, moves, turns, reach, palette };
            assert!(found.iter().all(|by| structure.check(by).is_some()));
        }
    }

    #[test]
    fn the_rows_are_those_of_the_given_puzzle() {
        for definition in small_puzzles() {
            let given = pieces_of(&definition, &[]);
            let mut expected = Vec::new();
            for level in plain_levels(&given.moves, Permutation::clone) {
                let images = |x: &Permutation| [0, 1, 2, 3, 4, 5].map(|at| x.apply(at));
                let is_least = |x: &&Permutation| {
                    given.found.iter().all(|by| images(x) <= images(&conjugate(x, by)))
                };
                let classes = level.iter().filter(is_least).count() as u64;
                expected.push((level.len() as u64, Some(classes)));
            }
            let puzzle = Puzzle::new(&definition, Metric::Face, &[""; 0]).unwrap();
            for engine in [Engine::Blocks, Engine::Products] {
                let mut rows = Vec::new();
                let search = Search::new(&puzzle).classes().engine(engine);
                let outcome =
                    search.depth(expected.len() - 1).run(Resources::default(), |row| {
                        rows.push((row.positions, row.classes));
                        ControlFlow::Continue(())
                    });
                assert_eq!((outcome, &rows), (Ok(()), &expected));
            }
        }
    }

    #[test]
    fn declared_symmetries_are_carried_over() {
        let given = pieces_of(&Definition::edge_permutations(), &["U", "D"]);
        let Pieces { definition, moves, turns, reach, palette, declared, .. } =
            &given.assembled().unwrap();
        assert_eq!([definition.slots.len(), declared.len()], [6, 16]);
        let structure = Structure { definition, moves, turns, reach, palette };
        assert!(declared.iter().all(|by| structure.check(by).is_some()));
    }
}
