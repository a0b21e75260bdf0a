//! The exact first and second derivatives of Runge-Kutta steps across one interval, in its unknowns.
//! The caller evaluates the dynamics' own derivatives at each stage; the chain rule is done here.
//! The names are those of `src/discretize/discretizer.ts` and `tableau.ts`.

mod hessian;
mod implicit;
mod sensitivity;

use crate::message::Message;
use crate::quad::Quad;

#[derive(Default)]
pub struct Flow {
    states: usize,
    /// States and integrals.
    size: usize,
    width: usize,
    /// The quads in a row of `width` numbers.
    stride: usize,
    /// By differentiated entry of a point: its columns at the start and the end of the interval.
    ends: Vec<(usize, usize)>,
    /// The rows and columns of the dynamics' Jacobian, and of their Hessian's lower triangle.
    jacobian: Vec<(usize, usize)>,
    hessian: Vec<(usize, usize)>,
    /// By stage: the weights of the stages before it.
    a: Vec<Vec<f64>>,
    diagonal: f64,
    b: Vec<f64>,
    c: Vec<f64>,
    /// By step: its start and its length.
    steps: Vec<(f64, f64)>,
    /// By stage of each step: the Jacobian's entries, and the sensitivities of the states and the rates.
    jacobians: Vec<f64>,
    points: Vec<Quad>,
    rates: Vec<Quad>,
    /// By knot: the sensitivities of the states and integrals.
    values: Vec<Quad>,
}

impl Flow {
    pub fn define(&mut self, message: &mut Message) {
        let sizes = message.indices();
        (self.states, self.size, self.width) = (sizes[0], sizes[1], sizes[2]);
        self.stride = self.width.div_ceil(4).max(1);
        let mut pairs = || message.indices().into_iter().zip(message.indices()).collect();
        (self.ends, self.jacobian, self.hessian) = (pairs(), pairs(), pairs());
        self.diagonal = message.reals()[0];
        (self.b, self.c) = (message.reals().to_vec(), message.reals().to_vec());
        self.a = self.b.iter().map(|_| message.reals().to_vec()).collect();
    }

    fn jacobian_at(&self, stage: usize) -> &[f64] {
        &self.jacobians[stage * self.jacobian.len()..][..self.jacobian.len()]
    }
}
