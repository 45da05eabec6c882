// Tangled from book/cube/puzzles/pieces.md [7c3a1013afaa13d3]
//! Puzzles made of slots and turns.

use std::ops::Range;

use foldhash::HashMap;

use super::bandages::Bandages;
use crate::cube::Error;
use crate::tools::Permutation;

/// A slot, and the piece that is in it when the puzzle is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The number of ways in which a piece can sit here.
    pub orientations: usize,
    /// Pieces of one kind look alike. They must agree in `orientations`, and can
    /// be told apart if they differ in `period`.
    pub kind: usize,
    /// The piece's orientation when it is solved.
    pub twist: usize,
    /// The piece looks the same when twisted by this much, which divides `orientations`.
    pub period: usize,
}

impl Slot {
    /// A slot whose piece shows every twist.
    pub fn new(orientations: usize, kind: usize) -> Self {
        Self { orientations, kind, twist: 0, period: orientations }
    }
}

pub(crate) const MAX_MOVES: usize = 4096;

/// What a named turn is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is a move, unless others are chosen.
    Move,
    /// It may be a symmetry, and is a move only if it is chosen.
    Rotation,
    /// It is a move only if it is chosen.
    Alias,
}

#[derive(Clone, Debug)]
pub(crate) struct NamedTurn {
    pub name: String,
    pub role: Role,
    pub permutation: Permutation,
}

/// Some slots that the turns keep among themselves.
#[derive(Clone, Debug)]
pub(crate) struct NamedSet {
    pub name: String,
    pub slots: Range<usize>,
}

/// The slots of a puzzle, and its turns by name. Stickers are numbered slot by slot.
///
/// ```
/// use enumerata::cube::{Definition, Metric, Puzzle, Role, Slot};
///
/// // Three coins in a line. A move exchanges two neighbours, and turns both over.
/// let mut coins = Definition::new((0..3).map(|kind| Slot::new(2, kind)).collect())?;
/// coins.add("left", Role::Move, coins.turn(&[(1, 1), (0, 1), (2, 0)])?)?;
/// coins.add("right", Role::Move, coins.turn(&[(0, 0), (2, 1), (1, 1)])?)?;
/// let puzzle = Puzzle::new(&coins, Metric::Face, &["left", "right"])?;
/// assert_eq!(puzzle.positions(), Some(6));
/// # Ok::<(), enumerata::cube::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Definition {
    pub(crate) slots: Vec<Slot>,
    /// The stickers of each slot.
    pub(crate) rings: Vec<Range<usize>>,
    /// The slot of each sticker.
    pub(crate) slot_of: Vec<usize>,
    pub(crate) turns: Vec<NamedTurn>,
    pub(crate) sets: Vec<NamedSet>,
    pub(crate) bandages: Bandages,
    /// The motions of a built-in cube. If there are any, classes are counted.
    pub(crate) symmetries: Vec<Permutation>,
    /// Whether it is a cube that is held still by one corner.
    pub(crate) is_held: bool,
}

impl Definition {
    /// The most stickers that a puzzle may have: the sum of `orientations` over its slots.
    pub const MAX_STICKERS: usize = crate::cube::outcomes::MAX_STICKERS;

    /// A puzzle with these slots, and no turns yet.
    pub fn new(slots: Vec<Slot>) -> Result<Self, Error> {
        check_slots(&slots)?;
        let mut rings = Vec::new();
        let mut slot_of = Vec::new();
        for (index, slot) in slots.iter().enumerate() {
            let end = slot_of.len() + slot.orientations;
            rings.push(slot_of.len()..end);
            slot_of.resize(end, index);
        }
        Ok(Self {
            slots,
            rings,
            slot_of,
            turns: Vec::new(),
            sets: Vec::new(),
            bandages: Bandages::default(),
            symmetries: Vec::new(),
            is_held: false,
        })
    }

    pub(crate) fn stickers(&self) -> usize {
        self.slot_of.len()
    }

    /// The sticker that is so many steps round the ring from this one.
    pub(crate) fn spin(&self, sticker: usize, steps: usize) -> usize {
        let ring = &self.rings[self.slot_of[sticker]];
        ring.start + (sticker - ring.start + steps) % ring.len()
    }

    fn is_turn(&self, turn: &Permutation) -> bool {
        let stickers = self.stickers();
        let commutes = |sticker: usize| {
            turn.apply(self.spin(sticker, 1)) == self.spin(turn.apply(sticker), 1)
        };
        turn.degree() <= stickers && (0..stickers).all(commutes)
    }

