//! Newton's method on an augmented Lagrangian, from a guess of the solution and of which lines bind.
//! Where an interior-point method starts afresh, this needs one factorization if the guess is right.
//! P need only be convex where the binding lines allow movement.

use super::normal::NormalMatrix;
use super::problem::Problem;
use super::{Outcome, Solution};
use crate::quad::{add_scaled, dot, Quad};

/// A binding line's stiffness. One that comes to bind starts soft, so that a step can cross many at once.
const STIFF: f64 = 1e6;
/// Lines that are nearly dependent settle only when they are stiffer. Beyond this, rounding takes over.
const STIFFEST: f64 = 1e10;
const SOFT: f64 = 1.0;
const STIFFENING: f64 = 100.0;
const RESIDUAL: f64 = 1e-10;
/// Lines that are nearly parallel, or contradict each other slightly, may keep this residual, or this
/// share of their first.
const TOLERABLE: f64 = 1e-6;
const INEXACT: f64 = 1e-2;
const REGULARIZATION: f64 = 1e-9;
const MAX_STEPS: usize = 60;
const LINE_STEPS: usize = 30;

struct Line {
    least: f64,
    most: f64,
    multiplier: f64,
    stiffness: f64,
    value: f64,
    /// Its stiffness if it binds, and else zero.
    weight: f64,
}

impl Line {
    fn pull(&self, value: f64) -> f64 {
        limit(self.multiplier + self.stiffness * value, self.least, self.most)
    }
}

fn limit(value: f64, least: f64, most: f64) -> f64 {
    if value < least {
        least
    } else if value > most {
        most
    } else {
        value
    }
}

/// Keeps its factors from one solve to the next.
pub struct ActiveSet {
    pub problem: Problem,
    matrix: NormalMatrix,
}

impl ActiveSet {
    pub fn new(problem: Problem) -> ActiveSet {
        let mut matrix = NormalMatrix::new(&problem);
        matrix.reset(&problem, REGULARIZATION);
        ActiveSet { problem, matrix }
    }

    /// `constants` are the lines' values at x = 0.
    pub fn solve(&mut self, constants: &[f64], mut x: Vec<Quad>, y: &[f64]) -> Solution {
        let ActiveSet { problem, matrix } = self;
        let mut rates = vec![0.0; constants.len()];
        problem.rows.multiply(&x, &mut rates);
        let mut infeasibility: f64 = 0.0;
        let mut lines = Vec::with_capacity(constants.len());
        for (i, &constant) in constants.iter().enumerate() {
            let (least, most, spring) = (problem.least[i], problem.most[i], problem.springs[i]);
            let multiplier = limit(y[i], least, most);
            let binds = multiplier > least && multiplier < most;
            let stiffness = if spring != 0.0 {
                spring
            } else if binds {
                STIFF
            } else {
                SOFT
            };
            let weight = if binds { stiffness } else { 0.0 };
            lines.push(Line { least, most, multiplier, stiffness, value: constant + rates[i], weight });
            if spring == 0.0 {
                infeasibility = infeasibility.max(if binds { constant.abs() } else { constant });
            }
        }
        let mut pulls: Vec<f64> =
            lines.iter().map(|line| line.multiplier + line.weight * line.value).collect();
        let [mut slope, mut direction, mut bent] = [(); 3].map(|()| problem.zeros());
        problem.quadratic.multiply(&x, &mut slope);
        add_scaled(&mut slope, 1.0, &problem.costs);

        let mut last = f64::INFINITY;
        let mut steps = 0;
        let mut stiffest = STIFF;
        let mut rough = None;
        let outcome = loop {
            if steps == MAX_STEPS {
                break Outcome::Unsettled;
            }
            steps += 1;
            for (i, line) in lines.iter().enumerate() {
                matrix.set_weight(problem, i, line.weight);
            }
            if !matrix.factor() {
                break Outcome::Nonconvex;
            }
            direction.copy_from_slice(&slope);
            problem.rows.add_transposed(&pulls, &mut direction);
            matrix.solve(&mut direction);
            problem.rows.multiply(&direction, &mut rates);
            problem.quadratic.multiply(&direction, &mut bent);
            // The first step trusts the guess of which lines bind.
            let length = match steps {
                1 => 1.0,
                _ => step_length(&lines, &rates, dot(&slope, &direction), dot(&direction, &bent)),
            };
            add_scaled(&mut x, -length, &direction);
            add_scaled(&mut slope, -length, &bent);
            for (line, rate) in lines.iter_mut().zip(&rates) {
                line.value -= length * rate;
            }
            if press(&mut lines, &mut pulls) || length < 0.5 {
                continue;
            }
            let (residual, soft) = adopt(&mut lines, &pulls, &problem.springs, stiffest);
            if steps > 1 && residual <= RESIDUAL {
                break Outcome::Solved;
            }
            let stalled = !soft && residual > last / 2.0;
            last = if soft || stalled { f64::INFINITY } else { residual };
            if stalled {
                if rough.is_none() && residual <= TOLERABLE.max(INEXACT * infeasibility) {
                    rough = Some((x.clone(), multipliers(&lines)));
                }
                if stiffest >= STIFFEST {
                    break Outcome::Unsettled;
                }
                stiffest *= STIFFENING;
            }
            press(&mut lines, &mut pulls);
        };
        if stiffest > STIFF {
            // Taking such weights away again would leave their rounding behind.
            matrix.reset(problem, REGULARIZATION);
        }
        let (outcome, (x, y)) = match (outcome, rough) {
            (Outcome::Unsettled | Outcome::Nonconvex, Some(rough)) => (Outcome::Rough, rough),
            (Outcome::Nonconvex, None) if stiffest > STIFF => (Outcome::Unsettled, (x, Vec::new())),
            (outcome, _) => (outcome, (x, multipliers(&lines))),
        };
        Solution { outcome, steps, x, y, slacks: Vec::new() }
    }
}

