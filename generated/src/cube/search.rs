// Tangled from book/cube/search.md [3f1e9d2caa66108d]
//! The public face of the engines.

use std::ops::ControlFlow;

use super::bryan::engine::{first_sizes, foresee};
use super::bryan::kernel::Bryan;
use super::edges::geometry::Edges;
use super::floods::{Flood, FloodTask, Reporter, antipodes, retrace};
use super::options::Search;
use super::outcomes::{Colour, Engine, Error, Picture, Row, Tactic};
use super::puzzles::puzzle::Description;
use super::sweep::engine::Sweeping;
use super::sweep::kernel::Blocks;
use super::sweep::shelves::Shelves;
use crate::tools::Resources;

const SLIVERS: u128 = 300;

/// The most levels that are guessed, however absurd the depth.
const FARTHEST_GUESS: usize = 1 << 16;

fn is_sliver(sizes: &[u64], depth: usize, positions: u128) -> bool {
    let foreseen = foresee(sizes, positions).nth(depth.min(FARTHEST_GUESS));
    foreseen.is_some_and(|size| u128::from(size) < positions / SLIVERS)
}

impl Search<'_> {
    /// Gives `report` a row for each distance from 0, until it breaks or the search ends.
    pub fn run(
        &self,
        resources: Resources,
        mut report: impl FnMut(Row) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.check_cosets()?;
        match &self.puzzle.0 {
            Description::Edges(edges) => {
                self.count_edges(edges, resources, &mut report)
            }
            Description::Pieces(pieces) => {
                let assembled = pieces.assembled();
                let pieces = match &assembled {
                    Some(assembled) if !resources.wants_first_units()? => assembled,
                    _ => pieces,
                };
                self.commission(pieces, resources, |commission| {
                    commission.count(&mut report)
                })
            }
        }
    }

    fn check_cosets(&self) -> Result<(), Error> {
        let by_letters = self.coset.is_some() || self.coset_letters.is_some();
        if self.coset_letters.is_some_and(|letters| !(2..=10).contains(&letters)) {
            Err(Error::CosetLetters)
        } else if by_letters && matches!(self.puzzle.0, Description::Pieces(_)) {
            Err(Error::OnlyEdges)
        } else {
            Ok(())
        }
    }

    /// `memory` is what the blocks would take.
    fn suitable_engine(
        &self,
        products: &Bryan,
        memory: u64,
        resources: Resources,
    ) -> Engine {
        let fits = resources.require(memory).is_ok();
        let is_shallow =
            |depth| is_sliver(&first_sizes(products), depth, self.puzzle.at_most());
        if fits && resources.dealer.is_none() && !self.depth.is_some_and(is_shallow) {
            Engine::Blocks
        } else {
            Engine::Products
        }
    }

    fn products_of<'b>(&self, edges: &'b Edges) -> Bryan<'b> {
        let letters = match self.coset {
            Some(coset) => coset.letters,
            None => self.coset_letters.unwrap_or(4),
        };
        Bryan { edges, letters, only: self.coset, tactics: self.tactics }
    }

    fn count_edges(
        &self,
        edges: &Edges,
        resources: Resources,
        report: Reporter,
    ) -> Result<(), Error> {
        let products = self.products_of(edges);
        let shelves = Shelves::new(edges);
        let alternates = edges.alternates();
        let memory = Blocks::memory(&shelves, alternates);
        let suitable = || self.suitable_engine(&products, memory, resources);
        if self.engine.unwrap_or_else(suitable) == Engine::Products {
            return self.by_products(&products, resources, report);
        }
        if resources.dealer.is_some() {
            return Err(Error::Indivisible("the block engine"));
        }
        let task: FloodTask =
            &mut |flood| self.flood(flood, resources, report).map(drop);
        self.with_shelves(edges, shelves, alternates, resources, task)
    }

    fn with_shelves(
        &self,
        edges: &Edges,
        shelves: Shelves,
        alternates: bool,
        resources: Resources,
        task: FloodTask,
    ) -> Result<(), Error> {
        resources.require(Blocks::memory(&shelves, alternates))?;
        let vectors = self.tactics.has(Tactic::Vectors);
        let kernel = Blocks::new(edges, shelves, alternates, vectors);
        task(&mut Sweeping::new(&kernel)?)
    }

    /// The greatest distance up to the depth, and the positions there, if they are at most a
    /// million: as words for the edges, as permutations of the stickers for any other group,
    /// and otherwise as lists of pieces. The names are sorted as strings. This takes no notice
    /// of a coset.
    pub fn antipodes(
        &self,
        resources: Resources,
    ) -> Result<(usize, Vec<String>), Error> {
        self.describe_farthest(resources, |_, pictures, _| {
            Ok(pictures.iter().map(|picture| self.puzzle.name(picture)).collect())
        })
    }

    /// The same positions as [`antipodes`](Self::antipodes), in the same order, each as a
    /// shortest sequence of moves that makes it from the solved one.
    pub fn solutions(
        &self,
        resources: Resources,
    ) -> Result<(usize, Vec<String>), Error> {
        let (names, moves) = self.puzzle.named_moves();
        let allows = |picture: &[Colour], turn: usize| self.may_lead_to(picture, turn);
        let spell = |way: &Vec<usize>| {
            Vec::from_iter(way.iter().map(|&turn| names[turn].as_str())).join(" ")
        };
        self.describe_farthest(resources, |flood, pictures, distance| {
            let ways = retrace(flood, pictures, distance, &moves, &allows, resources)?;
            Ok(ways.iter().map(spell).collect())
        })
    }

    fn may_lead_to(&self, picture: &[Colour], turn: usize) -> bool {
        let Description::Pieces(pieces) = &self.puzzle.0 else { return true };
        pieces.allows(turn, |slot| picture[pieces.definition.rings[slot].start].into())
    }

    /// `describe` is given the flood, the pictures of its last level, and their distance.
    fn describe_farthest(
        &self,
        resources: Resources,
        describe: impl Fn(&mut dyn Flood, Vec<Picture>, usize) -> Result<Vec<String>, Error>,
    ) -> Result<(usize, Vec<String>), Error> {
        let engine = self.engine.filter(|&engine| engine == Engine::Blocks);
        let search = Self { coset: None, classes: false, engine, ..*self };
        let mut distance = 0;
        let mut descriptions = Vec::new();
        search.with_any_flood(resources, &mut |flood| {
            let last =
                search.flood(flood, resources, &mut |_| ControlFlow::Continue(()))?;
            let mut pictures = antipodes(flood, last)?;
            pictures.sort_by_cached_key(|picture| self.puzzle.name(picture));
            distance = last.distance;
            descriptions = describe(flood, pictures, distance)?;
            Ok(())
        })?;
        Ok((distance, descriptions))
    }

    fn with_any_flood(
        &self,
        resources: Resources,
        task: FloodTask,
    ) -> Result<(), Error> {
        self.check_cosets()?;
        if resources.dealer.is_some() {
            return Err(Error::Indivisible("the block engine"));
        }
        match &self.puzzle.0 {
            Description::Edges(edges) => {
                self.with_shelves(edges, Shelves::new(edges), false, resources, task)
            }
            Description::Pieces(pieces) => {
                self.commission(pieces, resources, |commission| {
                    commission.with_flood(task)
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cube::puzzles::pieces::tests::coins;
    use crate::cube::{Definition, Metric, Puzzle};

    #[test]
    fn products_count_the_edges_to_depth_eight() {
        let puzzle = Puzzle::edges(Metric::Face);
        let Description::Edges(edges) = &puzzle.0 else { unreachable!() };
        let search = Search::new(&puzzle);
        let products = search.products_of(edges);
        let sizes = first_sizes(&products);
        assert_eq!(sizes, [1, 18, 243, 3240]);
        let millions =
            foresee(&sizes, puzzle.at_most()).skip(7).map(|size| size / 1_000_000);
        assert_eq!(Vec::from_iter(millions), [105, 1417, 19_013, 255_091, 705_358]);
        let resources = Resources::default().with_memory(1000);
        let choice =
            |search: Search, bytes| search.suitable_engine(&products, bytes, resources);
        assert_eq!(choice(search.depth(8), 1000), Engine::Products);
        assert_eq!(choice(search.depth(9), 1000), Engine::Blocks);
        assert_eq!(choice(search.depth(14), 1000), Engine::Blocks);
        assert_eq!(choice(search, 1001), Engine::Products);
    }

    #[test]
    fn every_flood_gives_the_antipodes_as_sorted_strings() {
        let puzzle_of =
            |definition| Puzzle::new(&definition, Metric::Face, &[""; 0]).unwrap();
        let resources = Resources::default();
        let coins = puzzle_of(coins([0, 1, 2]));
        let (distance, names) = Search::new(&coins).antipodes(resources).unwrap();
        assert_eq!(distance, 7);
        assert_eq!(names.len(), 1);
        let pancakes = puzzle_of(Definition::pancakes(6, true).unwrap());
        let search = Search::new(&pancakes).depth(2);
        let (_, names) = search.antipodes(resources).unwrap();
        assert_eq!(names.len(), 30);
        assert!(names.is_sorted());
        assert_eq!(search.engine(Engine::Blocks).antipodes(resources), Ok((2, names)));
    }
}
