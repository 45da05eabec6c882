// Tangled from book/cube/edges/geometry.md [29192774b90f4575]
//! The cube in space.

use super::words::{FLIP, Letter, Word, all_letters, place};
use crate::cube::Error;
use crate::tools::{Family, Maps, StabiliserChain};

type Vector = [i32; 3];

/// Where a sticker is, and which way it faces.
pub(crate) type Sticker = [Vector; 2];

pub(crate) fn sticker(letter: Letter) -> Sticker {
    let slice = place(letter) / 4;
    let [first, second] = [[1, 1], [-1, -1], [1, -1], [-1, 1]][place(letter) % 4];
    let mut point = [0; 3];
    point[(slice + 1) % 3] = first;
    point[(slice + 2) % 3] = second;
    let axis = (slice + 1 + usize::from(letter / FLIP)) % 3;
    let mut facing = [0; 3];
    facing[axis] = point[axis];
    [point, facing]
}

#[derive(Clone, Copy)]
pub(crate) struct Motion {
    /// The old coordinate from which each new one is taken.
    axes: [usize; 3],
    signs: Vector,
    /// The face that it carries, if not everything.
    face: Option<CubeFace>,
}

#[derive(Clone, Copy)]
struct CubeFace {
    axis: usize,
    side: i32,
}

impl Motion {
    pub fn carry(self, sticker: Sticker) -> Sticker {
        let [point, _] = sticker;
        if self.face.is_some_and(|face| point[face.axis] != face.side) {
            return sticker;
        }
        sticker.map(|old| std::array::from_fn(|i| old[self.axes[i]] * self.signs[i]))
    }

    fn word(self) -> Word {
        Word::spell(|piece| {
            let carried = self.carry(sticker(piece as Letter));
            let letter = all_letters().find(|&letter| sticker(letter) == carried);
            letter.expect("a sticker goes to a sticker")
        })
    }

    pub fn quarter_turn(face: char) -> Option<Self> {
        let index = "RLUDFB".find(face)?;
        let axis = index / 2;
        let side = [1, -1][index % 2];
        let first = (axis + 1) % 3;
        let second = (axis + 2) % 3;
        let mut axes = [0, 1, 2];
        axes.swap(first, second);
        let mut signs = [1; 3];
        signs[first] = side;
        signs[second] = -side;
        Some(Self { axes, signs, face: Some(CubeFace { axis, side }) })
    }

    /// The identity comes first.
    pub fn symmetries() -> Vec<Self> {
        let is_order = |axes: &[usize; 3]| (0..3).all(|axis| axes.contains(&axis));
        let mut motions = Vec::new();
        for axes in triples(3).filter(is_order) {
            for reversed in triples(2) {
                let signs = reversed.map(|bit| [1, -1][bit]);
                motions.push(Self { axes, signs, face: None });
            }
        }
        motions
    }
}

fn triples(bound: usize) -> impl Iterator<Item = [usize; 3]> {
    let maps = Maps::new(3, bound).expect("a small family");
    maps.walk().map(|map| [map[0], map[1], map[2]])
}

/// What counts as one move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// Any turn of a face.
    Face,
    /// A quarter turn of a face.
    Quarter,
}

/// Twelve edge pieces, and the moves that are allowed.
#[derive(Clone, Debug)]
pub(crate) struct Edges {
    pub(crate) moves: Vec<Word>,
    pub(crate) symmetries: Vec<Word>,
    pub(crate) positions: u64,
}

fn moves_named(name: &str, metric: Metric) -> Option<Vec<Word>> {
    let mut characters = name.chars();
    let turn = Motion::quarter_turn(characters.next()?)?.word();
    match (characters.as_str(), metric) {
        ("" | "'", Metric::Face) => Some(vec![turn, turn * turn]),
        ("" | "'", Metric::Quarter) => Some(vec![turn]),
        ("2", _) => Some(vec![turn * turn]),
        _ => None,
    }
}

pub(crate) fn name_of(turn: Word) -> String {
    for face in "UDRLFB".chars() {
        let quarter = Motion::quarter_turn(face).expect("a face").word();
        let mut power = Word::solved();
        for suffix in ["", "2", "'"] {
            power = power * quarter;
            if power == turn {
                return format!("{face}{suffix}");
            }
        }
    }
    turn.to_string()
}

impl Edges {
    /// The edges, with all six faces free to turn.
    pub fn all(metric: Metric) -> Self {
        Self::with(metric, &["U", "D", "R", "L", "F", "B"]).expect("these are faces")
    }

