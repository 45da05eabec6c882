// Tangled from book/cube/puzzles/puzzle.md [9252aff3a87a1d3e]
//! Puzzles, ready to be counted.

use foldhash::HashSet;
use num_bigint::BigUint;

use super::colours::{Palette, Reach};
use super::moves::MoveSet;
use super::pieces::{Definition, Role};
use super::seeker;
use super::symmetries::{Structure, conjugate};
use crate::cube::Error;
use crate::cube::edges::geometry::{Edges, Metric, name_of};
use crate::cube::edges::words::Word;
use crate::cube::outcomes::Colour;
use crate::tools::{Permutation, StabiliserChain};

/// A puzzle, and the moves that are allowed.
#[derive(Clone, Debug)]
pub struct Puzzle(pub(crate) Description);

#[derive(Clone, Debug)]
pub(crate) enum Description {
    Edges(Edges),
    Pieces(Box<Pieces>),
}

#[derive(Clone, Debug)]
pub(crate) struct Pieces {
    pub definition: Definition,
    pub moves: Vec<Permutation>,
    pub names: Vec<String>,
    /// The numbers of some moves, of which the others are powers.
    pub turns: Vec<usize>,
    /// For each move of a bandaged puzzle, the slots that it changes.
    pub disturbed: Vec<Vec<usize>>,
    pub reach: Reach,
    pub palette: Palette,
    /// Whether the positions are the members of the group.
    pub is_group: bool,
    /// Whether the inverse of every move is a move.
    pub is_undirected: bool,
    /// Whether it is the 2x2x2 cube, with all its moves.
    pub is_held: bool,
    /// The order of the group, if the positions are its members and it could be found.
    pub order: Option<BigUint>,
    /// The symmetries that the seeker found, with the identity first.
    pub found: Vec<Permutation>,
    /// Those that the definition offers, with the identity first.
    pub declared: Vec<Permutation>,
}

fn is_group(definition: &Definition) -> bool {
    let slots = &definition.slots;
    let kinds: HashSet<usize> = slots.iter().map(|slot| slot.kind).collect();
    let twists_show = slots.iter().all(|slot| slot.period == slot.orientations);
    kinds.len() == slots.len() && twists_show && definition.bandages.is_empty()
}

/// The chain of a puzzle with more stickers than this may hold only so many images.
const FEW_STICKERS: usize = 256;
const LITTLE_ROOM: u64 = 1 << 18;

fn order(definition: &Definition, turns: &[Permutation]) -> Option<BigUint> {
    let chain = if definition.stickers() <= FEW_STICKERS {
        StabiliserChain::new(turns)
    } else {
        StabiliserChain::within(turns, LITTLE_ROOM)
    };
    Some(chain.ok()?.order())
}

const MOST_CANDIDATES: usize = 1000;

fn declared(definition: &Definition, moves: &[Permutation]) -> Vec<Permutation> {
    if !is_group(definition) || definition.stickers() > FEW_STICKERS {
        return vec![Permutation::default()];
    }
    let rotations = definition.with_role(Role::Rotation).map(|turn| &turn.permutation);
    let generators: Vec<_> = rotations.chain(&definition.symmetries).cloned().collect();
    let group = StabiliserChain::new(&generators).expect("256 points are few");
    let order = usize::try_from(group.order()).unwrap_or(usize::MAX);
    let wanted = if order <= MOST_CANDIDATES { order } else { 1 };
    let candidates = (0..wanted).filter_map(|rank| group.unrank(&rank.into()));
    let moves: HashSet<&Permutation> = moves.iter().collect();
    let survives = |by: &Permutation| {
        moves.iter().all(|turn| moves.contains(&conjugate(turn, by)))
    };
    candidates.filter(survives).collect()
}

fn is_undirected(moves: &[Permutation]) -> bool {
    let all: HashSet<&Permutation> = moves.iter().collect();
    moves.iter().all(|turn| all.contains(&turn.inverse()))
}

/// Whether it is the 2x2x2 cube, and these are its own turns, in any order.
fn is_whole_small_cube(definition: &Definition, turns: &[Permutation]) -> bool {
    definition.is_held
        && turns.len() == definition.turns.len()
        && definition.turns.iter().all(|own| turns.contains(&own.permutation))
}

