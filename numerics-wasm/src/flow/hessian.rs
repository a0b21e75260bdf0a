//! Second derivatives: a backward sweep weighs each stage's rates, and then each stage adds V'HV, with
//! V its point's sensitivity and H the Hessian of its weighted rates.

use super::rows::{sum_rows, Base};
use super::subsystem::{Entry, Subsystem};
use super::Steps;
use crate::host::worked;
use crate::quad::{add_scaled, flat, Quad};

fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    if factor != 0.0 {
        y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
    }
}

impl Subsystem {
    /// Sets its own outputs' weights in `answer`; see `Flow::adjoints`. An integral's weight is the same in
    /// every subsystem that has a share of it.
    pub(super) fn adjoints(&mut self, steps: &Steps, end: &[f64], probes: &[f64], answer: &mut [f64]) {
        let (states, size, count) = (self.states, self.outputs.len(), steps.b.len());
        let mut work = vec![0.0; (count + 1) * size + states];
        let (adjoint, rest) = work.split_at_mut(size);
        let (own, state_adjoint) = rest.split_at_mut(count * size);
        adjoint.iter_mut().zip(&self.outputs).for_each(|(weight, &output)| *weight = end[output]);
        for (n, &(_, h)) in steps.spans.iter().enumerate().rev() {
            own.fill(0.0);
            for (i, b) in steps.b.iter().enumerate() {
                add_multiple(&mut own[i * size..], h * b, adjoint);
            }
            for probe in probes.chunks(2 + count + states).filter(|probe| probe[1] == n as f64) {
                let (weights, gradient) = probe[2..].split_at(count);
                for (i, &weight) in weights.iter().enumerate() {
                    add_multiple(&mut own[i * size..], weight, gradient);
                }
                add_multiple(adjoint, 1.0, gradient);
            }
            for i in (0..count).rev() {
                let (entries, rate) = (steps.jacobian_at(n, i), &mut own[i * size..][..size]);
                if steps.diagonal != 0.0 {
                    self.divide_transposed(entries, h * steps.diagonal, rate, state_adjoint);
                }
                let weights = &mut answer[(n * count + i) * end.len()..];
                self.outputs.iter().zip(&*rate).for_each(|(&output, &weight)| weights[output] = weight);
                self.pull_back(0, entries, rate, state_adjoint);
                for (j, a) in steps.a[i].iter().enumerate() {
                    add_multiple(&mut own[j * size..], h * a, state_adjoint);
                }
                add_multiple(adjoint, 1.0, state_adjoint);
            }
        }
    }

    /// Sets the weights on the states that come of those on the rates from `first` on.
    fn pull_back(&self, first: usize, entries: &[f64], on_rates: &[f64], on_states: &mut [f64]) {
        on_states.fill(0.0);
        for (row, &weight) in on_rates.iter().enumerate().skip(first).filter(|(_, &weight)| weight != 0.0) {
            for entry in self.jacobian.row(row).0 {
                on_states[entry.column] += entries[entry.index] * weight;
            }
        }
    }

    /// Divides the weights on the rates by the transpose of I - weight * J. No rate depends on an integral, so
    /// the integrals' weights stay as they are.
    fn divide_transposed(&mut self, entries: &[f64], weight: f64, on_rates: &mut [f64], scratch: &mut [f64]) {
        self.pull_back(self.states, entries, on_rates, scratch);
        let sums = on_rates.iter().zip(&*scratch).map(|(own, pulled)| Quad([own + weight * pulled; 4]));
        let mut column: Vec<Quad> = sums.collect();
        self.band.set(&self.jacobian, entries, weight, true);
        self.band.divide(&mut column, 1);
        on_rates.iter_mut().zip(column).for_each(|(value, row)| *value = row[0]);
    }

    /// With L the lower triangle of H and half its diagonal, V'HV is V'LV plus its transpose. L's rows are
    /// mostly those of inputs, which have two entries in V, and that makes this cheap.
    pub(super) fn chain<'a>(
        &mut self,
        steps: &Steps,
        by_stage: impl Iterator<Item = &'a [f64]>,
        answer: &mut Vec<f64>,
    ) {
        let (states, width, stride, count) = (self.states, self.width, self.stride, steps.b.len());
        let reads_states = self.hessian.entries().iter().any(|entry| entry.column < states);
        let curved = Vec::from_iter((0..self.ends.len()).filter(|&i| self.hessian.has_row(i)));
        let curved_states = &curved[..curved.partition_point(|&i| i < states)];
        let mut work = vec![Quad::ZERO; (width + curved.len()) * stride];
        let (half, products) = work.split_at_mut(width * stride);
        for (stage, entries) in by_stage.enumerate() {
            if self.hessian.entries().iter().all(|entry| entries[entry.index] == 0.0) {
                continue;
            }
            worked((curved.len() * stride).saturating_mul(width));
            let (n, i) = (stage / count, stage % count);
            let slot = reads_states.then(|| self.stages(steps, n, i + 1));
            let point = slot.map_or(&[][..], |slot| &self.slots[slot].points[i * states * stride..]);
            let place = steps.place(n, i);
            for (&row, product) in curved.iter().zip(products.chunks_mut(stride)) {
                let value =
                    |entry: &Entry| entries[entry.index] * if entry.column == row { 0.5 } else { 1.0 };
                self.multiply_row(product, self.hessian.row(row), value, place, point);
                if row >= states {
                    let (start, end) = self.ends[row];
                    for (column, share) in [(start, 1.0 - place), (end, place)] {
                        if share != 0.0 {
                            add_scaled(&mut half[column * stride..], share, product);
                        }
                    }
                }
            }
            if curved_states.is_empty() {
                continue;
            }
            for (column, into) in half.chunks_mut(stride).enumerate() {
                let slope = |state: usize| flat(point)[4 * stride * state + column];
                let terms = curved_states.iter().enumerate().map(|(k, &state)| (slope(state), k * stride));
                sum_rows(into, Base::Kept, terms, products);
            }
        }
        let entry = |i: usize, j: usize| flat(half)[4 * stride * i + j];
        for i in 0..width {
            answer.extend((0..width).map(|j| if j <= i { entry(i, j) + entry(j, i) } else { 0.0 }));
        }
    }
}
