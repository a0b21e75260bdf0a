//! First derivatives, forwards.

use super::Flow;
use crate::quad::{add_scaled, flat, flat_mut, Quad};

/// Adds `factor` times a weighted sum of blocks that lie `apart`. Two go in one pass over `into`.
fn add_weighted(into: &mut [Quad], factor: f64, weights: &[f64], blocks: &[Quad], apart: usize) {
    let mut terms = weights.iter().enumerate().filter(|(_, &weight)| weight != 0.0);
    while let Some((i, a)) = terms.next() {
        let Some((j, b)) = terms.next() else {
            return add_scaled(into, factor * a, &blocks[i * apart..]);
        };
        let (a, b) = (factor * a, factor * b);
        for ((into, x), y) in into.iter_mut().zip(&blocks[i * apart..]).zip(&blocks[j * apart..]) {
            *into += *x * a + *y * b;
        }
    }
}

impl Flow {
    /// Differentiates step `n`, from `s` to `s + h`, given the Jacobian's entries at each of its stages.
    pub fn step(&mut self, n: usize, s: f64, h: f64, entries: &[f64]) {
        let (stride, count) = (self.stride, self.b.len());
        let (point_block, block) = (self.states * stride, self.size * stride);
        self.steps.truncate(n);
        self.steps.push((s, h));
        self.jacobians.truncate(n * entries.len());
        self.jacobians.extend_from_slice(entries);
        let [mut values, mut points, mut rates] =
            [&mut self.values, &mut self.points, &mut self.rates].map(std::mem::take);
        if n == 0 {
            values.clear();
            values.resize(block, Quad::ZERO);
            for k in 0..self.states {
                flat_mut(&mut values)[k * 4 * stride + k] = 1.0;
            }
        }
        values.truncate((n + 1) * block);
        points.truncate(n * count * point_block);
        rates.truncate(n * count * block);
        rates.resize((n + 1) * count * block, Quad::ZERO);
        let own_rates = &mut rates[n * count * block..];
        for i in 0..count {
            let (stage, place) = (n * count + i, s + self.c[i] * h);
            points.extend_from_slice(&values[n * block..][..point_block]);
            let point = &mut points[stage * point_block..];
            add_weighted(point, h, &self.a[i], own_rates, block);
            let rate = &mut own_rates[i * block..][..block];
            for (&(row, column), &entry) in self.jacobian.iter().zip(self.jacobian_at(stage)) {
                let row = &mut rate[row * stride..][..stride];
                if column >= self.states {
                    // Any other entry of a point depends on its two ends alone.
                    let (start, end) = self.ends[column];
                    flat_mut(row)[start] += entry * (1.0 - place);
                    flat_mut(row)[end] += entry * place;
                } else if entry != 0.0 {
                    add_scaled(row, entry, &point[column * stride..]);
                }
            }
            if self.diagonal != 0.0 {
                self.divide(stage, h * self.diagonal, false, rate, stride);
                add_scaled(point, h * self.diagonal, rate);
            }
        }
        values.extend_from_within(n * block..);
        add_weighted(&mut values[(n + 1) * block..], h, &self.b, own_rates, block);
        (self.values, self.points, self.rates) = (values, points, rates);
    }

    /// `share` of the sensitivities at knot `n`, plus those of the next step's rates by `weights`.
    pub fn combine(&self, n: usize, share: f64, weights: &[f64], answer: &mut Vec<f64>) {
        let block = self.size * self.stride;
        let mut sum: Vec<Quad> =
            self.values[n * block..][..block].iter().map(|&value| value * share).collect();
        add_weighted(&mut sum, 1.0, weights, &self.rates[n * self.b.len() * block..], block);
        for row in sum.chunks(self.stride) {
            answer.extend_from_slice(&flat(row)[..self.width]);
        }
    }
}
