//! The exact first and second derivatives of Runge-Kutta steps across one interval, in its unknowns.
//! The caller evaluates the dynamics' own derivatives at each stage; the chain rule is done here, for
//! each subsystem apart. The names are those of `discretizer.ts`, `subsystems.ts` and `tableau.ts` in
//! `src/discretize`.

mod hessian;
mod implicit;
mod rows;
mod sensitivity;
mod subsystem;

use crate::message::Message;
use subsystem::Subsystem;

/// What the subsystems share.
#[derive(Default)]
struct Steps {
    /// By stage: the weights of the stages before it.
    a: Vec<Vec<f64>>,
    diagonal: f64,
    b: Vec<f64>,
    c: Vec<f64>,
    /// The stages that a step's end depends on. The others serve only inside the step.
    needed: usize,
    /// By step: its start and its length.
    spans: Vec<(f64, f64)>,
    /// The Jacobian's entries at each stage of each step, and how many a stage has.
    jacobians: Vec<f64>,
    entries: usize,
    /// For how many steps the stages' sensitivities are kept. Those of others are found again on demand.
    slots: usize,
}

impl Steps {
    fn jacobian_at(&self, n: usize, i: usize) -> &[f64] {
        &self.jacobians[(n * self.b.len() + i) * self.entries..][..self.entries]
    }

    /// Where along the interval stage `i` of step `n` is.
    fn place(&self, n: usize, i: usize) -> f64 {
        self.spans[n].0 + self.c[i] * self.spans[n].1
    }
}

#[derive(Default)]
pub struct Flow {
    /// States and integrals.
    size: usize,
    hessian_entries: usize,
    steps: Steps,
    subsystems: Vec<Subsystem>,
}

impl Flow {
    pub fn define(&mut self, message: &mut Message) {
        let [size, entries, hessian_entries, slots, count] = message.indices()[..] else { unreachable!() };
        let diagonal = message.reals()[0];
        let (b, c) = (message.reals().to_vec(), message.reals().to_vec());
        let a = b.iter().map(|_| message.reals().to_vec()).collect();
        let needed = b.iter().rposition(|&weight| weight != 0.0).map_or(0, |last| last + 1);
        *self = Flow {
            size,
            hessian_entries,
            steps: Steps { a, diagonal, b, c, needed, entries, slots, ..Steps::default() },
            subsystems: (0..count).map(|_| Subsystem::read(message)).collect(),
        };
    }

    /// Differentiates the steps from `first` on. Each comes as its start, its length, and the Jacobian's
    /// entries at each of its stages.
    pub fn advance(&mut self, first: usize, given: &[f64]) {
        let steps = &mut self.steps;
        let each = steps.b.len() * steps.entries;
        steps.spans.truncate(first);
        steps.jacobians.truncate(first * each);
        for step in given.chunks(2 + each) {
            steps.spans.push((step[0], step[1]));
            steps.jacobians.extend_from_slice(&step[2..]);
        }
        for subsystem in &mut self.subsystems {
            (first..steps.spans.len()).for_each(|n| subsystem.step(steps, n));
        }
    }

    /// Each subsystem's sensitivities at the last knot, row by row.
    pub fn end(&self, answer: &mut Vec<f64>) {
        for subsystem in &self.subsystems {
            subsystem.report(subsystem.at_knot(self.steps.spans.len()), answer);
        }
    }

    /// `share` of the sensitivities at knot `n`, plus those of the next step's rates by some weights. It is
    /// given the weights, and then the subsystem's states that are wanted.
    pub fn combine(&mut self, subsystem: usize, n: usize, share: f64, given: &[f64], answer: &mut Vec<f64>) {
        self.subsystems[subsystem].combine(&self.steps, n, share, given, answer);
    }

    /// The weights of each stage's rates. `seeds` are those of the interval's end, and then for each
    /// probe, by rising subsystem: the subsystem, its step, the weight of each stage at its place, and its
    /// gradient in the subsystem's states.
    pub fn adjoints(&mut self, seeds: &[f64], answer: &mut Vec<f64>) {
        let count = self.steps.b.len();
        let (end, mut probes) = seeds.split_at(self.size);
        answer.resize(self.steps.spans.len() * count * self.size, 0.0);
        for (index, subsystem) in self.subsystems.iter_mut().enumerate() {
            let each = 2 + count + subsystem.states;
            let own = probes.chunks(each).take_while(|probe| probe[0] == index as f64).count();
            subsystem.adjoints(&self.steps, end, &probes[..own * each], answer);
            probes = &probes[own * each..];
        }
    }

    /// Each subsystem's Hessian, as the lower triangle of a square, from the entries of the weighted rates'
    /// Hessian at each stage.
    pub fn chain(&mut self, entries: &[f64], answer: &mut Vec<f64>) {
        for subsystem in &mut self.subsystems {
            subsystem.chain(&self.steps, entries.chunks(self.hessian_entries), answer);
        }
    }
}
