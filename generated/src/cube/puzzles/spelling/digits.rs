// Tangled from book/cube/puzzles/spelling/digits.md [1fb3957ce128556b]
//! The order in which a word is read.

use foldhash::{HashMap, HashSet};

use crate::cube::puzzles::puzzle::Pieces;
use crate::cube::puzzles::symmetries::conjugate;
use crate::tools::{Permutation, orbits};

/// A question about a picture: which kind of piece is in a slot, or which colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digit {
    pub slot: usize,
    pub fine: bool,
}

/// Some digits that a group of symmetries permutes among themselves.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub slots: Vec<usize>,
    pub fine: bool,
    /// A bound on the number of ways in which turns can answer them.
    pub answers: u64,
}

impl Band {
    pub fn digits(&self) -> impl Iterator<Item = Digit> {
        self.slots.iter().map(|&slot| Digit { slot, fine: self.fine })
    }
}

/// The coarse and the fine band of each orbit of slots. Either may have only one answer.
pub(crate) fn bands(pieces: &Pieces, group: &[Permutation]) -> Vec<[Band; 2]> {
    let on_slots = on_slots(pieces, group);
    let images = |slot| on_slots.iter().map(move |by| by.apply(slot));
    let mut family_sizes = vec![0; pieces.definition.slots.len()];
    for &family in &pieces.reach.family_of {
        family_sizes[family] += 1;
    }
    let orbits = orbits(family_sizes.len(), images).into_iter();
    orbits.map(|slots| bands_of(pieces, slots, &family_sizes)).collect()
}

fn on_slots(pieces: &Pieces, group: &[Permutation]) -> Vec<Permutation> {
    group.iter().map(|by| pieces.definition.on_slots(by)).collect()
}

fn bands_of(pieces: &Pieces, slots: Vec<usize>, family_sizes: &[u64]) -> [Band; 2] {
    let Pieces { definition, reach, .. } = pieces;
    let mut taken = HashMap::default();
    let mut arrangements: u64 = 1;
    let mut twists: u64 = 1;
    for &slot in &slots {
        let family = reach.family_of[slot];
        let size = family_sizes[family];
        let taken = taken.entry(family).or_insert(0);
        let stickers = reach.orbit(definition.rings[slot].start).len() as u64;
        arrangements = arrangements.saturating_mul(size - *taken);
        twists = twists.saturating_mul(stickers / size);
        *taken += 1;
    }
    let coarse = Band { slots: slots.clone(), fine: false, answers: arrangements };
    [coarse, Band { slots, fine: true, answers: twists }]
}

