// Tangled from book/posets/split/queue.md [c7dbe85438d46492]
//! The order in which shapes supply their lattices.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::shapes::{Shape, canonical, shapes};
use super::terms::circuit::Circuit;
use super::terms::polynomial::{Guest, Polynomial};
use super::terms::prices::{Quote, compile};
use crate::posets::orders::Poset;
use crate::tools::{OutOfMemory, Resources};

#[derive(Clone, Copy)]
pub(crate) struct Couple {
    pub first: Shape,
    pub members: usize,
    pub down_sets: usize,
}

impl Couple {
    /// The couple of which this shape is the first member, if it is.
    fn of(first: Shape) -> Option<Self> {
        let dual = canonical(&first.order.dual());
        if dual < first.order {
            return None;
        }
        let members = if dual == first.order { 1 } else { 2 };
        Some(Self { first, members, down_sets: first.order.down_sets().len() })
    }

    /// The weights of its members, added up.
    pub fn weight(&self) -> u64 {
        self.first.weight * self.members as u64
    }
}

/// Tickets are compared by these three things, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket {
    pub pivots: usize,
    pub ease: Reverse<u64>,
    pub first: Poset,
}

pub(crate) type TicketRule = fn(&Couple, Quote) -> Ticket;

pub(crate) fn by_ease(couple: &Couple, quote: Quote) -> Ticket {
    let ways = (couple.down_sets as u128).pow(quote.pivots as u32 + 1);
    let ease = Reverse((1024.0 * ways as f64 / quote.price) as u64);
    Ticket { pivots: quote.pivots, ease, first: couple.first.order }
}

pub(crate) struct Queued {
    pub ticket: Ticket,
    pub couple: Couple,
    /// The number of shapes in this couple and in the earlier ones of its side.
    pub shapes: usize,
}

pub(crate) struct Side {
    pub size: usize,
    pub queue: Vec<Queued>,
    pub circuits: Vec<(Circuit, Polynomial)>,
}

impl Side {
    pub fn new(
        size: usize,
        rule: TicketRule,
        resources: Resources,
    ) -> Result<Self, OutOfMemory> {
        let couples: Vec<Couple> =
            shapes(size, resources)?.into_par_iter().filter_map(Couple::of).collect();
        let orders: Vec<Poset> =
            couples.iter().map(|couple| couple.first.order).collect();
        let (circuits, quotes) = match size {
            0 => (Vec::new(), vec![Quote { pivots: 0, price: 1.0 }]),
            _ => compile(&orders),
        };
        let ticket_of = |index: usize| (rule(&couples[index], quotes[index]), index);
        let mut tickets: Vec<_> =
            (0..couples.len()).into_par_iter().map(ticket_of).collect();
        tickets.par_sort_unstable();
        let mut queue = Vec::with_capacity(couples.len());
        let mut guests = vec![Guest { ordinal: 0, weight: 0 }; couples.len()];
        let mut shapes = 0;
        for (ordinal, (ticket, index)) in (0..).zip(tickets) {
            let couple = couples[index];
            shapes += couple.members;
            queue.push(Queued { ticket, couple, shapes });
            guests[index] = Guest { ordinal, weight: couple.weight() as u32 };
        }
        let with_polynomial = |circuit: Circuit| {
            let polynomial = Polynomial::new(&circuit, &guests);
            (circuit, polynomial)
        };
        let circuits = circuits.into_par_iter().map(with_polynomial).collect();
        Ok(Self { size, queue, circuits })
    }

    /// The couples whose tickets are not later than this one.
    pub fn up_to(&self, ticket: &Ticket) -> &[Queued] {
        &self.queue[..self.queue.partition_point(|other| other.ticket <= *ticket)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::posets::split::shapes::tests::shapes_on;

    #[test]
    fn each_shape_is_in_one_couple_with_its_weight_and_its_down_sets() {
        let queue = Side::new(6, by_ease, Resources::default()).unwrap().queue;
        assert!(queue.is_sorted_by(|a, b| a.ticket < b.ticket));
        let shapes = shapes_on(6);
        for shape in &shapes {
            let first = shape.order.min(canonical(&shape.order.dual()));
            let couple = queue
                .iter()
                .find(|queued| queued.ticket.first == first)
                .unwrap()
                .couple;
            assert_eq!(couple.first.weight, shape.weight);
            assert_eq!(couple.down_sets, shape.order.down_sets().len());
        }
        assert_eq!(queue.last().unwrap().shapes, shapes.len());
    }

    #[test]
    fn the_queue_on_three_points_is_as_shown() {
        let queue = Side::new(3, by_ease, Resources::default()).unwrap().queue;
        assert!(queue.iter().map(|queued| queued.couple.down_sets).eq([8, 6, 5, 4]));
        assert!(queue.iter().map(|queued| queued.couple.first.weight).eq([1, 3, 1, 1]));
    }
}
