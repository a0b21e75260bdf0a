//! First derivatives, forwards.

use super::rows::{sum_rows, Base};
use super::subsystem::{Slot, Subsystem};
use super::Steps;
use crate::host::worked;
use crate::quad::{add_scaled, flat_mut, Quad};
use std::ops::Range;

/// The base, plus `factor` times a weighted sum of blocks that lie `apart`.
fn sum_blocks(into: &mut [Quad], base: Base, factor: f64, weights: &[f64], blocks: &[Quad], apart: usize) {
    sum_rows(into, base, weights.iter().enumerate().map(|(i, weight)| (factor * weight, i * apart)), blocks);
}

impl Subsystem {
    /// Differentiates step `n`, and forgets any after it.
    pub(super) fn step(&mut self, steps: &Steps, n: usize) {
        let block = self.block();
        if self.values.is_empty() {
            self.values.resize(block, Quad::ZERO);
            for k in 0..self.states {
                flat_mut(&mut self.values)[k * 4 * self.stride + self.ends[k].0] = 1.0;
            }
        }
        if self.values.len() < (n + 2) * block {
            self.values.resize((n + 2) * block, Quad::ZERO);
        }
        if let Some(slot) = self.slots.get_mut(n % steps.slots) {
            slot.done = 0;
        }
        let slot = self.stages(steps, n, steps.needed);
        let (start, end) = self.values[n * block..].split_at_mut(block);
        let (h, weights) = (steps.spans[n].1, &steps.b[..steps.needed]);
        sum_blocks(&mut end[..block], Base::Row(start), h, weights, &self.slots[slot].rates, block);
    }

    pub(super) fn combine(
        &mut self,
        steps: &Steps,
        n: usize,
        share: f64,
        given: &[f64],
        answer: &mut Vec<f64>,
    ) {
        let (weights, states) = given.split_at(steps.b.len());
        let slot = self.stages(steps, n, weights.len());
        let mut sum = vec![Quad::ZERO; self.stride];
        for row in states.iter().map(|&state| state as usize * self.stride) {
            sum.iter_mut().zip(&self.at_knot(n)[row..]).for_each(|(sum, &value)| *sum = value * share);
            sum_blocks(&mut sum, Base::Kept, 1.0, weights, &self.slots[slot].rates[row..], self.block());
            self.report(&sum, answer);
        }
    }

    /// Differentiates the first `count` stages of step `n`, unless that is done, and returns their slot.
    pub(super) fn stages(&mut self, steps: &Steps, n: usize, count: usize) -> usize {
        let index = n % steps.slots;
        while self.slots.len() <= index {
            let room = |rows: usize| vec![Quad::ZERO; steps.b.len() * rows * self.stride];
            let (points, rates) = (room(self.states), room(self.outputs.len()));
            self.slots.push(Slot { step: n, done: 0, points, rates });
        }
        let mut slot = std::mem::take(&mut self.slots[index]);
        if slot.step != n {
            (slot.step, slot.done) = (n, 0);
        }
        while slot.done < count {
            self.next_stage(steps, &mut slot);
        }
        self.slots[index] = slot;
        index
    }

    fn next_stage(&mut self, steps: &Steps, slot: &mut Slot) {
        let (n, i, h) = (slot.step, slot.done, steps.spans[slot.step].1);
        let (point_block, block) = (self.states * self.stride, self.block());
        worked(block);
        let (entries, place) = (steps.jacobian_at(n, i), steps.place(n, i));
        let point = &mut slot.points[i * point_block..][..point_block];
        let (earlier, rate) = slot.rates.split_at_mut(i * block);
        sum_blocks(point, Base::Row(self.at_knot(n)), h, &steps.a[i], earlier, block);
        self.apply_jacobian(0..self.states, entries, place, point, rate);
        if steps.diagonal != 0.0 {
            self.band.set(&self.jacobian, entries, h * steps.diagonal, false);
            self.band.divide(&mut rate[..point_block], self.stride);
            add_scaled(point, h * steps.diagonal, rate);
        }
        self.apply_jacobian(self.states..self.outputs.len(), entries, place, point, rate);
        slot.done += 1;
    }

    /// Sets some rows of the rates' sensitivity, from that of the states.
    fn apply_jacobian(
        &self,
        rows: Range<usize>,
        entries: &[f64],
        place: f64,
        point: &[Quad],
        rate: &mut [Quad],
    ) {
        let stride = self.stride;
        for row in rows {
            let into = &mut rate[row * stride..][..stride];
            self.multiply_row(into, self.jacobian.row(row), |entry| entries[entry.index], place, point);
        }
    }
}