/// How many of a turn's answers to a digit look like one, on average.
pub(crate) fn blur(pieces: &Pieces, band: &Band) -> usize {
    let Pieces { definition, reach, palette, .. } = pieces;
    let mut answers = HashSet::default();
    let mut looks = HashSet::default();
    for &sticker in reach.orbit(definition.rings[band.slots[0]].start) {
        if band.fine {
            answers.insert(sticker);
            looks.insert(palette.solved[sticker]);
        } else {
            answers.insert(definition.slot_of[sticker]);
            looks.insert(palette.kind[sticker]);
        }
    }
    answers.len().div_ceil(looks.len())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BandKey {
    blur: usize,
    answers: u64,
}

/// The bands that have several answers: the sharp before the blurred, and then the small
/// before the large, but never a fine one before its coarse one.
pub(crate) fn in_reading_order(pieces: &Pieces, group: &[Permutation]) -> Vec<Band> {
    let key = |band: &Band| BandKey { blur: blur(pieces, band), answers: band.answers };
    let mut keyed = Vec::new();
    for [coarse, fine] in bands(pieces, group) {
        let coarse_key = key(&coarse);
        keyed.push((coarse_key, coarse));
        keyed.push((coarse_key.max(key(&fine)), fine));
    }
    keyed.sort_by_key(|&(key, _)| key);
    let bands = keyed.into_iter().map(|(_, band)| band);
    bands.filter(|band| band.answers > 1).collect()
}

const MOST_SUBGROUPS: usize = 32;

/// The symmetries themselves, and then some subgroups that each keep a block of slots.
pub(crate) fn subgroups(
    pieces: &Pieces,
    group: &[Permutation],
) -> Vec<Vec<Permutation>> {
    let on_slots = on_slots(pieces, group);
    let on_moves = on_moves(pieces, group);
    let mut seen = HashSet::from_iter([Vec::from_iter(0..group.len())]);
    let mut subgroups = vec![group.to_vec()];
    for [band, _] in bands(pieces, group) {
        for &other in &band.slots {
            if subgroups.len() == MOST_SUBGROUPS {
                return subgroups;
            }
            let members = keeping_block(band.slots[0], other, &on_slots);
            if seen.insert(members.clone()) && is_closed(&members, &on_moves) {
                let member = |&number: &usize| group[number].clone();
                subgroups.push(members.iter().map(member).collect());
            }
        }
    }
    subgroups
}

/// The numbers of the members that take a slot into the least block that has the other too.
fn keeping_block(slot: usize, other: usize, group: &[Permutation]) -> Vec<usize> {
    let stabiliser = group.iter().filter(|by| by.apply(slot) == slot);
    let mut generators = Vec::from_iter(stabiliser);
    generators.extend(group.iter().find(|by| by.apply(slot) == other));
    let mut block = vec![slot];
    let mut done = 0;
    while done < block.len() {
        for by in &generators {
            let image = by.apply(block[done]);
            if !block.contains(&image) {
                block.push(image);
            }
        }
        done += 1;
    }
    let keeps = |&number: &usize| block.contains(&group[number].apply(slot));
    (0..group.len()).filter(keeps).collect()
}

fn on_moves(pieces: &Pieces, group: &[Permutation]) -> Vec<Permutation> {
    let numbers = HashMap::from_iter(pieces.moves.iter().zip(0..));
    let action = |by| {
        let images = pieces.moves.iter().map(|turn| numbers[&conjugate(turn, by)]);
        Permutation::from_images(images).expect("a symmetry permutes the moves")
    };
    group.iter().map(action).collect()
}

fn is_closed(members: &[usize], on_moves: &[Permutation]) -> bool {
    let actions = HashSet::from_iter(members.iter().map(|&number| &on_moves[number]));
    actions
        .iter()
        .all(|&first| actions.iter().all(|&second| actions.contains(&(first * second))))
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::cube::puzzles::colours::Palette;
    use crate::cube::puzzles::pieces::tests::{coins, plain_levels, single_stickers};
    use crate::cube::puzzles::pieces::{Definition, Role};
    use crate::cube::puzzles::puzzle::tests::pieces_of;
    use crate::cube::{Engine, Metric, Puzzle, Search};
    use crate::tools::Resources;

    fn describe(pieces: &Pieces, group: &[Permutation]) -> String {
        let mut text = String::new();
        for band in in_reading_order(pieces, group) {
            let sort = if band.fine { 'c' } else { 'k' };
            text += &format!("{sort}{:?}={} ", band.slots, band.answers);
        }
        text
    }

    #[test]
    fn the_coins_are_read_from_the_middle() {
        let all = pieces_of(&coins([0, 1, 2]), &[]);
        assert_eq!(describe(&all, &all.found), "k[1]=3 c[1]=2 k[0, 2]=6 c[0, 2]=4 ");
        assert_eq!(describe(&all, &all.moves), "k[0, 1, 2]=6 c[0, 1, 2]=8 ");
        let two = pieces_of(&coins([0, 1, 2]), &["L", "R"]);
        assert_eq!(describe(&two, &two.found), "k[1]=3 k[0, 2]=6 ");
        let twins = pieces_of(&coins([0, 0, 2]), &[]);
        let [coarse, fine] = &bands(&twins, &twins.moves)[0];
        assert_eq!([blur(&twins, coarse), blur(&twins, fine)], [2, 2]);
    }

    fn check_digits(pieces: &Pieces, palette: &Palette) {
        let bands = in_reading_order(pieces, &pieces.found);
        let positions = plain_levels(&pieces.moves, |turn| palette.after(turn));
        let mut numerals = HashSet::default();
        for position in positions.concat() {
            let picture = palette.after(&position);
            let answer = |Digit { slot, fine }| {
                let letter = picture[pieces.definition.rings[slot].start];
                if fine { letter } else { palette.kind[usize::from(letter)] }
            };
            let digits = bands.iter().flat_map(Band::digits);
            assert!(numerals.insert(Vec::from_iter(digits.map(answer))));
        }
    }

    #[test]
    fn different_positions_have_different_numerals() {
        for kinds in [[0, 1, 2], [0, 0, 2], [0, 1, 0], [0, 0, 0]] {
            for names in [&["L", "R", "F"][..], &["L", "R"], &["L", "F"], &["F"]] {
                let pieces = pieces_of(&coins(kinds), names);
                check_digits(&pieces, &pieces.palette);
                check_digits(&pieces, &Palette::distinct(&pieces.definition));
            }
        }
    }

    #[test]
    fn the_corners_have_four_sizes_of_block() {
        let corners = pieces_of(&Definition::corners(), &[]);
        let groups = subgroups(&corners, &corners.declared);
        let mut orders = Vec::from_iter(groups.iter().map(Vec::len));
        orders.sort_unstable();
        assert_eq!(orders, [6, 12, 24, 48]);
    }

    fn circle_of_ten() -> Definition {
        let mut circle = single_stickers(10);
        for (start, name) in ["A", "B", "C", "D", "E"].into_iter().enumerate() {
            let mut sources = Vec::from_iter((0..10).map(|slot| (slot, 0)));
            sources.swap(start, start + 1);
            sources.swap(start + 5, (start + 6) % 10);
            circle.add(name, Role::Move, circle.turn(&sources).unwrap()).unwrap();
        }
        circle
    }

    #[test]
    fn symmetries_that_keep_a_block_need_not_be_a_group() {
        let circle = pieces_of(&circle_of_ten(), &[]);
        let on_slots = on_slots(&circle, &circle.found);
        let on_moves = on_moves(&circle, &circle.found);
        let passes = |other| is_closed(&keeping_block(0, other, &on_slots), &on_moves);
        assert_eq!(circle.found.len(), 10);
        assert!(!(0..10).all(passes));

        let puzzle = Puzzle::new(&circle_of_ten(), Metric::Face, &[""; 0]).unwrap();
        let search = Search::new(&puzzle).engine(Engine::Products).depth(5);
        let mut levels = plain_levels(&circle.moves, Permutation::clone).into_iter();
        let outcome = search.run(Resources::default(), |row| {
            assert_eq!(row.positions, levels.next().unwrap().len() as u64);
            ControlFlow::Continue(())
        });
        assert_eq!(outcome, Ok(()));
    }
}
