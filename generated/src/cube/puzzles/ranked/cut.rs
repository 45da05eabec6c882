// Tangled from book/cube/puzzles/ranked/cut.md [b8b7c206610f8b39]
//! Choosing the blocks, the strips and the symmetries together.

use std::cmp::Reverse;

use super::points::MovingPoints;
use super::strips::WIDEST;
use crate::cube::puzzles::puzzle::Pieces;
use crate::cube::puzzles::spelling::digits::{Band, Digit, bands};
use crate::tools::{Permutation, StabiliserChain};

/// The subgroup of the last few rungs of a chain.
#[derive(Clone)]
pub(crate) struct ChainTail {
    pub rungs: usize,
    pub order: usize,
    /// Whether each symmetry normalises it.
    kept_by: Vec<bool>,
}

fn kept_by(moved: &[bool], symmetries: &[Permutation]) -> Vec<bool> {
    let keeps = |by: &Permutation| {
        (0..moved.len()).all(|point| moved[point] == moved[by.apply(point)])
    };
    symmetries.iter().map(keeps).collect()
}

pub(super) const MOST_BITS: usize = 1 << 13;

fn tails(
    chain: &StabiliserChain,
    points: usize,
    symmetries: &[Permutation],
) -> Vec<ChainTail> {
    let mut moved = vec![false; points];
    let mut order = 1;
    let mut tails =
        vec![ChainTail { rungs: 0, order, kept_by: kept_by(&moved, symmetries) }];
    for (rungs, (_, ways_back)) in (1..).zip(chain.levels().rev()) {
        order *= ways_back.len();
        if order > MOST_BITS {
            break;
        }
        for (point, moved) in moved.iter_mut().enumerate() {
            *moved |= ways_back.values().any(|member| member.apply(point) != point);
        }
        tails.push(ChainTail { rungs, order, kept_by: kept_by(&moved, symmetries) });
    }
    tails
}

struct SizedBand {
    size: u64,
    band: Band,
}

/// The digits with the largest bands first, but never a fine one before its coarse one.
fn small_bands_last(pieces: &Pieces, group: &[Permutation]) -> Vec<Digit> {
    let mut sized = Vec::new();
    for [coarse, fine] in bands(pieces, group) {
        sized.push(SizedBand { size: coarse.answers.max(fine.answers), band: coarse });
        sized.push(SizedBand { size: fine.answers, band: fine });
    }
    sized.sort_by_key(|sized| Reverse(sized.size));
    let bands = sized.iter().map(|sized| &sized.band);
    bands.filter(|band| band.answers > 1).flat_map(Band::digits).collect()
}

#[derive(Clone)]
pub(crate) struct BlockCut<'a> {
    pub points: MovingPoints<'a>,
    pub chain: StabiliserChain,
    pub block: ChainTail,
    pub strip: ChainTail,
    /// What those that normalise both do to the points. The identity is first.
    pub symmetries: Vec<Permutation>,
    pub blocks: u64,
}

/// There must be fewer blocks than this.
pub(super) const TOO_MANY_BLOCKS: u64 = 1 << 31;

fn keeping_both(
    block: &ChainTail,
    strip: &ChainTail,
    symmetries: &[Permutation],
) -> Vec<Permutation> {
    let mut keeping = Vec::new();
    for (index, by) in symmetries.iter().enumerate() {
        if block.kept_by[index] && strip.kept_by[index] {
            keeping.push(by.clone());
        }
    }
    if keeping.len() > u8::MAX.into() {
        keeping.truncate(1);
    }
    keeping
}

impl<'a> BlockCut<'a> {
    /// Every cut of the chain whose base follows the orbits of `group`.
    pub fn along(
        pieces: &'a Pieces,
        group: &[Permutation],
        symmetries: &[Permutation],
    ) -> Option<Vec<Self>> {
        let points = MovingPoints::new(pieces, &small_bands_last(pieces, group))?;
        let turns = pieces.turns.iter().map(|&turn| points.lift(&pieces.moves[turn]));
        let chain = StabiliserChain::new(&Vec::from_iter(turns)).ok()?;
        let positions = u64::try_from(chain.order()).ok()?;
        let symmetries = Vec::from_iter(symmetries.iter().map(|by| points.lift(by)));
        let tails = tails(&chain, points.len(), &symmetries);
        let mut cuts = Vec::new();
        for block in &tails {
            let widest = block.order.min(WIDEST);
            for strip in tails.iter().filter(|strip| strip.order <= widest) {
                cuts.push(Self {
                    points: points.clone(),
                    chain: chain.clone(),
                    block: block.clone(),
                    strip: strip.clone(),
                    symmetries: keeping_both(block, strip, &symmetries),
                    blocks: positions / block.order as u64,
                });
            }
        }
        cuts.retain(|cut| cut.blocks < TOO_MANY_BLOCKS);
        Some(cuts)
    }

