// Tangled from book/cube/puzzles/plain/two_bits.md [532bf59dfd265509]
//! Breadth-first search with two bits for each picture.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::forms::{FormBench, Forms};
use super::numbering::{KindSubsets, NO_SUBSETS, Numbering};
use crate::cube::bryan::classes::Tally;
use crate::cube::floods::Flood;
use crate::cube::outcomes::{Colour, Picture};
use crate::cube::puzzles::spelling::letters::Neighbours;
use crate::cube::sweep::prefetch::prefetch;
use crate::cube::{Coset, Error};
use crate::tools::{Permutation, Resources};

const UNSEEN: u64 = 0b00;
const FRESH: u64 = 0b01;
const FRONT: u64 = 0b10;
const DONE: u64 = 0b11;

/// The pairs in a machine word, and the lower bit of each.
const PAIRS: u64 = 32;
const LOWER: u64 = 0x5555_5555_5555_5555;

/// The lower bits of the pairs that are in this state.
fn in_state(pairs: u64, state: u64) -> u64 {
    let same = !(pairs ^ (state * LOWER));
    same & same >> 1 & LOWER
}

pub(crate) struct TwoBits<'a> {
    forms: &'a Forms<'a>,
    numbering: &'a Numbering,
    /// The words of the moves, and of their inverses.
    forward: Vec<u8>,
    backward: Vec<u8>,
    pairs: Vec<AtomicU64>,
    tally: Tally,
    /// The number of classes in the last level.
    front: u64,
}

/// The machine words in a unit of work.
const STRETCH: usize = 1 << 12;

/// A thread's working space.
struct RankBench<'a> {
    /// The picture that is being visited.
    word: Vec<u8>,
    neighbours: Neighbours<'a>,
    forms: FormBench<'a>,
    subsets: KindSubsets,
    ranks: Vec<u64>,
}

impl<'a> TwoBits<'a> {
    pub fn memory(numbering: &Numbering) -> u64 {
        numbering.size / 4 + (1 << 20)
    }

    /// The puzzle must not be bandaged.
    pub fn new(forms: &'a Forms<'a>, numbering: &'a Numbering) -> Result<Self, Error> {
        let length =
            usize::try_from(numbering.size.div_ceil(PAIRS)).unwrap_or(usize::MAX);
        let mut pairs = Vec::new();
        pairs.try_reserve_exact(length).map_err(|_| Error::Allocation)?;
        pairs.resize_with(length, AtomicU64::default);
        let moves = &forms.pieces.moves;
        let inverses = Vec::from_iter(moves.iter().map(Permutation::inverse));
        let forward = forms.speller.words_of(moves);
        let backward = forms.speller.words_of(&inverses);
        let tally = Tally::default();
        let mut ball =
            Self { forms, numbering, forward, backward, pairs, tally, front: 1 };
        ball.restart();
        Ok(ball)
    }

    #[inline(always)]
    fn word_of(&self, rank: u64) -> &AtomicU64 {
        &self.pairs[(rank / PAIRS) as usize]
    }

    #[inline(always)]
    pub fn state(&self, rank: u64) -> u64 {
        self.word_of(rank).load(Relaxed) >> (rank % PAIRS * 2) & 0b11
    }

    /// Turns on some bits of a pair.
    #[inline(always)]
    fn raise(&self, rank: u64, bits: u64) {
        self.word_of(rank).fetch_or(bits << (rank % PAIRS * 2), Relaxed);
    }

    fn rank_of(&self, word: &[u8]) -> u64 {
        let mut subsets = NO_SUBSETS;
        self.numbering.rank(self.forms.speller, word, &mut subsets)
    }

    fn bench<'b>(&'b self, moves: &'b [u8]) -> RankBench<'b> {
        let speller = self.forms.speller;
        RankBench {
            word: vec![0; speller.width],
            neighbours: Neighbours::new(speller, moves),
            forms: FormBench::new(self.forms),
            subsets: NO_SUBSETS,
            ranks: Vec::new(),
        }
    }

    /// Adds up what `visit` says of each picture in a state. It finds the word on the bench.
    fn survey(
        &self,
        state: u64,
        moves: &[u8],
        stage: &str,
        resources: Resources,
        visit: impl Fn(&mut RankBench, u64) -> Tally + Sync,
    ) -> Tally {
        let starts = Vec::from_iter((0..self.pairs.len()).step_by(STRETCH));
        let work = |bench: &mut RankBench, &start: &usize| {
            self.survey_stretch(state, start, bench, &visit)
        };
        resources.run(stage, &starts, || self.bench(moves), work).into_iter().sum()
    }