impl Pieces {
    fn new(definition: &Definition, set: MoveSet) -> Self {
        let MoveSet { moves, names, turns } = set;
        let generators = Vec::from_iter(turns.iter().map(|&turn| moves[turn].clone()));
        let reach = Reach::new(definition, &generators);
        let palette = Palette::new(definition, &reach);
        let found = seeker::find(&Structure {
            definition,
            moves: &moves,
            turns: &turns,
            reach: &reach,
            palette: &palette,
        });
        let is_group = is_group(definition);
        let is_undirected = is_undirected(&moves);
        let mut disturbed = Vec::new();
        if !definition.bandages.is_empty() {
            disturbed.extend(moves.iter().map(|turn| definition.disturbed_by(turn)));
        }
        Self {
            definition: definition.clone(),
            order: if is_group { order(definition, &generators) } else { None },
            is_held: is_undirected && is_whole_small_cube(definition, &generators),
            declared: declared(definition, &moves),
            moves,
            names,
            turns,
            disturbed,
            reach,
            palette,
            is_group,
            is_undirected,
            found,
        }
    }

    /// A number that the positions, and the members of the group, do not exceed.
    pub fn at_most(&self) -> u128 {
        self.order.as_ref().and_then(|order| order.try_into().ok()).unwrap_or(u128::MAX)
    }

    pub fn is_bandaged(&self) -> bool {
        !self.definition.bandages.is_empty()
    }

    /// Whether a move may lead to the position that has these colours in its slots.
    #[inline]
    pub fn allows(&self, turn: usize, colour_in: impl Fn(usize) -> usize) -> bool {
        let Definition { bandages, slots, slot_of, .. } = &self.definition;
        let kind_in = |slot| slots[slot_of[colour_in(slot)]].kind;
        bandages.is_empty() || bandages.allow(&self.disturbed[turn], kind_in)
    }

    fn name(&self, picture: &[Colour]) -> String {
        if self.is_group {
            let sources = picture.iter().map(|&colour| usize::from(colour));
            let back = Permutation::from_images(sources).expect("no two look alike");
            return back.inverse().to_string();
        }
        let Definition { rings, slot_of, slots, .. } = &self.definition;
        let mut names = Vec::new();
        for ring in rings {
            let colour = usize::from(picture[ring.start]);
            let piece = slot_of[colour];
            names.push(match (rings[piece].end - colour) % slots[piece].period {
                0 => format!("{}", piece + 1),
                twist => format!("{}+{twist}", piece + 1),
            });
        }
        names.join(" ")
    }
}

impl Puzzle {
    /// The edges of Rubik's cube, with all six faces free to turn.
    pub fn edges(metric: Metric) -> Self {
        Self(Description::Edges(Edges::all(metric)))
    }

    /// The edges with some moves only. `U` frees a face; `U2` allows its half turn, as one move.
    pub fn edges_with(
        metric: Metric,
        names: &[impl AsRef<str>],
    ) -> Result<Self, Error> {
        Ok(Self(Description::Edges(Edges::with(metric, names)?)))
    }

    /// The puzzle whose moves are the named turns; or, if none is named, the definition's moves.
    pub fn new(
        definition: &Definition,
        metric: Metric,
        names: &[impl AsRef<str>],
    ) -> Result<Self, Error> {
        let moves = MoveSet::new(definition, Some(metric), names)?;
        Ok(Self(Description::Pieces(Box::new(Pieces::new(definition, moves)))))
    }

    /// The same, but the moves are just the turns themselves, with no powers or inverses.
    pub fn directed(
        definition: &Definition,
        names: &[impl AsRef<str>],
    ) -> Result<Self, Error> {
        let moves = MoveSet::new(definition, None, names)?;
        Ok(Self(Description::Pieces(Box::new(Pieces::new(definition, moves)))))
    }

    /// The number of positions, if [`order`](Self::order) knows it and it is less than 2^128.
    pub fn positions(&self) -> Option<u128> {
        self.order()?.try_into().ok()
    }

    /// The number of positions, however large, if they form a group. For a large group on
    /// more than 256 stickers it is not worked out.
    pub fn order(&self) -> Option<BigUint> {
        match &self.0 {
            Description::Edges(edges) => Some(edges.positions.into()),
            Description::Pieces(pieces) => pieces.order.clone(),
        }
    }

    pub(crate) fn at_most(&self) -> u128 {
        self.positions().unwrap_or(u128::MAX)
    }

    /// Whether the positions form a group: no pieces or twists look alike, and none is bandaged.
    pub fn is_group(&self) -> bool {
        match &self.0 {
            Description::Edges(_) => true,
            Description::Pieces(pieces) => pieces.is_group,
        }
    }