    /// The fewest blocks that can be kept.
    pub fn kept(&self) -> u64 {
        self.blocks.div_ceil(self.symmetries.len() as u64)
    }

    pub fn strips(&self) -> usize {
        self.block.order / self.strip.order
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::cube::puzzles::pieces::tests::{coins, single_stickers};
    use crate::cube::puzzles::puzzle::tests::{pieces_in, pieces_of};
    use crate::cube::puzzles::ranked::points::table;
    use crate::cube::puzzles::ranked::ranks::Ranks;
    use crate::cube::puzzles::symmetries::conjugate;
    use crate::cube::{Definition, Puzzle, Role};

    pub fn three_coins() -> Pieces {
        pieces_of(&coins([0, 1, 2]), &[])
    }

    pub fn coin_cut(pieces: &Pieces) -> BlockCut<'_> {
        let is_ours = |cut: &BlockCut| cut.block.order == 8 && cut.strip.order == 2;
        let cuts = BlockCut::along(pieces, &pieces.found, &pieces.found).unwrap();
        cuts.into_iter().find(is_ours).unwrap()
    }

    /// What the member with this rank does to the stickers.
    pub fn member(cut: &BlockCut, ranks: &Ranks, rank: u64) -> Permutation {
        let mut images = table(&Permutation::default());
        ranks.apply(rank, &mut images[..cut.points.len()]);
        cut.points.lower(&images)
    }

    pub fn every_cut<'a>(
        pieces: &'a Pieces,
        symmetries: &[Permutation],
    ) -> Vec<BlockCut<'a>> {
        let along = |group| BlockCut::along(pieces, group, symmetries).unwrap();
        [along(symmetries), along(&symmetries[..1])].concat()
    }

    pub fn five_counters() -> Definition {
        let mut counters = single_stickers(5);
        for first in 0..5 {
            let mut images = Vec::from_iter(0..5);
            for step in 0..4 {
                images[(first + step) % 5] = (first + (step + 1) % 4) % 5;
            }
            let turn = Permutation::from_images(images).unwrap();
            counters.add(&first.to_string(), Role::Move, turn).unwrap();
        }
        counters
    }

    pub fn directed(definition: &Definition, names: &[&str]) -> Pieces {
        pieces_in(Puzzle::directed(definition, names).unwrap())
    }

    fn check_tail(cut: &BlockCut, pieces: &Pieces) {
        let ranks = Ranks::new(&cut.chain);
        let size = cut.block.order;
        let all = (0..cut.blocks * size as u64).map(|rank| member(cut, &ranks, rank));
        let all = Vec::from_iter(all);
        for block in all.chunks(size) {
            assert!(all.iter().zip(block).all(|(nu, sigma)| nu * &block[0] == *sigma));
        }
        let tail: HashSet<&Permutation> = all[..size].iter().collect();
        for (by, &is_kept) in pieces.found.iter().zip(&cut.block.kept_by) {
            assert_eq!(
                tail.iter().all(|nu| tail.contains(&conjugate(nu, by))),
                is_kept
            );
        }
    }

    #[test]
    fn blocks_are_cosets_and_moved_points_tell_who_keeps_them() {
        for pieces in [three_coins(), pieces_of(&five_counters(), &[])] {
            let cuts = every_cut(&pieces, &pieces.found);
            for cut in cuts.iter().filter(|cut| cut.strip.order == 1) {
                check_tail(cut, &pieces);
            }
        }
    }

    #[test]
    fn the_order_of_the_points_decides_which_strips_y_keeps() {
        let pieces = three_coins();
        let strips_with_y = |group: &[Permutation]| -> Vec<usize> {
            let mut cuts = BlockCut::along(&pieces, group, &pieces.found).unwrap();
            assert_eq!(cuts.len(), 21);
            cuts.retain(|cut| cut.blocks == 1 && cut.symmetries.len() == 2);
            cuts.iter().map(|cut| cut.strip.order).collect()
        };
        assert_eq!(strips_with_y(&pieces.found), [1, 2, 8, 48]);
        assert_eq!(strips_with_y(&pieces.found[..1]), [1, 8, 48]);
    }
}