    #[inline(always)]
    fn survey_stretch(
        &self,
        state: u64,
        start: usize,
        bench: &mut RankBench,
        visit: &impl Fn(&mut RankBench, u64) -> Tally,
    ) -> Tally {
        let mut tally = Tally::default();
        for (index, pairs) in self.pairs.iter().enumerate().skip(start).take(STRETCH) {
            let mut found = in_state(pairs.load(Relaxed), state);
            while found != 0 {
                let rank = PAIRS * index as u64 + u64::from(found.trailing_zeros() / 2);
                found &= found - 1;
                if rank < self.numbering.size && self.state(rank) == state {
                    self.numbering.unrank(self.forms.speller, rank, &mut bench.word);
                    tally = tally + visit(bench, rank);
                }
            }
        }
        tally
    }

    const FOUND: Tally = Tally { positions: 1, coincidences: 0 };

    /// Makes fresh every unseen neighbour of the word on the bench.
    fn push(&self, bench: &mut RankBench) -> Tally {
        let Forms { speller, pieces, .. } = self.forms;
        bench.ranks.clear();
        for next in bench.neighbours.of(&bench.word, &pieces.palette.solved) {
            let rank = self.numbering.rank(speller, next, &mut bench.subsets);
            prefetch(self.word_of(rank));
            bench.ranks.push(rank);
        }
        let mut tally = Tally::default();
        for &rank in &bench.ranks {
            if self.state(rank) == UNSEEN {
                self.raise(rank, FRESH);
                tally = Self::FOUND;
            }
        }
        tally
    }

    /// Makes the word on the bench fresh, if a move leads to it from the ball.
    fn pull(&self, bench: &mut RankBench, rank: u64) -> Tally {
        let Forms { speller, pieces, .. } = self.forms;
        for earlier in bench.neighbours.of(&bench.word, &pieces.palette.solved) {
            let earlier = self.numbering.rank(speller, earlier, &mut bench.subsets);
            if self.state(earlier) >= FRONT {
                self.raise(rank, FRESH);
                return Self::FOUND;
            }
        }
        Tally::default()
    }

    fn prefers_pulling(&self) -> bool {
        let moves = self.forms.pieces.moves.len() as u64;
        let unseen = self.numbering.size - self.tally.positions;
        unseen / 4 < self.front * moves / (moves + 4)
    }

    /// Makes fresh some member of each class of the next level, and says whether there is any.
    pub fn discover(&self, stage: &str, resources: Resources) -> bool {
        let found = if self.prefers_pulling() {
            let pull = |bench: &mut RankBench, rank| self.pull(bench, rank);
            self.survey(UNSEEN, &self.backward, stage, resources, pull)
        } else {
            let push = |bench: &mut RankBench, _| self.push(bench);
            self.survey(FRONT, &self.forward, stage, resources, push)
        };
        found.positions > 0
    }

    pub fn retire(&mut self) {
        for pairs in &mut self.pairs {
            let pairs = pairs.get_mut();
            *pairs |= in_state(*pairs, FRONT);
        }
    }

    /// Puts a pair in front, and says so, unless it is there already.
    #[inline(always)]
    fn claim(&self, rank: u64) -> bool {
        let shift = rank % PAIRS * 2;
        let to_front = |pairs: u64| {
            if pairs >> shift & 0b11 == FRONT {
                return None;
            }
            Some(pairs & !(0b11 << shift) | FRONT << shift)
        };
        self.word_of(rank).fetch_update(Relaxed, Relaxed, to_front).is_ok()
    }

    /// Settles the class of the word on the bench. Only the first to do so is given its tally.
    fn settle(&self, bench: &mut RankBench, rank: u64) -> Tally {
        let Forms { speller, order, .. } = self.forms;
        bench.ranks.clear();
        bench.ranks.push(rank);
        if *order > 1 {
            for image in bench.forms.images(&bench.word).skip(1) {
                bench.ranks.push(self.numbering.rank(
                    speller,
                    image,
                    &mut bench.subsets,
                ));
            }
        }
        let least = bench.ranks.iter().copied().fold(rank, u64::min);
        if !self.claim(least) {
            return Tally::default();
        }
        let mut fixing = 0;
        for &rank in &bench.ranks {
            if rank == least {
                fixing += 1;
            } else {
                self.raise(rank, DONE);
            }
        }
        self.forms.tally(fixing)
    }

    /// Settles every fresh picture, and gives the tally of the level.
    pub fn settle_all(&self, stage: &str, resources: Resources) -> Tally {
        let settle = |bench: &mut RankBench, rank| self.settle(bench, rank);
        self.survey(FRESH, &self.forward, stage, resources, settle)
    }
}

