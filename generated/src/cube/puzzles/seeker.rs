// Tangled from book/cube/puzzles/seeker.md [ca1e40d0caad742d]
//! The search for a puzzle's symmetries.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::spelling::cells::hash;
use super::symmetries::{SLOW_STEP, Structure};
use crate::tools::Permutation;

/// A number for each sticker, which says how it fares under some moves in a certain order.
#[derive(Clone)]
struct Profile {
    marks: Vec<u64>,
    /// The product of those moves.
    product: Permutation,
}

fn blend(first: u64, second: u64) -> u64 {
    hash(bytemuck::bytes_of(&[first.to_le(), second.to_le()]))
}

fn total(marks: impl Iterator<Item = u64>) -> u64 {
    marks.fold(0, u64::wrapping_add)
}

impl Profile {
    fn then(&self, structure: &Structure, turn: &Permutation) -> Self {
        let product = &self.product * turn;
        let own = cycle_lengths(turn, self.marks.len());
        let joint = cycle_lengths(&product, self.marks.len());
        let mut marks = vec![0; self.marks.len()];
        for orbit in &structure.reach.orbits {
            for &sticker in orbit {
                let seen = blend(self.marks[sticker], self.marks[turn.apply(sticker)]);
                marks[sticker] = blend(seen, own[sticker] << 32 | joint[sticker]);
            }
            let whole = total(orbit.iter().map(|&sticker| marks[sticker]));
            for &sticker in orbit {
                marks[sticker] = blend(marks[sticker], whole);
            }
        }
        Self { marks, product }
    }

    fn checksum(&self) -> u64 {
        total(self.marks.iter().copied())
    }
}

/// The length of each point's cycle.
fn cycle_lengths(turn: &Permutation, points: usize) -> Vec<u64> {
    let mut lengths = vec![0; points];
    let mut cycle = Vec::new();
    for start in 0..points {
        let mut point = start;
        while lengths[point] == 0 {
            lengths[point] = 1;
            cycle.push(point);
            point = turn.apply(point);
        }
        let length = cycle.len() as u64;
        for point in cycle.drain(..) {
            lengths[point] = length;
        }
    }
    lengths
}

fn overlapping_first(structure: &Structure) -> Vec<usize> {
    let stickers = structure.definition.stickers();
    let moved = |turn: usize| {
        (0..stickers).filter(move |&x| structure.moves[turn].apply(x) != x)
    };
    let mut waiting = structure.turns.to_vec();
    let mut movers = vec![0; stickers];
    let mut order = Vec::new();
    while !waiting.is_empty() {
        let overlap = |turn| moved(turn).map(|sticker| movers[sticker]).sum::<usize>();
        let best = (0..waiting.len()).min_by_key(|&at| Reverse(overlap(waiting[at])));
        let turn = waiting.remove(best.expect("some turn is waiting"));
        for sticker in moved(turn) {
            movers[sticker] += 1;
        }
        order.push(turn);
    }
    order
}

/// The steps that the whole search may take, and the most symmetries that it may give.
const PATIENCE: usize = 1 << 27;
const MOST_SYMMETRIES: usize = 720;

/// The steps that are charged for making a group that proves too large.
const WASTED_GROUP: usize = PATIENCE / 32;

/// A symmetry, and what it does to the moves.
#[derive(Clone, Default)]
struct FoundSymmetry {
    on_stickers: Permutation,
    on_moves: Permutation,
}

struct Seeker<'a> {
    structure: &'a Structure<'a>,
    /// The profile after each number of the turns themselves.
    own: Vec<Profile>,
    /// The checksum of each move by itself.
    alone: Vec<u64>,
    /// The steps that may yet be taken.
    patience: usize,
    generators: Vec<FoundSymmetry>,
    /// What they generate, with one member for each permutation of the moves.
    group: Vec<FoundSymmetry>,
}

impl<'a> Seeker<'a> {
    fn new(structure: &'a Structure<'a>) -> Self {
        let marks = vec![0; structure.definition.stickers()];
        let mut own = vec![Profile { marks, product: Permutation::default() }];
        for (index, &turn) in structure.turns.iter().enumerate() {
            own.push(own[index].then(structure, &structure.moves[turn]));
        }
        let by_itself = |turn| own[0].then(structure, turn).checksum();
        let alone = structure.moves.iter().map(by_itself).collect();
        let group = vec![FoundSymmetry::default()];
        Self {
            structure,
            own,
            alone,
            patience: PATIENCE,
            generators: Vec::new(),
            group,
        }
    }

    /// The profile after one more target, if the next turn could become that move.
    fn admit(
        &mut self,
        targets: &[usize],
        profile: &Profile,
        target: usize,
    ) -> Option<Profile> {
        let turn = self.structure.turns[targets.len()];
        self.patience = self.patience.checked_sub(1)?;
        if self.alone[target] != self.alone[turn] || targets.contains(&target) {
            return None;
        }
        self.patience = self.patience.saturating_sub(SLOW_STEP * profile.marks.len());
        let next = profile.then(self.structure, &self.structure.moves[target]);
        if next.checksum() != self.own[targets.len() + 1].checksum() {
            return None;
        }
        Some(next)
    }