    /// Whether some moves cannot be made in some positions.
    pub fn is_bandaged(&self) -> bool {
        matches!(&self.0, Description::Pieces(pieces) if pieces.is_bandaged())
    }

    /// The number of different moves, with the powers and inverses that the metric counts.
    pub fn moves(&self) -> usize {
        match &self.0 {
            Description::Edges(edges) => edges.moves.len(),
            Description::Pieces(pieces) => pieces.moves.len(),
        }
    }

    /// Whether a count of this puzzle gives classes without being asked. They are classes
    /// under those of the cube's 48 symmetries that keep the set of moves.
    pub fn has_classes(&self) -> bool {
        match &self.0 {
            Description::Edges(_) => true,
            Description::Pieces(pieces) => !pieces.definition.symmetries.is_empty(),
        }
    }

    pub(crate) fn name(&self, picture: &[Colour]) -> String {
        match &self.0 {
            Description::Edges(_) => Word::showing(picture).to_string(),
            Description::Pieces(pieces) => pieces.name(picture),
        }
    }

    pub(crate) fn named_moves(&self) -> (Vec<String>, Vec<Permutation>) {
        match &self.0 {
            Description::Edges(edges) => {
                let moves = edges.moves.iter();
                moves.map(|&turn| (name_of(turn), turn.permutation())).unzip()
            }
            Description::Pieces(pieces) => (pieces.names.clone(), pieces.moves.clone()),
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::cube::puzzles::pieces::tests::{coins, picture, plain_levels};

    pub fn pieces_in(puzzle: Puzzle) -> Pieces {
        match puzzle.0 {
            Description::Pieces(pieces) => *pieces,
            Description::Edges(_) => unreachable!(),
        }
    }

    pub fn pieces_of(definition: &Definition, names: &[&str]) -> Pieces {
        pieces_in(Puzzle::new(definition, Metric::Face, names).unwrap())
    }

    #[test]
    fn the_order_is_the_number_of_pictures() {
        let coins = coins([0, 1, 2]);
        for (names, count) in [(&[][..], 48), (&["L", "F"], 8), (&["L", "R"], 6)] {
            let pieces = pieces_of(&coins, names);
            let pictures = plain_levels(&pieces.moves, |turn| picture(&coins, turn));
            assert_eq!(pictures.concat().len(), count);
            assert_eq!(pieces.at_most(), count as u128);
        }
    }

    #[test]
    fn the_seeker_may_find_more_than_is_declared() {
        let coins = coins([0, 1, 2]);
        let pieces = pieces_of(&coins, &[]);
        assert_eq!(pieces.declared, [Permutation::default(), coins.find("y").unwrap()]);
        assert_eq!(pieces.found, pieces.declared);
        assert_eq!(pieces_of(&coins, &["L", "F"]).declared.len(), 1);

        let layers = pieces_of(&Definition::cube(), &["U", "D"]);
        let Pieces { definition, moves, turns, reach, palette, declared, .. } = &layers;
        let structure = Structure { definition, moves, turns, reach, palette };
        let actions = declared.iter().map(|by| structure.check(by).unwrap());
        assert_eq!(HashSet::from_iter(actions).len(), 4);
        assert_eq!(declared.len(), 16);
        assert_eq!(layers.found.len(), 8);
    }

    #[test]
    fn the_small_cube_is_held_only_with_its_own_moves() {
        let mut cube = Definition::pocket_cube();
        assert!(pieces_of(&cube, &["R", "U", "F"]).is_held);
        assert!(!pieces_of(&cube, &["R", "U"]).is_held);
        assert!(!pieces_in(Puzzle::directed(&cube, &["U", "R", "F"]).unwrap()).is_held);
        let both = &cube.find("U").unwrap() * &cube.find("R").unwrap();
        cube.add("X", Role::Move, both).unwrap();
        assert!(!pieces_of(&cube, &[]).is_held);
    }

    #[test]
    fn a_position_is_named_by_its_turn_or_by_its_slots() {
        for (kinds, name) in [([0, 1, 2], "(3,6)(4,5)"), ([0, 0, 2], "1 3+1 1+1")] {
            let pieces = pieces_of(&coins(kinds), &[]);
            assert_eq!(pieces.name(&pieces.palette.after(&pieces.moves[1])), name);
        }
    }
}
