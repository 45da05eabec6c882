// Tangled from book/cube/checks.md [f88f278586d6f337]
//! The engines against plain searches, and against each other.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::ControlFlow;

use proptest::prelude::*;

use super::edges::geometry::Edges;
use super::edges::geometry::tests::{breadth_first, plain_levels};
use super::edges::words::Word;
use super::edges::words::tests::word;
use super::puzzles::puzzle::Description;
use super::puzzles::puzzle::tests::pieces_in;
use super::puzzles::symmetries::conjugate;
use super::{
    Coset, Definition, Engine, Metric, Puzzle, Role, Row, Search, Slot, Tactic,
};
use crate::tools::{Permutation, Resources};

fn rows(search: Search) -> Vec<Row> {
    let mut rows = Vec::new();
    let report = |row| {
        rows.push(row);
        ControlFlow::Continue(())
    };
    search.run(Resources::default(), report).unwrap();
    rows
}

fn sizes(search: Search) -> Vec<u64> {
    rows(search).iter().map(|row| row.positions).collect()
}

fn plain_row(edges: &Edges, distance: usize, level: &[Word]) -> Row {
    let least =
        |word: &&Word| edges.symmetries.iter().all(|&by| **word <= word.conjugate(by));
    let classes = level.iter().filter(least).count() as u64;
    Row { distance, positions: level.len() as u64, classes: Some(classes) }
}

fn small_groups() -> [Edges; 4] {
    let named = |metric, names: &[&str]| Edges::with(metric, names).unwrap();
    let face = named(Metric::Quarter, &["U"]).moves[0];
    let slice = word("opnmefghijkl");
    [
        named(Metric::Face, &["U", "R"]),
        named(Metric::Quarter, &["F", "R"]),
        named(Metric::Face, &["U2", "D2", "R2", "L2", "F2", "B2"]),
        Edges::generated_by(vec![face, slice]),
    ]
}

fn variations(search: Search, diameter: usize) -> Vec<Search> {
    let blocks = search.engine(Engine::Blocks);
    let stored = search.engine(Engine::Products);
    let products = stored.depth(diameter);
    let mut searches = vec![blocks, blocks.without(Tactic::Vectors), stored];
    searches.extend([3, 4, 5, 7, 10].map(|letters| products.coset_letters(letters)));
    let tactics = [
        Tactic::Alphabets,
        Tactic::Tower,
        Tactic::Algorithm3,
        Tactic::Algorithm2,
        Tactic::Symmetry,
    ];
    searches.extend(tactics.map(|tactic| products.without(tactic)));
    searches
}

#[test]
fn both_engines_agree_with_a_plain_search() {
    for edges in small_groups() {
        let mut levels = plain_levels(&edges, 100);
        levels.retain(|level| !level.is_empty());
        assert_eq!(levels.concat().len() as u64, edges.positions);
        let diameter = levels.len() - 1;
        let row = |distance: usize| plain_row(&edges, distance, &levels[distance]);
        let plain: Vec<Row> = (0..=diameter).map(row).collect();
        let puzzle = Puzzle(Description::Edges(edges));
        let search = Search::new(&puzzle);
        for variation in variations(search, diameter) {
            assert_eq!(rows(variation), plain, "{variation:?}");
        }
        let (_, antipodes) = search.antipodes(Resources::default()).unwrap();
        let farthest =
            BTreeSet::from_iter(levels[diameter].iter().map(Word::to_string));
        assert!(farthest.iter().eq(&antipodes));
        check_one_coset(search, &levels, &antipodes[0][..5]);
    }
}

fn check_one_coset(search: Search, levels: &[Vec<Word>], prefix: &str) {
    let inside = |word: &&Word| word.to_string().starts_with(prefix);
    let count = |level: &Vec<Word>| level.iter().filter(inside).count() as u64;
    let plain: Vec<u64> = levels.iter().map(count).collect();
    let search = search.coset(prefix.parse().unwrap());
    assert_eq!(sizes(search.engine(Engine::Blocks)), plain);
    assert_eq!(sizes(search.engine(Engine::Products).depth(levels.len() - 1)), plain);
}