    /// A symmetry that takes the first few turns to these moves, and the next to `target`.
    fn complete(
        &mut self,
        targets: &mut Vec<usize>,
        profile: &Profile,
        target: usize,
    ) -> Option<FoundSymmetry> {
        let profile = self.admit(targets, profile, target)?;
        targets.push(target);
        let found = if targets.len() < self.structure.turns.len() {
            let mut moves = 0..self.structure.moves.len();
            moves.find_map(|next| self.complete(targets, &profile, next))
        } else {
            self.verify(targets)
        };
        targets.pop();
        found
    }

    fn verify(&mut self, targets: &[usize]) -> Option<FoundSymmetry> {
        let on_stickers = self.structure.realise(targets, &mut self.patience)?;
        let on_moves = self.structure.check(&on_stickers)?;
        Some(FoundSymmetry { on_stickers, on_moves })
    }

    /// Whether we have a symmetry that keeps so many turns, and takes the next to `target`.
    fn knows(&self, kept: usize, target: usize) -> bool {
        let turns = self.structure.turns;
        self.group.iter().any(|FoundSymmetry { on_moves, .. }| {
            on_moves.apply(turns[kept]) == target
                && turns[..kept].iter().all(|&turn| on_moves.apply(turn) == turn)
        })
    }

    fn ask(&mut self, kept: usize, profile: &Profile, target: usize) {
        let mut targets = self.structure.turns[..kept].to_vec();
        let Some(found) = self.complete(&mut targets, profile, target) else { return };
        self.generators.push(found);
        if let Some(larger) = closure(&self.generators) {
            self.group = larger;
        } else {
            self.generators.pop();
            self.patience = self.patience.saturating_sub(WASTED_GROUP);
        }
    }
}

/// The group that some symmetries generate, with the identity first, unless it is too large.
fn closure(generators: &[FoundSymmetry]) -> Option<Vec<FoundSymmetry>> {
    let mut seen = HashSet::from_iter([Permutation::default()]);
    let mut group = vec![FoundSymmetry::default()];
    let mut done = 0;
    while done < group.len() {
        for generator in generators {
            let on_moves = &group[done].on_moves * &generator.on_moves;
            if seen.insert(on_moves.clone()) {
                let on_stickers = &group[done].on_stickers * &generator.on_stickers;
                group.push(FoundSymmetry { on_stickers, on_moves });
            }
        }
        if group.len() > MOST_SYMMETRIES {
            return None;
        }
        done += 1;
    }
    Some(group)
}

/// One symmetry for each member of a group of permutations of the moves. The identity is first.
pub(crate) fn find(structure: &Structure) -> Vec<Permutation> {
    let questions = structure.turns.len() * structure.moves.len();
    if questions * structure.definition.stickers() > PATIENCE {
        return vec![Permutation::default()];
    }
    let turns = &overlapping_first(structure);
    let structure = &Structure { turns, ..*structure };
    let mut seeker = Seeker::new(structure);
    for kept in 0..turns.len() {
        let profile = seeker.own[kept].clone();
        for target in 0..structure.moves.len() {
            if !seeker.knows(kept, target) {
                seeker.ask(kept, &profile, target);
            }
        }
    }
    seeker.group.into_iter().map(|found| found.on_stickers).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cube::puzzles::pieces::tests::single_stickers;
    use crate::cube::puzzles::symmetries::conjugate;
    use crate::cube::puzzles::symmetries::tests::{Specimen, specimens};
    use crate::cube::{Definition, Metric, Role};

    #[test]
    fn a_symmetry_carries_the_marks_along() {
        for specimen in specimens() {
            let structure = specimen.structure();
            for by in specimen.symmetries() {
                let mut own =
                    Profile { marks: vec![0; 6], product: Permutation::default() };
                let mut image = own.clone();
                for turn in structure.moves {
                    own = own.then(&structure, turn);
                    image = image.then(&structure, &conjugate(turn, &by));
                    assert!((0..6).all(|x| own.marks[x] == image.marks[by.apply(x)]));
                }
            }
        }
    }

    #[test]
    fn the_seeker_finds_one_symmetry_for_each_action() {
        for specimen in specimens() {
            let structure = specimen.structure();
            let actions = |symmetries: &[Permutation]| {
                HashSet::from_iter(
                    symmetries.iter().map(|by| structure.check(by).unwrap()),
                )
            };
            let found = find(&structure);
            assert!(found[0].is_identity());
            assert_eq!(actions(&found).len(), found.len());
            assert_eq!(actions(&found), actions(&specimen.symmetries()));
        }
        let cube = Specimen::new(Definition::cube(), Some(Metric::Face), &[]);
        assert_eq!(find(&cube.structure()).len(), 48);
    }

    #[test]
    fn the_first_image_may_not_suit_the_bandages() {
        let mut wheels = single_stickers(6);
        for (name, images) in [("P", [1, 2, 0, 3, 4, 5]), ("Q", [0, 1, 2, 4, 5, 3])] {
            wheels
                .add(name, Role::Move, Permutation::from_images(images).unwrap())
                .unwrap();
        }
        wheels.bandages.illegal = vec![(2, 0), (3, 4)];
        let specimen = Specimen::new(wheels, None, &[]);
        assert_eq!(specimen.symmetries().len(), 2);
        assert_eq!(find(&specimen.structure()).len(), 1);
    }
}