    /// The turn that fills each slot from the slot given for it, and adds the twist given.
    pub fn turn(&self, sources: &[(usize, usize)]) -> Result<Permutation, Error> {
        if sources.len() != self.slots.len() {
            return Err(Error::Turn);
        }
        let mut images = vec![usize::MAX; self.slot_of.len()];
        for (to, &(source, twist)) in self.rings.iter().zip(sources) {
            let from = self.rings.get(source).ok_or(Error::Turn)?;
            if from.len() != to.len() {
                return Err(Error::Turn);
            }
            for (step, sticker) in from.clone().enumerate() {
                images[sticker] = self.spin(to.start, step + twist % to.len());
            }
        }
        Permutation::from_images(images).ok_or(Error::Turn)
    }

    pub(crate) fn on_slots(&self, turn: &Permutation) -> Permutation {
        let images = self.rings.iter().map(|ring| self.slot_of[turn.apply(ring.start)]);
        Permutation::from_images(images).expect("rings go onto rings")
    }

    pub(crate) fn disturbed_by(&self, turn: &Permutation) -> Vec<usize> {
        let moves = |&slot: &usize| {
            let first = self.rings[slot].start;
            turn.apply(first) != first
        };
        (0..self.slots.len()).filter(moves).collect()
    }

    /// Gives a name to a turn.
    pub fn add(
        &mut self,
        name: &str,
        role: Role,
        turn: Permutation,
    ) -> Result<(), Error> {
        if !self.is_turn(&turn) {
            return Err(Error::Turn);
        } else if self.exact(name).is_some() {
            return Err(Error::Twice(name.to_owned()));
        } else if self.turns.len() == MAX_MOVES {
            return Err(Error::TooManyMoves);
        }
        self.turns.push(NamedTurn { name: name.to_owned(), role, permutation: turn });
        self.is_held = false;
        Ok(())
    }

    /// The names of the turns that have this role, in the order in which they were added.
    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.with_role(role).map(|turn| turn.name.as_str())
    }

    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = &NamedTurn> {
        self.turns.iter().filter(move |turn| turn.role == role)
    }

    /// The turn with this name, which may end in a count, a prime, or both. After a name that is
    /// a number, the count must follow a `^`.
    pub fn find(&self, name: &str) -> Option<Permutation> {
        if let Some(turn) = self.exact(name) {
            return Some(turn.clone());
        }
        let stem = name.strip_suffix('\'').unwrap_or(name);
        let turn = self.exact(stem).cloned().or_else(|| self.power(stem))?;
        Some(if stem == name { turn } else { turn.inverse() })
    }

    fn exact(&self, name: &str) -> Option<&Permutation> {
        let turn = self.turns.iter().find(|turn| turn.name == name)?;
        Some(&turn.permutation)
    }

    fn power(&self, name: &str) -> Option<Permutation> {
        let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if letters.is_empty() {
            return None;
        } else if let Some(base) = letters.strip_suffix('^') {
            return self.raise(base, &name[letters.len()..]);
        }
        let starts_count =
            |&at: &usize| at == letters.len() || !name[at..].starts_with('0');
        let mut cuts = (letters.len()..name.len()).rev().filter(starts_count);
        cuts.find_map(|at| self.raise(&name[..at], &name[at..]))
    }

    fn raise(&self, base: &str, count: &str) -> Option<Permutation> {
        Some(self.exact(base)?.power(count.parse().ok()?))
    }
}

fn check_slots(slots: &[Slot]) -> Result<(), Error> {
    let sizes = slots.iter().map(|slot| slot.orientations);
    if sizes.fold(0, usize::saturating_add) > Definition::MAX_STICKERS {
        return Err(Error::TooManyStickers);
    }
    let mut sizes = HashMap::default();
    for slot in slots {
        let sound = slot.twist < slot.orientations
            && slot.orientations.is_multiple_of(slot.period);
        let size = *sizes.entry(slot.kind).or_insert(slot.orientations);
        if !sound || size != slot.orientations {
            return Err(Error::Slots);
        }
    }
    Ok(())
}

#[cfg(test)]
pub(crate) mod tests {
    use std::collections::HashSet;
    use std::hash::Hash;

    use super::*;
    use crate::cube::edges::geometry::tests::breadth_first;
    use crate::tools::permutations::permutation::tests::all;

