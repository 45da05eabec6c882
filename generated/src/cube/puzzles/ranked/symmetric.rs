// Tangled from book/cube/puzzles/ranked/symmetric.md [1a020f7a8e0e683a]
//! The positions that a symmetry fixes.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashSet;
use rayon::prelude::*;

use super::kernel::{Awaited, RankedBlocks, memory};
use crate::cube::Error;
use crate::cube::puzzles::puzzle::Pieces;
use crate::cube::puzzles::symmetries::conjugate;
use crate::tools::{Permutation, Resources, StabiliserChain};

/// It asks for the positions `x` with `before * x == x * after`. Each makes so many coincidences.
pub(crate) struct Equation<'a> {
    before: &'a Permutation,
    after: &'a Permutation,
    weight: u64,
}

impl Equation<'_> {
    fn is_solved_by(&self, position: &Permutation) -> bool {
        self.before * position == position * self.after
    }
}

struct PartialPosition<'a> {
    pieces: &'a Pieces,
    equation: &'a Equation<'a>,
    images: Vec<Option<usize>>,
    /// Whether each sticker is an image.
    taken: Vec<bool>,
    /// The stickers that have been given images, in order.
    trail: Vec<usize>,
}

struct StickerRung {
    sticker: usize,
    /// A member that takes it to each sticker of its orbit.
    members: Vec<Permutation>,
}

fn sticker_rungs(pieces: &Pieces) -> Vec<StickerRung> {
    let turns = pieces.turns.iter().map(|&turn| pieces.moves[turn].clone());
    let chain = StabiliserChain::new(&Vec::from_iter(turns));
    let mut rungs = Vec::new();
    for (sticker, ways_back) in chain.expect("it gave the puzzle its order").levels() {
        let members = ways_back.values().map(Permutation::inverse).collect();
        rungs.push(StickerRung { sticker, members });
    }
    rungs
}

impl PartialPosition<'_> {
    /// Returns false on a contradiction.
    fn assign(&mut self, from: usize, to: usize) -> bool {
        if let Some(known) = self.images[from] {
            return known == to;
        }
        let Pieces { definition, reach, .. } = self.pieces;
        if self.taken[to] || reach.orbit_of[from] != reach.orbit_of[to] {
            return false;
        }
        self.images[from] = Some(to);
        self.taken[to] = true;
        self.trail.push(from);
        let Equation { before, after, .. } = self.equation;
        self.assign(definition.spin(from, 1), definition.spin(to, 1))
            && self.assign(before.apply(from), after.apply(to))
    }

    fn undo(&mut self, length: usize) {
        for from in self.trail.drain(length..) {
            let to = self.images[from].take();
            self.taken[to.expect("the trail has only stickers with images")] = false;
        }
    }

    fn complete(
        &mut self,
        rungs: &[StickerRung],
        so_far: &Permutation,
        each: &mut impl FnMut(&Permutation) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if let [rung, later @ ..] = rungs {
            let length = self.trail.len();
            for member in &rung.members {
                if self.assign(rung.sticker, so_far.apply(member.apply(rung.sticker))) {
                    self.complete(later, &(member * so_far), each)?;
                }
                self.undo(length);
            }
        } else if self.equation.is_solved_by(so_far) {
            each(so_far)?;
        }
        ControlFlow::Continue(())
    }
}

/// Gives `each` every position that solves the equation, until it breaks.
fn for_each_solution(
    pieces: &Pieces,
    rungs: &[StickerRung],
    equation: &Equation,
    mut each: impl FnMut(&Permutation) -> ControlFlow<()>,
) {
    let stickers = pieces.definition.stickers();
    let mut partial = PartialPosition {
        pieces,
        equation,
        images: vec![None; stickers],
        taken: vec![false; stickers],
        trail: Vec::new(),
    };
    let _ = partial.complete(rungs, &Permutation::default(), &mut each);
}

fn effect(pieces: &Pieces, by: &Permutation) -> Vec<Permutation> {
    pieces.turns.iter().map(|&turn| conjugate(&pieces.moves[turn], by)).collect()
}

/// One equation for each conjugacy class of the symmetries but the first.
pub(crate) fn equations<'a>(
    pieces: &Pieces,
    symmetries: &'a [Permutation],
) -> Vec<Equation<'a>> {
    let effects = Vec::from_iter(symmetries.iter().map(|by| effect(pieces, by)));
    let mut waiting = Vec::from_iter(1..symmetries.len());
    let mut equations = Vec::new();
    while let Some(&first) = waiting.first() {
        let symmetry = &symmetries[first];
        let conjugates = symmetries.iter().map(|by| conjugate(symmetry, by));
        let class: HashSet<_> = conjugates.map(|by| effect(pieces, &by)).collect();
        let members = waiting.extract_if(.., |other| class.contains(&effects[*other]));
        let weight = members.count() as u64;
        equations.push(Equation { before: symmetry, after: symmetry, weight });
    }
    equations
}

