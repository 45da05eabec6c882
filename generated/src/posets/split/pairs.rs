// Tangled from book/posets/split/pairs.md [64e0a43905020bc7]
//! The sum over pairs of shapes.

use std::cmp::Reverse;

use num_bigint::BigUint;

use super::queue::{Queued, Side, TicketRule};
use super::shapes::Shape;
use super::terms::lattice::Lattice;
use super::terms::trays::{Reckoning, Trays};
use crate::posets::orders::Poset;
use crate::tools::{OutOfMemory, Resources, Sums, Units};

/// A unit: a couple, and the side whose couples are its guests.
pub(crate) struct Host<'a> {
    pub own: &'a Queued,
    other: &'a Side,
}

impl<'a> Host<'a> {
    pub fn guests(&self) -> &'a [Queued] {
        self.other.up_to(&self.own.ticket)
    }

    /// How many of the guests stand also for the pair in the other order.
    /// If the sizes are equal, the last guest is the host's own couple.
    pub fn doubled(&self) -> usize {
        let are_equal = self.other.size == self.own.ticket.first.size;
        if are_equal { self.guests().len() - 1 } else { 0 }
    }

    /// The members of the host's couple.
    pub fn orders(&self) -> Vec<Poset> {
        let first = self.own.couple.first.order;
        [first, first.dual()][..self.own.couple.members].to_vec()
    }

    fn sum(&self, trays: &mut Trays) -> BigUint {
        let lattices: &[Lattice] =
            &Vec::from_iter(self.orders().iter().map(Lattice::new));
        let taken = self.guests().len();
        let mut sum = 0;
        if self.other.size == 0 {
            sum = (taken * lattices.len()) as u128;
        }
        for (circuit, whole) in &self.other.circuits {
            let polynomial = &whole.up_to(taken as u32, self.doubled() as u32);
            sum += trays.sum(Reckoning { circuit, polynomial, lattices });
        }
        BigUint::from(sum) * self.own.couple.first.weight
    }
}

pub(crate) fn sides(
    lower: usize,
    upper: usize,
    rule: TicketRule,
    resources: Resources,
) -> Result<Vec<Side>, OutOfMemory> {
    let mut sides = vec![Side::new(lower, rule, resources)?];
    if upper != lower {
        sides.push(Side::new(upper, rule, resources)?);
    }
    for side in &sides {
        let weights: u64 = side.queue.iter().map(|queued| queued.couple.weight()).sum();
        assert!(
            weights.ilog2() as usize + lower * upper < 126,
            "a unit's sum would not fit"
        );
    }
    Ok(sides)
}

pub(crate) fn hosts(sides: &[Side]) -> Vec<Host<'_>> {
    let mut hosts = Vec::new();
    for (side, other) in sides.iter().zip(sides.iter().rev()) {
        hosts.extend(side.queue.iter().map(|own| Host { own, other }));
    }
    hosts.sort_by_key(|host| Reverse(&host.own.ticket));
    hosts
}

pub(crate) struct Lattices<'a> {
    pub hosts: Vec<Host<'a>>,
    /// The most placings to be evaluated at a time.
    pub widest: usize,
}

impl Units for Lattices<'_> {
    type Scratch = Trays;

    fn count(&self) -> usize {
        self.hosts.len()
    }

    fn label(&self, unit: usize) -> Vec<u64> {
        let host = &self.hosts[unit];
        let order = &host.own.couple.first.order;
        let masks = order.below[..order.size].iter().map(|&mask| mask.into());
        let shapes = host.guests().last().map_or(0, |guest| guest.shapes);
        masks.chain([shapes as u64]).collect()
    }

    fn scratch(&self) -> Trays {
        Trays::new(self.widest)
    }

    fn work(&self, trays: &mut Trays, unit: usize) -> Sums {
        Sums(vec![self.hosts[unit].sum(trays)])
    }
}

pub(crate) fn memory(sides: &[Side]) -> u64 {
    let mut shapes = 0;
    let mut circuits = Vec::new();
    let mut copy = 0;
    for (side, other) in sides.iter().zip(sides.iter().rev()) {
        shapes += side.queue.last().map_or(0, |queued| queued.shapes);
        for (circuit, polynomial) in &side.circuits {
            let earliest = side.queue[polynomial.first_ordinal()].ticket;
            let hosts = other.queue.iter().filter(|host| host.ticket >= earliest);
            let sets = hosts.map(|host| host.couple.down_sets).max();
            circuits.extend(sets.map(|sets| (circuit, sets)));
            copy = copy.max(polynomial.memory());
        }
    }
    let one_thread = Trays::memory(&circuits) + copy;
    (shapes * Shape::BYTES + rayon::current_num_threads() * one_thread) as u64
}

