//! The workers that share a run, one tile each. The first leads, and tells the others what is to be done next.

use crate::fault::{Fault, parse};
use crate::mailboxes::{self, Lane, Mailboxes};
use js_sys::SharedArrayBuffer;
use nurad_core::Decomposition;
use nurad_core::parallel::Communicator;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// Their shared memory, and the messages of a reduction, grow as the square of their number.
const MOST_WORKERS: usize = 16;

/// How many workers a problem can use of so many `cores`. One that is compared with an exact solution has one.
#[wasm_bindgen(js_name = workersFor)]
pub fn workers_for(text: &str, cores: usize) -> Result<usize, Fault> {
    let problem = parse(text)?;
    let most =
        if problem.exact.is_some() { 1 } else { Decomposition::useful_tiles(&problem).min(MOST_WORKERS) };
    Ok((1..=most.min(cores)).rfind(|&count| Decomposition::choose(&problem, count).is_ok()).unwrap_or(1))
}

/// The memory through which so many workers talk. The page must be cross-origin isolated.
#[wasm_bindgen(js_name = teamMemory)]
pub fn team_memory(size: usize) -> SharedArrayBuffer {
    mailboxes::memory(size)
}

/// One worker's place among them.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Team(Rc<Mailboxes>);

#[wasm_bindgen]
impl Team {
    /// `memory` is from `teamMemory(size)`, and `rank` counts from zero.
    #[wasm_bindgen(constructor)]
    pub fn new(memory: &SharedArrayBuffer, rank: usize, size: usize) -> Self {
        Self(Rc::new(Mailboxes::new(memory, rank, size)))
    }
}

impl Team {
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.size()).filter(|&rank| rank != self.rank())
    }

    pub(crate) fn leads(&self) -> bool {
        self.rank() == 0
    }

    /// The leader's next `order`, which only it gives.
    pub(crate) fn agree(&self, order: usize) -> usize {
        let mut message = [order as f64];
        match self.rank() {
            0 => self.others().for_each(|rank| self.0.send(Lane::Everyone, rank, &message)),
            _ => self.0.receive(Lane::Everyone, 0, &mut message),
        }
        message[0] as usize
    }

    /// Gives the leader every worker's `values`, in order of rank.
    pub(crate) fn gather(&self, values: Vec<f64>) -> Vec<Vec<f64>> {
        if self.rank() > 0 {
            self.send(0, &[values.len() as f64]);
            self.send(0, &values);
            return Vec::new();
        }
        let theirs = self.others().map(|rank| {
            let mut length = [0.0];
            self.receive(rank, &mut length);
            let mut values = vec![0.0; length[0] as usize];
            self.receive(rank, &mut values);
            values
        });
        [values].into_iter().chain(theirs).collect()
    }

    /// Integers travel as the doubles that have their bits. Nothing on the way takes them for numbers.
    fn reduce(&self, values: &mut [i64], combine: impl Fn(i64, i64) -> i64) {
        let mut message: Vec<f64> = values.iter().map(|&value| f64::from_bits(value as u64)).collect();
        self.others().for_each(|rank| self.0.send(Lane::Everyone, rank, &message));
        for rank in self.others() {
            self.0.receive(Lane::Everyone, rank, &mut message);
            values
                .iter_mut()
                .zip(&message)
                .for_each(|(own, other)| *own = combine(*own, other.to_bits() as i64));
        }
    }
}

impl Communicator for Team {
    fn rank(&self) -> usize {
        self.0.rank
    }

    fn size(&self) -> usize {
        self.0.size
    }

    fn send(&self, to: usize, data: &[f64]) {
        self.0.send(Lane::Pairs, to, data);
    }

    fn receive(&self, from: usize, data: &mut [f64]) {
        self.0.receive(Lane::Pairs, from, data);
    }

    fn sum(&self, values: &mut [i64]) {
        self.reduce(values, i64::wrapping_add);
    }

    fn max(&self, values: &mut [i64]) {
        self.reduce(values, i64::max);
    }
}
