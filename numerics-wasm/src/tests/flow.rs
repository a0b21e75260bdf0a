//! The derivatives of Runge-Kutta steps, against central differences of a plain integrator.

use super::dense::{combination, dot, matrix, Matrix};
use super::random::Random;
use super::{answer, assert_close, send, send_bare};

/// Each step's start and length, across an interval from 0 to 1.
const STEPS: [(f64, f64); 3] = [(0.0, 0.25), (0.25, 0.4), (0.65, 0.35)];
/// The step inside which the trajectory is sampled.
const SAMPLED: usize = 1;

struct Tableau {
    /// Below the diagonal.
    a: Matrix,
    diagonal: f64,
    b: Vec<f64>,
    c: Vec<f64>,
}

fn rk4() -> Tableau {
    Tableau {
        a: vec![vec![], vec![0.5], vec![0.0, 0.5], vec![0.0, 0.0, 1.0]],
        diagonal: 0.0,
        b: vec![1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
        c: vec![0.0, 0.5, 0.5, 1.0],
    }
}

fn sdirk2() -> Tableau {
    let gamma = 1.0 - 0.5f64.sqrt();
    Tableau {
        a: vec![vec![], vec![1.0 - gamma]],
        diagonal: gamma,
        b: vec![1.0 - gamma, gamma],
        c: vec![gamma, 1.0],
    }
}

/// One subsystem. `sizes` are the numbers of states, of states and integrals, of unknowns, and of slots.
fn define(sizes: [usize; 4], [ends, jacobian, hessian]: [&[(usize, usize)]; 3], tableau: &Tableau) {
    let [states, size, width, slots] = sizes;
    let mut integers = vec![vec![size, jacobian.len(), hessian.len(), slots, 1], vec![states, width]];
    let (starts, stops) = ends.iter().copied().unzip();
    integers.extend([Vec::from_iter(0..size), starts, stops]);
    for pairs in [jacobian, hessian] {
        let (rows, columns) = pairs.iter().copied().unzip();
        integers.extend([rows, columns, Vec::from_iter(0..pairs.len())]);
    }
    let reals = [&[vec![tableau.diagonal], tableau.b.clone(), tableau.c.clone()], &tableau.a[..]].concat();
    send(
        &Vec::from_iter(integers.iter().map(Vec::as_slice)),
        &Vec::from_iter(reals.iter().map(Vec::as_slice)),
    );
    crate::flow_define();
}

/// Rate r is sin(slopes[r] . point + 1). A point is the states, a control that is linear in time, and a
/// constant. The unknowns are the first states, the control at both ends, and the constant. The last
/// rate is that of an integral.
struct System {
    states: usize,
    slopes: Matrix,
    tableau: Tableau,
    /// The sample is the value at the start of its step, plus the stages' rates by these weights.
    sample_weights: Vec<f64>,
}

struct Trajectory {
    /// By stage of each step.
    points: Matrix,
    sample: Vec<f64>,
    end: Vec<f64>,
}

impl System {
    fn random(seed: u64) -> (System, Vec<f64>) {
        let mut random = Random::new(seed);
        let states = 1 + random.below(6);
        let sparse = |row: Vec<f64>| row.iter().map(|&a| if a.abs() < 0.3 { 0.0 } else { a }).collect();
        let mut slopes: Matrix = (0..=states).map(|_| sparse(random.vector(states + 2))).collect();
        slopes[0][0] = 0.8;
        // Some systems are banded.
        let reach = 1 + random.below(states);
        for (r, row) in slopes[..states].iter_mut().enumerate() {
            (0..states).filter(|j| j.abs_diff(r) > reach).for_each(|j| row[j] = 0.0);
        }
        let tableau = if seed.is_multiple_of(2) { rk4() } else { sdirk2() };
        let sample_weights = random.vector(tableau.b.len());
        (System { states, slopes, tableau, sample_weights }, random.vector(states + 3))
    }

    fn phases(&self, point: &[f64]) -> Vec<f64> {
        self.slopes.iter().map(|slope| dot(slope, point) + 1.0).collect()
    }

    fn integrate(&self, unknowns: &[f64]) -> Trajectory {
        let Tableau { a, diagonal, b, c } = &self.tableau;
        let (first, others) = unknowns.split_at(self.states);
        let (mut value, mut points, mut sample) = ([first, &[0.0]].concat(), vec![], vec![]);
        for (n, &(s, h)) in STEPS.iter().enumerate() {
            let mut rates = Matrix::new();
            let advanced = |weights: &[f64], rates: &Matrix| {
                combination(&value, &Vec::from_iter(weights.iter().map(|weight| h * weight)), rates)
            };
            for (i, c) in c.iter().enumerate() {
                let control = others[0] + (s + c * h) * (others[1] - others[0]);
                let (weights, mut point) = ([&a[i][..], &[*diagonal]].concat(), vec![]);
                rates.push(vec![0.0; value.len()]);
                // An implicit stage is a contraction at these step lengths.
                for _ in 0..if *diagonal == 0.0 { 1 } else { 30 } {
                    point = [&advanced(&weights, &rates)[..self.states], &[control, others[2]]].concat();
                    rates[i] = self.phases(&point).into_iter().map(f64::sin).collect();
                }
                points.push(point);
            }
            if n == SAMPLED {
                sample = combination(&value, &self.sample_weights, &rates);
            }
            value = advanced(b, &rates);
        }
        Trajectory { points, sample, end: value }
    }

    fn jacobian_pattern(&self) -> Vec<(usize, usize)> {
        let all = (0..=self.states).flat_map(|r| (0..self.states + 2).map(move |j| (r, j)));
        all.filter(|&(r, j)| self.slopes[r][j] != 0.0).collect()
    }

    fn hessian_pattern(&self) -> Vec<(usize, usize)> {
        let lower = (0..self.states + 2).flat_map(|i| (0..=i).map(move |j| (i, j)));
        lower.filter(|&(i, j)| self.slopes.iter().any(|slope| slope[i] * slope[j] != 0.0)).collect()
    }

    /// Gives the module every step, each after a rejected attempt that it must forget.
    fn differentiate(&self, points: &Matrix, slots: usize) {
        let (n, pattern) = (self.states, self.jacobian_pattern());
        let ends = Vec::from_iter((0..n).map(|k| (k, k)).chain([(n, n + 1), (n + 2, n + 2)]));
        define([n, n + 1, n + 3, slots], [&ends, &pattern, &self.hessian_pattern()], &self.tableau);
        for (k, (&(s, h), stages)) in STEPS.iter().zip(points.chunks(self.tableau.b.len())).enumerate() {
            let mut entries = Vec::new();
            for phases in stages.iter().map(|point| self.phases(point)) {
                entries.extend(pattern.iter().map(|&(r, j)| phases[r].cos() * self.slopes[r][j]));
            }
            send_bare(&[vec![s, 2.0 * h], vec![0.1; entries.len()]].concat());
            crate::flow_advance(k);
            send_bare(&[vec![s, h], entries].concat());
            crate::flow_advance(k);
        }
    }
}

fn moved(x: &[f64], j: usize, by: f64) -> Vec<f64> {
    x.iter().enumerate().map(|(k, x)| if k == j { x + by } else { *x }).collect()
}

fn central_difference(f: impl Fn(&[f64]) -> f64, x: &[f64], j: usize, h: f64) -> f64 {
    (f(&moved(x, j, h)) - f(&moved(x, j, -h))) / (2.0 * h)
}

#[test]
fn first_derivatives_match_differences_at_the_end_and_inside_a_step() {
    for seed in 0..24 {
        let (system, x) = System::random(seed);
        system.differentiate(&system.integrate(&x).points, 1 + seed as usize % 3);
        let differences = |read: fn(Trajectory) -> Vec<f64>| {
            let entry = |r: usize, j| central_difference(|x| read(system.integrate(x))[r], &x, j, 1e-5);
            matrix(system.states + 1, x.len(), entry).concat()
        };
        let end = answer(crate::flow_end());
        assert_close(&end, &differences(|path| path.end), 1e-8, &format!("seed {seed}, end"));
        send_bare(&[system.sample_weights.clone(), (0..system.states).map(|k| k as f64).collect()].concat());
        let sample = answer(crate::flow_combine(0, SAMPLED, 1.0));
        let of_states = &differences(|path| path.sample)[..system.states * x.len()];
        assert_close(&sample, of_states, 1e-8, &format!("seed {seed}, sample"));
    }
}

#[test]
fn second_derivatives_match_differences() {
    for seed in 0..24 {
        let (system, x) = System::random(seed);
        let (n, points) = (system.states, system.integrate(&x).points);
        let mut random = Random::new(1000 + seed);
        let (end_weights, gradient) = (random.vector(n + 1), random.vector(n));

        system.differentiate(&points, 1 + seed as usize % 3);
        send_bare(&[&end_weights[..], &[0.0, SAMPLED as f64], &system.sample_weights, &gradient].concat());
        let adjoints = answer(crate::flow_adjoints());
        let mut entries = Vec::new();
        for (point, adjoint) in points.iter().zip(adjoints.chunks(n + 1)) {
            let phases = system.phases(point);
            entries.extend(system.hessian_pattern().into_iter().map(|(i, j)| {
                let slopes = system.slopes.iter().zip(&phases);
                dot(adjoint, &Vec::from_iter(slopes.map(|(slope, phase)| -phase.sin() * slope[i] * slope[j])))
            }));
        }
        send_bare(&entries);

        let weighted = |x: &[f64]| {
            let Trajectory { sample, end, .. } = system.integrate(x);
            dot(&end_weights, &end) + dot(&gradient, &sample[..n])
        };
        let second = |i, j| central_difference(|x| central_difference(weighted, x, j, 1e-4), &x, i, 1e-4);
        let differences = matrix(x.len(), x.len(), |i, j| if j <= i { second(i, j) } else { 0.0 }).concat();
        assert_close(&answer(crate::flow_chain()), &differences, 1e-6, &format!("seed {seed}"));
    }
}

#[test]
fn an_implicit_stage_pivots() {
    // One backward Euler step of x' = Jx, with J = [[1, -2], [-4, 1]], multiplies x by the inverse of
    // I - J = [[0, 2], [4, 0]], which has no pivot on its diagonal.
    let euler = Tableau { a: vec![vec![]], diagonal: 1.0, b: vec![1.0], c: vec![1.0] };
    define([2, 2, 2, 1], [&[(0, 0), (1, 1)], &[(0, 0), (0, 1), (1, 0), (1, 1)], &[]], &euler);
    send_bare(&[0.0, 1.0, 1.0, -2.0, -4.0, 1.0]);
    crate::flow_advance(0);
    assert_close(&answer(crate::flow_end()), &[0.0, 0.25, 0.5, 0.0], 1e-15, "sensitivity");
    send_bare(&[1.0, 0.0]);
    assert_close(&answer(crate::flow_adjoints()), &[0.0, 0.25], 1e-15, "adjoint");
}