    /// The edges with some moves only.
    pub fn with(metric: Metric, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        let mut moves = Vec::new();
        for name in names {
            let name = name.as_ref().trim();
            let named = moves_named(name, metric);
            moves.extend(named.ok_or_else(|| Error::Move(name.to_owned()))?);
        }
        Ok(Self::generated_by(moves))
    }

    /// The puzzle whose moves are these words and their inverses. Flips must be even.
    pub(crate) fn generated_by(mut moves: Vec<Word>) -> Self {
        let generators: Vec<_> = moves.iter().map(|turn| turn.permutation()).collect();
        let chain = StabiliserChain::new(&generators).expect("24 points are few");
        let positions = chain.order().try_into().expect("the edges fit in 40 bits");

        let inverses: Vec<Word> = moves.iter().map(|turn| turn.inverse()).collect();
        moves.extend(inverses);
        moves.sort();
        moves.dedup();

        let mut symmetries: Vec<Word> =
            Motion::symmetries().into_iter().map(Motion::word).collect();
        symmetries
            .retain(|&by| moves.iter().all(|turn| moves.contains(&turn.conjugate(by))));
        Self { moves, symmetries, positions }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::collections::HashSet;
    use std::hash::Hash;

    use super::*;
    use crate::cube::edges::words::tests::word;

    /// The levels up to the depth, but for empty ones. Of two that look alike, the first is kept.
    pub fn breadth_first<T, Look: Hash + Eq>(
        solved: T,
        depth: usize,
        neighbours: impl Fn(&T) -> Vec<T>,
        look: impl Fn(&T) -> Look,
    ) -> Vec<Vec<T>> {
        let mut seen = HashSet::from([look(&solved)]);
        let mut levels = vec![vec![solved]];
        for distance in 0..depth {
            let all = levels[distance].iter().flat_map(&neighbours);
            let next = Vec::from_iter(all.filter(|new| seen.insert(look(new))));
            if next.is_empty() {
                break;
            }
            levels.push(next);
        }
        levels
    }

    /// The positions of the edges at each distance, in dictionary order.
    pub fn plain_levels(edges: &Edges, depth: usize) -> Vec<Vec<Word>> {
        let neighbours =
            |&word: &Word| edges.moves.iter().map(|&turn| word * turn).collect();
        let mut levels = breadth_first(Word::solved(), depth, neighbours, |&word| word);
        levels.resize(depth + 1, Vec::new());
        for level in &mut levels {
            level.sort();
        }
        levels
    }

    /// The puzzle of two half turns.
    pub fn toy() -> Edges {
        Edges::with(Metric::Face, &["U2", "R2"]).unwrap()
    }

    #[test]
    fn the_turns_generate_the_edge_group() {
        let edges = Edges::all(Metric::Face);
        assert_eq!(edges.moves.len(), 18);
        assert_eq!(Edges::all(Metric::Quarter).moves.len(), 12);
        assert_eq!(edges.positions, (1..=12).product::<u64>() << 11);
        assert_eq!(edges.symmetries[0], Word::solved());
    }

    #[test]
    fn a_mirror_reverses_a_turn() {
        let turn = Motion::quarter_turn('U').unwrap().word();
        let mirror = Motion { axes: [0, 1, 2], signs: [-1, 1, 1], face: None }.word();
        assert_eq!(turn, word("xbudefghmjko"));
        assert_eq!(mirror, word("abcdgheflkji"));
        assert_eq!(turn.conjugate(mirror), word("ubxdefghojkm"));
        assert_eq!(turn.conjugate(mirror), turn.inverse());
    }

    #[test]
    fn symmetry_keeps_distance() {
        for (names, symmetries) in
            [("U D R L F B", 48), ("U D F2 R2 B2 L2", 16), ("U R", 4)]
        {
            let names = Vec::from_iter(names.split(' '));
            let edges = Edges::with(Metric::Face, &names).unwrap();
            assert_eq!(edges.symmetries.len(), symmetries);
            for level in plain_levels(&edges, 3) {
                for &by in &edges.symmetries {
                    let mut images = level.iter().map(|word| word.conjugate(by));
                    assert!(images.all(|image| level.binary_search(&image).is_ok()));
                }
            }
        }
    }

    #[test]
    fn flips_are_even() {
        for turn in Edges::all(Metric::Quarter).moves {
            assert_eq!(turn.flips().count_ones(), 4);
        }
        let edges = Edges::all(Metric::Face);
        for position in plain_levels(&edges, 2).concat() {
            for &by in &edges.symmetries {
                assert_eq!(position.conjugate(by).flips().count_ones() % 2, 0);
            }
        }
    }
}