#[cfg(test)]
pub(crate) mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::posets::orders::MOST;
    use crate::posets::orders::tests::{from_masks, kite};
    use crate::posets::split::halves::term_by_trial;
    use crate::posets::split::queue::by_ease;
    use crate::posets::split::shapes::canonical;
    use crate::posets::split::shapes::tests::shapes_on;

    pub fn quick_sides(lower: usize, upper: usize) -> Vec<Side> {
        sides(lower, upper, by_ease, Resources::default()).unwrap()
    }

    fn class(p: Poset, q: Poset) -> [Poset; 2] {
        let [p_dual, q_dual] = [p, q].map(|order| canonical(&order.dual()));
        [p, q].min([q, p]).min([p_dual, q_dual]).min([q_dual, p_dual])
    }

    fn check_classes(lower: usize, upper: usize) {
        let mut wanted = BTreeMap::new();
        for (p, q) in itertools::iproduct!(shapes_on(lower), shapes_on(upper)) {
            *wanted.entry(class(p.order, q.order)).or_insert(0) += 1;
        }
        let mut counted = BTreeMap::new();
        for host in hosts(&quick_sides(lower, upper)) {
            for (ordinal, guest) in host.guests().iter().enumerate() {
                let times = guest.couple.members << u32::from(ordinal < host.doubled());
                for order in host.orders() {
                    let class = class(canonical(&order), guest.couple.first.order);
                    *counted.entry(class).or_insert(0) += times;
                }
            }
        }
        assert!(counted == wanted, "{lower}+{upper}");
    }

    #[test]
    fn each_class_of_pairs_is_counted_as_often_as_it_occurs() {
        for lower in 0..=5 {
            for upper in 0..=6 {
                check_classes(lower, upper);
            }
        }
    }

    #[test]
    fn no_term_exceeds_that_of_unrelated_points() {
        for (p, q) in itertools::iproduct!(shapes_on(3), shapes_on(4)) {
            assert!(term_by_trial(&p.order, &q.order) <= 1 << 12);
        }
        assert_eq!(term_by_trial(&from_masks(&[0; 3]), &from_masks(&[0; 4])), 1 << 12);
        let orders_on_ten: u128 = 6_855_780_268;
        assert!(orders_on_ten.checked_mul(4 << (MOST * (MOST - 1))).is_some());
    }

    #[test]
    fn the_units_for_six_points_are_as_worked() {
        let sides = quick_sides(3, 3);
        let mut trays = Trays::new(64);
        let yields: Vec<_> =
            hosts(&sides).iter().map(|host| host.sum(&mut trays)).collect();
        assert_eq!(yields, [508u32, 1536, 2268, 512].map(BigUint::from));
    }

    #[test]
    fn the_unit_of_the_kite_is_as_worked() {
        let sides = quick_sides(2, 5);
        let couple = [kite(), kite().dual()].map(|order| canonical(&order));
        let mut hosts = hosts(&sides);
        hosts.retain(|host| couple.contains(&host.own.couple.first.order));
        assert_eq!(hosts.len(), 1);
        assert_eq!(hosts[0].sum(&mut Trays::new(64)), BigUint::from(1210u32));
    }

    pub fn checksum(lower: usize, upper: usize, rule: TicketRule) -> u32 {
        let sides = sides(lower, upper, rule, Resources::default()).unwrap();
        let units = Lattices { hosts: hosts(&sides), widest: 64 };
        let mut bytes = format!("posets {lower}+{upper}").into_bytes();
        for number in (0..units.count()).flat_map(|unit| units.label(unit)) {
            bytes.extend(number.to_le_bytes());
        }
        crc32fast::hash(&bytes)
    }

    #[test]
    fn the_units_keep_their_labels_and_their_order() {
        assert_eq!(
            [6, 7].map(|lower| checksum(lower, 7, by_ease)),
            [0x8948_7688, 0xdf3f_df35]
        );
    }
}