impl Flood for TwoBits<'_> {
    fn restart(&mut self) {
        self.pairs.fill_with(AtomicU64::default);
        self.raise(self.rank_of(&self.forms.solved()), FRONT);
        self.tally = self.forms.tally(self.forms.order);
        self.front = 1;
    }

    fn advance(&mut self, stage: &str, resources: Resources) -> Result<bool, Error> {
        if !self.discover(stage, resources) {
            return Ok(false);
        }
        self.retire();
        let level = self.settle_all(stage, resources);
        self.front = level.classes(self.forms.order);
        self.tally = self.tally + level;
        Ok(true)
    }

    fn tally(&self, _: Option<Coset>) -> Tally {
        self.tally
    }

    fn newest(&self) -> Vec<Picture> {
        let mut word = vec![0; self.forms.speller.width];
        let mut bench = FormBench::new(self.forms);
        let mut pictures = Vec::new();
        for rank in (0..self.numbering.size).filter(|&rank| self.state(rank) == FRONT) {
            self.numbering.unrank(self.forms.speller, rank, &mut word);
            pictures.extend(bench.class(&word));
        }
        pictures
    }

    fn holds(&self, picture: &[Colour]) -> bool {
        self.state(self.rank_of(&self.forms.speller.word(picture))) != UNSEEN
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::{check_flood, samples};
    use super::*;
    use crate::cube::Role;
    use crate::cube::puzzles::pieces::tests::single_stickers;
    use crate::cube::puzzles::puzzle::Pieces;
    use crate::cube::puzzles::puzzle::tests::pieces_of;
    use crate::cube::puzzles::spelling::letters::Speller;

    fn with_ball(pieces: &Pieces, task: impl FnOnce(&mut TwoBits)) {
        let speller = Speller::new(&pieces.definition, true);
        let forms = Forms::new(pieces, &speller, &pieces.found);
        let numbering = Numbering::new(pieces).unwrap();
        task(&mut TwoBits::new(&forms, &numbering).unwrap());
    }

    fn ranks(ball: &TwoBits, state: u64) -> Vec<u64> {
        (0..ball.numbering.size).filter(|&rank| ball.state(rank) == state).collect()
    }

    #[test]
    fn the_coins_take_the_step_that_we_worked() {
        let resources = Resources::default();
        with_ball(&samples()[0], |ball| {
            ball.advance("", resources).unwrap();
            assert_eq!(ranks(ball, FRONT), [2, 14]);
            ball.discover("", resources);
            assert_eq!(ranks(ball, FRESH), [10, 12, 18, 30]);
            ball.retire();
            ball.settle_all("", resources);
            assert_eq!(ranks(ball, FRONT), [10, 12, 30]);
            assert_eq!(ranks(ball, DONE), [0, 2, 14, 17, 18, 19, 35]);
        });
    }

    #[test]
    fn pushes_and_pulls_find_the_whole_ball() {
        let resources = Resources::default();
        for pieces in &samples() {
            with_ball(pieces, |ball| check_flood(ball, pieces, resources));
        }
        with_ball(&samples()[0], |ball| {
            for distance in 1..=7 {
                assert_eq!(ball.prefers_pulling(), distance >= 6);
                ball.advance("", resources).unwrap();
            }
        });
    }

    fn settle_everything(ball: &TwoBits) -> Tally {
        let mut bench = ball.bench(&ball.forward);
        let mut tally = Tally::default();
        for rank in 1..ball.numbering.size {
            ball.numbering.unrank(ball.forms.speller, rank, &mut bench.word);
            tally = tally + ball.settle(&mut bench, rank);
        }
        tally
    }

    #[test]
    fn only_one_thread_counts_a_class() {
        with_ball(&samples()[0], |ball| {
            let tally: Tally = std::thread::scope(|scope| {
                let threads = [(); 4].map(|()| scope.spawn(|| settle_everything(ball)));
                threads.into_iter().map(|thread| thread.join().unwrap()).sum()
            });
            assert_eq!(tally.positions, 47);
            assert_eq!(tally.classes(2), 27);
            assert_eq!(ranks(ball, FRONT).len(), 28);
        });
    }

    #[test]
    fn an_array_that_the_system_refuses_is_an_error() {
        let mut wheel = single_stickers(20);
        let sources = Vec::from_iter((1..=20).map(|slot| (slot % 20, 0)));
        wheel.add("W", Role::Move, wheel.turn(&sources).unwrap()).unwrap();
        let pieces = pieces_of(&wheel, &[]);
        let speller = Speller::new(&wheel, true);
        let forms = Forms::new(&pieces, &speller, &pieces.found);
        let numbering = Numbering::new(&pieces).unwrap();
        assert_eq!(TwoBits::new(&forms, &numbering).err(), Some(Error::Allocation));
    }
}