impl RankedBlocks<'_> {
    /// Lists the positions that solve these equations.
    pub fn await_coincidences(
        &mut self,
        equations: &[Equation],
        resources: Resources,
    ) -> Result<(), Error> {
        let kept = self.weights.len() as u64;
        let resources =
            resources.reserve(memory(self.cut, self.pieces.moves.len(), kept))?;
        let rungs = sticker_rungs(self.pieces);
        let bytes = AtomicU64::new(0);
        let list = |equation| self.awaited(&rungs, equation, &bytes, resources.spare());
        self.coincidences = equations.par_iter().map(list).collect();
        Ok(resources.require(bytes.into_inner())?)
    }

    fn awaited(
        &self,
        rungs: &[StickerRung],
        equation: &Equation,
        bytes: &AtomicU64,
        room: u64,
    ) -> Awaited {
        const BYTES_EACH: u64 = 2 * size_of::<u64>() as u64;
        let mut addresses = Vec::new();
        for_each_solution(self.pieces, rungs, equation, |position| {
            addresses.push(self.address(position));
            let fits = bytes.fetch_add(BYTES_EACH, Relaxed) < room;
            if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        addresses.sort_unstable();
        Awaited { weight: equation.weight, addresses }
    }
}

/// The equations for a cube that is held still by one corner.
pub(crate) fn held_equations(pieces: &Pieces) -> Vec<Equation<'_>> {
    let motions = &pieces.definition.symmetries;
    let mut equations = Vec::new();
    for before in motions.iter().filter(|before| !before.is_identity()) {
        for after in motions {
            equations.push(Equation { before, after, weight: 1 });
        }
    }
    equations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cube::puzzles::pieces::tests::{
        coins, picture, plain_levels, single_stickers,
    };
    use crate::cube::puzzles::puzzle::tests::pieces_of;
    use crate::cube::puzzles::ranked::cut::tests::{five_counters, three_coins};
    use crate::cube::puzzles::ranked::points::table;
    use crate::cube::{Definition, Engine, Metric, Puzzle, Role, Row, Search};

    fn solutions(
        pieces: &Pieces,
        rungs: &[StickerRung],
        equation: &Equation,
    ) -> Vec<Permutation> {
        let mut found = Vec::new();
        for_each_solution(pieces, rungs, equation, |position| {
            found.push(position.clone());
            ControlFlow::Continue(())
        });
        found
    }

    #[test]
    fn y_fixes_eight_positions_of_the_coins() {
        let pieces = three_coins();
        let equation = &equations(&pieces, &pieces.found)[0];
        let found = solutions(&pieces, &sticker_rungs(&pieces), equation);
        let mut shown = Vec::new();
        for level in plain_levels(&pieces.moves, Permutation::clone) {
            let fixed = found.iter().filter(|position| level.contains(position));
            let fixed = fixed.map(|position| picture(&pieces.definition, position));
            shown.push(Vec::from_iter(fixed).join(" "));
        }
        assert_eq!(shown, ["ABC", "AbC", "", "CBA", "CbA", "cBa", "aBc cba", "abc"]);
    }

    #[test]
    fn the_search_lists_each_solution_once() {
        let upper_and_lower = pieces_of(&Definition::corners(), &["U", "D"]);
        for pieces in [three_coins(), pieces_of(&five_counters(), &[]), upper_and_lower]
        {
            let rungs = sticker_rungs(&pieces);
            let all = plain_levels(&pieces.moves, Permutation::clone).concat();
            for before in &pieces.found {
                for after in &pieces.found {
                    let equation = Equation { before, after, weight: 1 };
                    let found = solutions(&pieces, &rungs, &equation);
                    let expected = all.iter().filter(|x| equation.is_solved_by(x));
                    assert_eq!(found.len(), expected.clone().count());
                    assert_eq!(
                        HashSet::from_iter(&found),
                        expected.collect::<HashSet<_>>()
                    );
                }
            }
        }
    }

    #[test]
    fn a_wheel_of_forty_is_no_trouble() {
        let mut wheel = single_stickers(40);
        let step = Permutation::from_images((1..40).chain([0])).unwrap();
        wheel.add("step", Role::Move, step).unwrap();
        let pieces = pieces_of(&wheel, &[]);
        let mirror = &Permutation::from_images((0..40).rev()).unwrap();
        let equation = Equation { before: mirror, after: mirror, weight: 1 };
        assert_eq!(solutions(&pieces, &sticker_rungs(&pieces), &equation).len(), 2);
    }

    fn coincidences(pieces: &Pieces, equations: &[Equation]) -> u64 {
        let rungs = sticker_rungs(pieces);
        let count = |equation| solutions(pieces, &rungs, equation).len() as u64;
        equations.iter().map(|equation| equation.weight * count(equation)).sum()
    }

    #[test]
    fn one_symmetry_stands_for_its_conjugates() {
        let pieces = pieces_of(&five_counters(), &[]);
        let equations = equations(&pieces, &pieces.found);
        for level in plain_levels(&pieces.moves, Permutation::clone) {
            let fixed =
                |by| level.iter().filter(|&x| conjugate(x, by) == *x).count() as u64;
            let weighted =
                equations.iter().map(|each| each.weight * fixed(each.before));
            assert_eq!(
                weighted.sum::<u64>(),
                pieces.found[1..].iter().map(fixed).sum::<u64>()
            );
        }
    }

    #[test]
    fn nine_equations_give_the_classes_of_the_corners() {
        let pieces = pieces_of(&Definition::corners(), &[]);
        let equations = equations(&pieces, &pieces.declared);
        assert_eq!(equations.len(), 9);
        assert_eq!(88_179_840 + coincidences(&pieces, &equations), 48 * 1_841_970);
    }

    #[test]
    fn a_sweep_finds_the_classes_of_the_coins() {
        let puzzle = Puzzle::new(&coins([0, 1, 2]), Metric::Face, &[""; 0]).unwrap();
        let mut classes = Vec::new();
        let report = |row: Row| {
            classes.extend(row.classes);
            ControlFlow::Continue(())
        };
        let search = Search::new(&puzzle).engine(Engine::Blocks).classes();
        search.run(Default::default(), report).unwrap();
        assert_eq!(classes, [1, 2, 3, 6, 7, 5, 3, 1]);
    }

    #[test]
    fn the_held_cube_has_the_published_number_of_classes() {
        let pieces = pieces_of(&Definition::pocket_cube(), &[]);
        let coincidences = coincidences(&pieces, &held_equations(&pieces));
        assert_eq!(3_674_160 + coincidences, 48 * 77_802);
    }

    fn held_class(pieces: &Pieces, position: &Permutation) -> HashSet<Permutation> {
        let motions = &pieces.definition.symmetries;
        let held =
            Vec::from_iter((0..24).filter(|&x| pieces.reach.orbit(x).len() == 1));
        let mut class = HashSet::default();
        for motion in motions {
            let seen = &motion.inverse() * position;
            let restores =
                |by: &&Permutation| held.iter().all(|&x| by.apply(seen.apply(x)) == x);
            class.insert(&seen * motions.iter().find(restores).unwrap());
        }
        class
    }

    #[test]
    fn each_class_of_the_held_cube_lies_in_one_level() {
        let pieces = pieces_of(&Definition::pocket_cube(), &[]);
        let mut level = HashSet::from_iter([Permutation::default()]);
        let mut seen = level.clone();
        for expected in [2, 5, 19, 68] {
            let next = level
                .iter()
                .flat_map(|x| pieces.moves.iter().map(move |turn| x * turn));
            level = next.filter(|x| seen.insert(x.clone())).collect();
            let mut waiting = level.clone();
            let mut classes = 0;
            while let Some(position) = waiting.iter().next() {
                let class = held_class(&pieces, position);
                assert!(class.iter().all(|x| waiting.remove(x)));
                classes += 1;
            }
            assert_eq!(classes, expected);
        }
    }

    fn classes_by_least_members(corners: &Pieces, depth: usize) -> Vec<Option<u64>> {
        let moves = Vec::from_iter(corners.moves.iter().map(table));
        let solved: [u8; 24] = std::array::from_fn(|sticker| sticker as u8);
        let mut seen = HashSet::from_iter([solved]);
        let mut level = vec![solved];
        let mut classes = vec![Some(1)];
        for _ in 0..depth {
            for position in std::mem::take(&mut level) {
                let neighbours =
                    moves.iter().map(|turn| position.map(|x| turn[usize::from(x)]));
                level.extend(neighbours.filter(|&next| seen.insert(next)));
            }
            classes.push(Some(count_least(&level, &corners.declared)));
        }
        classes
    }

    fn count_least(level: &[[u8; 24]], symmetries: &[Permutation]) -> u64 {
        let mut least = level.to_vec();
        for symmetry in symmetries {
            let by = table(symmetry);
            let back = table(&symmetry.inverse());
            least.retain(|position| {
                let conjugate =
                    (0..24).map(|x| by[usize::from(position[usize::from(back[x])])]);
                position.iter().copied().le(conjugate)
            });
        }
        least.len() as u64
    }

    #[test]
    fn the_corners_have_the_classes_that_the_engines_say() {
        let corners = Definition::corners();
        let classes = classes_by_least_members(&pieces_of(&corners, &[]), 6);
        assert_eq!(classes[6], Some(24_653));
        let puzzle = Puzzle::new(&corners, Metric::Face, &[""; 0]).unwrap();
        for engine in [Engine::Blocks, Engine::Products] {
            let mut found = Vec::new();
            let report = |row: Row| {
                found.push(row.classes);
                ControlFlow::Continue(())
            };
            let search = Search::new(&puzzle).engine(engine).depth(6);
            search.run(Default::default(), report).unwrap();
            assert_eq!(found, classes);
        }
    }
}