fn multipliers(lines: &[Line]) -> Vec<f64> {
    lines.iter().map(|line| line.multiplier).collect()
}

/// Sets the pulls and the weights for the present values, and returns whether the weights changed.
fn press(lines: &mut [Line], pulls: &mut [f64]) -> bool {
    let mut changed = false;
    for (line, pull) in lines.iter_mut().zip(pulls) {
        *pull = line.pull(line.value);
        let binds = *pull == line.multiplier + line.stiffness * line.value;
        let weight = if binds { line.stiffness } else { 0.0 };
        changed |= weight != line.weight;
        line.weight = weight;
    }
    changed
}

/// Takes the pulls as multipliers. Returns the largest residual, and whether some line was stiffened.
fn adopt(lines: &mut [Line], pulls: &[f64], springs: &[f64], stiffest: f64) -> (f64, bool) {
    let (mut residual, mut soft) = (0.0, false);
    for ((line, &pull), _) in lines.iter_mut().zip(pulls).zip(springs).filter(|(_, &spring)| spring == 0.0) {
        let miss = (pull - line.multiplier).abs() / line.stiffness;
        if miss > residual || miss.is_nan() {
            residual = miss;
        }
        line.multiplier = pull;
        if line.weight != 0.0 && line.stiffness < stiffest && miss > RESIDUAL {
            line.stiffness = stiffest.min(STIFFENING * line.stiffness);
            soft = true;
        }
    }
    (residual, soft)
}

/// Where the cost's derivative along a step crosses zero, up to 1. That of its quadratic part is
/// `t * curvature - along`, and the whole is piecewise linear.
fn step_length(lines: &[Line], rates: &[f64], along: f64, curvature: f64) -> f64 {
    // Most lines neither bind nor come free on the way, so their part is linear.
    let mut kinked = Vec::new();
    let (mut level, mut rise) = (-along, curvature);
    for (line, &rate) in lines.iter().zip(rates) {
        let (from, to) = (line.pull(line.value), line.pull(line.value - rate));
        let inside = |pull: f64| pull > line.least && pull < line.most;
        if from == to || (inside(from) && inside(to)) {
            level -= rate * from;
            rise += rate * (from - to);
        } else {
            kinked.push((line, rate));
        }
    }
    let derivative = |t: f64| {
        let pulls = kinked.iter().map(|(line, rate)| rate * line.pull(line.value - t * rate));
        level + t * rise - pulls.sum::<f64>()
    };
    let (mut low, mut high) = ((0.0, derivative(0.0)), (1.0, derivative(1.0)));
    let small = -1e-3 * low.1;
    if !(low.1 < 0.0 && high.1 > small) {
        return 1.0;
    }
    for round in 0..LINE_STEPS {
        // A stiff line makes a sharp corner, which secants alone would creep up to.
        let share = if round % 2 == 0 { low.1 / (low.1 - high.1) } else { 0.5 };
        let t = low.0 + share * (high.0 - low.0);
        let value = derivative(t);
        if value.abs() <= small {
            return t;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = (t, value);
    }
    high.0
}
