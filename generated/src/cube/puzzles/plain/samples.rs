// Tangled from book/cube/puzzles/plain/overview.md [d185b30ed79364bb]
//! Small puzzles, and a judge for the plain searches.

use std::collections::BTreeSet;

use crate::cube::edges::geometry::tests::breadth_first;
use crate::cube::floods::Flood;
use crate::cube::outcomes::{Colour, Picture};
use crate::cube::puzzles::pieces::tests::{coins, single_stickers};
use crate::cube::puzzles::puzzle::Pieces;
use crate::cube::puzzles::puzzle::tests::{pieces_in, pieces_of};
use crate::cube::puzzles::spelling::letters::Speller;
use crate::cube::puzzles::symmetries::conjugate;
use crate::cube::{Puzzle, Role};
use crate::tools::{Permutation, Resources};

pub const COLOURS: [char; 6] = ['A', 'a', 'B', 'b', 'C', 'c'];

pub fn spelt(speller: &Speller, shown: &str) -> Vec<u8> {
    let colour = |name| COLOURS.iter().position(|&other| other == name).unwrap();
    let letters = Vec::from_iter(shown.chars().map(colour));
    let mut word = vec![0; speller.width];
    speller.spell(&mut word, |slot| letters[slot]);
    word
}

pub fn shown(word: &[u8]) -> String {
    word[..3].iter().map(|&letter| COLOURS[usize::from(letter)]).collect()
}

pub fn counters(count: usize) -> Pieces {
    let mut definition = single_stickers(count);
    for high in 0..count {
        for low in 0..high {
            let mut sources = Vec::from_iter((0..count).map(|slot| (slot, 0)));
            sources.swap(low, high);
            let turn = definition.turn(&sources).unwrap();
            definition.add(&format!("S{low}_{high}"), Role::Move, turn).unwrap();
        }
    }
    pieces_of(&definition, &[])
}

pub fn samples() -> Vec<Pieces> {
    let mut one_way = coins([0, 1, 2]);
    let cycle = one_way.turn(&[(1, 0), (2, 0), (0, 0)]).unwrap();
    one_way.add("C", Role::Move, cycle).unwrap();
    vec![
        pieces_of(&coins([0, 1, 2]), &[]),
        pieces_of(&coins([0, 0, 2]), &[]),
        pieces_of(&coins([0, 1, 0]), &[]),
        pieces_of(&coins([0, 0, 2]), &["L", "R"]),
        pieces_in(Puzzle::directed(&one_way, &["C", "F"]).unwrap()),
        counters(4),
    ]
}

pub fn look(pieces: &Pieces, position: &Permutation) -> Picture {
    let back = position.inverse();
    let solved = &pieces.palette.solved;
    (0..solved.len()).map(|sticker| solved[back.apply(sticker)]).collect()
}

pub fn images(pieces: &Pieces, position: &Permutation) -> Vec<Picture> {
    pieces.found.iter().map(|by| look(pieces, &conjugate(position, by))).collect()
}

fn is_allowed(pieces: &Pieces, turn: usize, after: &[Colour]) -> bool {
    pieces.allows(turn, |slot| after[pieces.definition.rings[slot].start].into())
}

pub fn levels(pieces: &Pieces) -> Vec<Vec<Permutation>> {
    let look = |position: &Permutation| look(pieces, position);
    let neighbours = |from: &Permutation| {
        let mut allowed = Vec::new();
        for (turn, permutation) in pieces.moves.iter().enumerate() {
            let after = from * permutation;
            if is_allowed(pieces, turn, &look(&after)) {
                allowed.push(after);
            }
        }
        allowed
    };
    breadth_first(Permutation::default(), usize::MAX, neighbours, look)
}

pub fn check_flood(flood: &mut dyn Flood, pieces: &Pieces, resources: Resources) {
    let levels = levels(pieces);
    let mut classes = BTreeSet::new();
    for (radius, level) in levels.iter().enumerate() {
        for (distance, others) in levels.iter().enumerate() {
            for other in others {
                assert_eq!(flood.holds(&look(pieces, other)), distance <= radius);
            }
        }
        classes.extend(level.iter().map(|turn| images(pieces, turn).into_iter().min()));
        let tally = flood.tally(None);
        assert_eq!(tally.positions, levels[..=radius].concat().len() as u64);
        assert_eq!(tally.classes(pieces.found.len()), classes.len() as u64);
        let newest = BTreeSet::from_iter(flood.newest());
        assert_eq!(newest, level.iter().map(|turn| look(pieces, turn)).collect());
        if flood.advance("", resources) == Ok(false) {
            assert_eq!(radius + 1, levels.len());
            return assert_eq!(BTreeSet::from_iter(flood.newest()), newest);
        }
    }
    panic!("the flood has not ended");
}