#[test]
fn the_tower_drops_nothing_that_is_new() {
    let words = [
        "abcdefhijklg",
        "abcdefhgijkl",
        "abcdefstijkl",
        "abcdefgihkjl",
        "abcdefuhgjwl",
        "abcdeflkjihg",
    ];
    let edges = Edges::generated_by(words.map(word).to_vec());
    let puzzle = Puzzle(Description::Edges(edges));
    assert_eq!(puzzle.positions(), Some(Coset::size(6).into()));
    let diameter = rows(Search::new(&puzzle)).len() - 1;
    let search = Search::new(&puzzle).depth(diameter);
    for letters in [4, 6, 8] {
        let products = search.engine(Engine::Products).coset_letters(letters);
        assert_eq!(rows(products), rows(search));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Showing {
    kind: usize,
    twist: usize,
    period: usize,
}

fn showing(definition: &Definition, position: &Permutation) -> Vec<Showing> {
    let back = position.inverse();
    let mut shown = Vec::new();
    for ring in &definition.rings {
        let sticker = back.apply(ring.start);
        let home = definition.slot_of[sticker];
        let Slot { kind, twist, period, .. } = definition.slots[home];
        let twist = (twist + definition.rings[home].end - sticker) % period;
        shown.push(Showing { kind, twist, period });
    }
    shown
}

fn by_pictures(
    definition: &Definition,
    moves: &[Permutation],
) -> Vec<Vec<Permutation>> {
    let illegal = &definition.bandages.illegal;
    let look = |position: &Permutation| showing(definition, position);
    let is_legal = |position: &Permutation| {
        let shown = look(position);
        illegal.iter().all(|&(slot, kind)| shown[slot].kind != kind)
    };
    let neighbours = |from: &Permutation| {
        moves.iter().map(|turn| from * turn).filter(is_legal).collect()
    };
    breadth_first(Permutation::default(), usize::MAX, neighbours, look)
}

fn row_of(
    definition: &Definition,
    distance: usize,
    level: &[Permutation],
    symmetries: &[Permutation],
) -> Row {
    let all: HashSet<_> = level.iter().map(|turn| showing(definition, turn)).collect();
    let mut classes = 0;
    for position in level {
        let image = |by| showing(definition, &conjugate(position, by));
        let images: BTreeSet<_> = symmetries.iter().map(image).collect();
        assert!(images.iter().all(|image| all.contains(image)));
        classes += u64::from(images.first() == Some(&showing(definition, position)));
    }
    Row { distance, positions: level.len() as u64, classes: Some(classes) }
}

/// For each slot, its source and its twist, as `Definition::turn` takes them.
type Sources = Vec<(usize, usize)>;

fn turn() -> impl Strategy<Value = Sources> {
    let large = Just(vec![0, 1, 2, 3]).prop_shuffle();
    let small = Just(vec![4, 5]).prop_shuffle();
    let twists = prop::collection::vec(prop_oneof![Just(0), 0..6usize], 6);
    (large, small, twists).prop_map(|(large, small, twists)| {
        large.into_iter().chain(small).zip(twists).collect()
    })
}

fn six_slots(variety: usize) -> Vec<Slot> {
    let mut slots: Vec<_> = (0..6).map(|kind| Slot::new(3 - kind / 4, kind)).collect();
    match variety {
        1 => slots[1].kind = 0,
        2 => slots[..4].fill(Slot::new(3, 0)),
        3 => slots[..4].fill(Slot { period: 1, ..Slot::new(3, 0) }),
        4 => slots[1] = Slot { twist: 1, ..slots[0] },
        5 => slots[1] = Slot { period: 1, ..slots[0] },
        _ => {}
    }
    slots
}

fn random_definition(
    variety: usize,
    turns: &[Sources],
    motion: Option<Sources>,
) -> Definition {
    let mut definition = Definition::new(six_slots(variety)).unwrap();
    let motion = motion.map(|sources| definition.turn(&sources).unwrap());
    let copies = if motion.is_some() { 4 } else { 1 };
    let motion = motion.unwrap_or_default().power(9);
    for (index, sources) in turns.iter().enumerate() {
        let mut turn = definition.turn(sources).unwrap();
        for copy in 0..copies {
            definition
                .add(&format!("T{index}_{copy}"), Role::Move, turn.clone())
                .unwrap();
            turn = conjugate(&turn, &motion);
        }
    }
    if variety == 6 {
        definition.bandages.illegal.push((0, 1));
    }
    definition
}

fn check_against_pictures(puzzle: &Puzzle) {
    let pieces = pieces_in(puzzle.clone());
    let levels = by_pictures(&pieces.definition, &pieces.moves);
    let row = |distance: usize| {
        row_of(&pieces.definition, distance, &levels[distance], &pieces.found)
    };
    let expected: Vec<Row> = (0..levels.len()).map(row).collect();
    let search = Search::new(puzzle).classes();
    assert_eq!(rows(search), expected);
    let stored = search.engine(Engine::Products);
    let mut trials = vec![(stored, &expected[..])];
    if !puzzle.is_bandaged() {
        let depth =
            (1..levels.len()).take_while(|&depth| is_cheap(&levels, depth)).count();
        trials.push((search.engine(Engine::Blocks), &expected));
        trials.push((stored.depth(depth), &expected[..=depth]));
    }
    for (search, expected) in trials {
        assert_eq!(rows(search), expected);
        assert_eq!(
            rows(search.without(Tactic::Symmetry).without(Tactic::Vectors)),
            expected
        );
    }
    check_solutions(puzzle, &levels);
}

fn is_cheap(levels: &[Vec<Permutation>], depth: usize) -> bool {
    depth <= 10 && levels[depth / 2].len() * levels[depth.div_ceil(2)].len() < 1 << 20
}

fn check_solutions(puzzle: &Puzzle, levels: &[Vec<Permutation>]) {
    let pieces = pieces_in(puzzle.clone());
    let named: HashMap<_, _> =
        pieces.names.iter().map(String::as_str).zip(&pieces.moves).collect();
    let (distance, ways) = Search::new(puzzle).solutions(Resources::default()).unwrap();
    assert_eq!(distance, levels.len() - 1);
    let mut made = Vec::new();
    for way in &ways {
        let turns: Vec<_> = way.split_whitespace().map(|name| named[name]).collect();
        assert_eq!(turns.len(), distance);
        let position =
            turns.iter().fold(Permutation::default(), |done, &turn| &done * turn);
        made.push(showing(&pieces.definition, &position));
    }
    made.sort();
    let farthest =
        levels[distance].iter().map(|turn| showing(&pieces.definition, turn));
    assert!(made.into_iter().eq(BTreeSet::from_iter(farthest)));
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn random_puzzles_count_as_their_pictures_do(
        turns in prop::collection::vec(turn(), 1..3),
        motion in prop::option::of(turn()),
        variety in 0..10usize,
        metric in 0..3usize,
    ) {
        let definition = random_definition(variety, &turns, motion);
        let puzzle = match metric {
            0 => Puzzle::new(&definition, Metric::Face, &[""; 0]),
            1 => Puzzle::new(&definition, Metric::Quarter, &[""; 0]),
            _ => Puzzle::directed(&definition, &[""; 0]),
        };
        check_against_pictures(&puzzle.unwrap());
    }
}

#[test]
fn the_general_kernels_agree_with_the_blocks_of_the_edges() {
    let two_faces = &["U", "R"][..];
    let half_turns = &["U2", "D2", "R2", "L2", "F2", "B2"];
    for names in [two_faces, half_turns, &["U", "D", "R2", "L2"]] {
        let edges = Puzzle::edges_with(Metric::Face, names).unwrap();
        let expected = rows(Search::new(&edges));
        let definition = Definition::edge_permutations();
        let puzzle = Puzzle::new(&definition, Metric::Face, names).unwrap();
        let blocks = Search::new(&puzzle).engine(Engine::Blocks);
        let products = blocks.engine(Engine::Products).depth(expected.len() - 1);
        let portable = blocks.without(Tactic::Vectors);
        for search in [blocks, portable, products, products.without(Tactic::Symmetry)] {
            assert_eq!(rows(search), expected, "{names:?}");
        }
    }
}