    pub fn coins(kinds: [usize; 3]) -> Definition {
        let slots = kinds.map(|kind| Slot::new(2, kind));
        let mut coins = Definition::new(slots.to_vec()).unwrap();
        for (name, role, sources) in [
            ("L", Role::Move, [(1, 1), (0, 1), (2, 0)]),
            ("R", Role::Move, [(0, 0), (2, 1), (1, 1)]),
            ("F", Role::Move, [(0, 0), (1, 1), (2, 0)]),
            ("y", Role::Rotation, [(2, 0), (1, 0), (0, 0)]),
        ] {
            coins.add(name, role, coins.turn(&sources).unwrap()).unwrap();
        }
        coins
    }

    pub fn picture(coins: &Definition, position: &Permutation) -> String {
        let mut shown = ['?'; 3];
        for (piece, slot) in coins.slots.iter().enumerate() {
            let sticker = position.apply(2 * piece + slot.twist);
            let heads = sticker.is_multiple_of(slot.period);
            let names = if heads { ['A', 'B', 'C'] } else { ['a', 'b', 'c'] };
            shown[sticker / 2] = names[slot.kind];
        }
        String::from_iter(shown)
    }

    /// A puzzle with one sticker in each slot, no two alike, and no turns yet.
    pub fn single_stickers(count: usize) -> Definition {
        let slots = (0..count).map(|kind| Slot::new(1, kind));
        Definition::new(slots.collect()).unwrap()
    }

    pub fn turns_named(definition: &Definition, names: &[&str]) -> Vec<Permutation> {
        names.iter().map(|name| definition.find(name).unwrap()).collect()
    }

    pub fn plain_levels<T: Hash + Eq>(
        moves: &[Permutation],
        look: impl Fn(&Permutation) -> T,
    ) -> Vec<Vec<Permutation>> {
        let neighbours =
            |from: &Permutation| moves.iter().map(|turn| from * turn).collect();
        breadth_first(Permutation::default(), usize::MAX, neighbours, look)
    }

    #[test]
    fn a_picture_is_no_second_factor() {
        let twins = coins([0, 0, 2]);
        let right = twins.find("R").unwrap();
        let unseen = twins.turn(&[(1, 0), (0, 0), (2, 0)]).unwrap();
        assert_eq!(picture(&twins, &unseen), "AAC");
        assert_eq!(picture(&twins, &right), "Aca");
        assert_eq!(picture(&twins, &(&right * &unseen)), "cAa");
    }

    #[test]
    fn each_picture_is_a_coset_of_the_unseen_turns() {
        let twins = coins([0, 0, 2]);
        let group: Vec<_> = all(6).filter(|turn| twins.is_turn(turn)).collect();
        let showing = |wanted: &str| -> HashSet<Permutation> {
            let shows = |turn: &&Permutation| picture(&twins, turn) == wanted;
            group.iter().filter(shows).cloned().collect()
        };
        let unseen = showing("AAC");
        for sigma in &group {
            let coset = unseen.iter().map(|eta| eta * sigma).collect();
            assert_eq!(showing(&picture(&twins, sigma)), coset);
        }
    }

    #[test]
    fn pictures_times_turns_give_the_further_pictures() {
        let twins = coins([0, 0, 2]);
        let moves = turns_named(&twins, &["L", "R", "F"]);
        let look = |position: &Permutation| picture(&twins, position);
        let pictures = plain_levels(&moves, look);
        let group = plain_levels(&moves, Permutation::clone);
        assert_eq!(pictures.concat().len(), 24);
        for (distance, level) in pictures.iter().enumerate() {
            let within = HashSet::<_>::from_iter(
                pictures[..=distance].concat().iter().map(look),
            );
            for cut in 0..=distance {
                let mut results = HashSet::new();
                for first in &pictures[cut] {
                    let seconds = group[distance - cut].iter();
                    results.extend(seconds.map(|second| look(&(first * second))));
                }
                assert!(level.iter().all(|position| results.contains(&look(position))));
                assert!(results.is_subset(&within));
            }
        }
    }

    #[test]
    fn the_coins_have_48_turns_which_one_sticker_of_each_tells_apart() {
        let coins = coins([0, 1, 2]);
        let turns: Vec<_> = all(6).filter(|turn| coins.is_turn(turn)).collect();
        let tops = |turn: &Permutation| [0, 2, 4].map(|sticker| turn.apply(sticker));
        assert_eq!(turns.len(), 48);
        assert_eq!(turns.iter().map(tops).collect::<HashSet<_>>().len(), 48);
        for first in &turns {
            assert!(
                turns.iter().all(|second| coins.is_turn(&(first * &second.inverse())))
            );
        }
    }
}
