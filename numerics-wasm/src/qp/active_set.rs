//! An active-set method for warm starts: Newton's method on an augmented Lagrangian, from a guess of the
//! solution and of the active rows. It needs one factorization if that guess of the rows is right.
//! P need only be convex on the null space of the active rows.

use super::normal::NormalMatrix;
use super::problem::Problem;
use super::{Outcome, Solution};
use crate::quad::{add_scaled, dot, Quad};

/// An active row's penalty parameter. A row that becomes active starts with `INITIAL_PENALTY`, so that one
/// step can cross many rows.
const ACTIVE_PENALTY: f64 = 1e6;
/// Nearly dependent rows converge only with a larger penalty. Beyond this one, rounding errors dominate.
const MAX_PENALTY: f64 = 1e10;
const INITIAL_PENALTY: f64 = 1.0;
const PENALTY_GROWTH: f64 = 100.0;
const RESIDUAL: f64 = 1e-10;
/// Rows that are nearly parallel, or slightly inconsistent, may keep this residual, or this fraction of
/// their initial one. The outcome is then `Inexact`.
const TOLERABLE: f64 = 1e-6;
const INEXACT: f64 = 1e-2;
const REGULARIZATION: f64 = 1e-9;
const LINE_SEARCH_STEPS: usize = 30;

#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: usize,
    /// Whether the iterate at which the steps run out is given as `Inexact`, whatever its residual.
    pub keeps_last: bool,
}

struct Row {
    least: f64,
    most: f64,
    multiplier: f64,
    penalty: f64,
    value: f64,
    /// Its penalty if it is active, and otherwise zero.
    weight: f64,
}

impl Row {
    /// The first-order estimate of the multiplier, projected onto its bounds.
    fn estimate(&self, value: f64) -> f64 {
        project(self.multiplier + self.penalty * value, self.least, self.most)
    }
}

fn project(value: f64, least: f64, most: f64) -> f64 {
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

    /// `constants` are the rows' values at x = 0.
    pub fn solve(&mut self, constants: &[f64], mut x: Vec<Quad>, y: &[f64], budget: Budget) -> Solution {
        let ActiveSet { problem, matrix } = self;
        let mut rates = vec![0.0; constants.len()];
        problem.rows.multiply(&x, &mut rates);
        let mut infeasibility: f64 = 0.0;
        let mut rows = Vec::with_capacity(constants.len());
        for (i, &constant) in constants.iter().enumerate() {
            let (least, most, quadratic_weight) =
                (problem.least[i], problem.most[i], problem.quadratic_weights[i]);
            let multiplier = project(y[i], least, most);
            let is_active = multiplier > least && multiplier < most;
            let penalty = if quadratic_weight != 0.0 {
                quadratic_weight
            } else if is_active {
                ACTIVE_PENALTY
            } else {
                INITIAL_PENALTY
            };
            let weight = if is_active { penalty } else { 0.0 };
            rows.push(Row { least, most, multiplier, penalty, value: constant + rates[i], weight });
            if quadratic_weight == 0.0 {
                infeasibility = infeasibility.max(if is_active { constant.abs() } else { constant });
            }
        }
        let mut estimates: Vec<f64> =
            rows.iter().map(|row| row.multiplier + row.weight * row.value).collect();
        let [mut gradient, mut direction, mut p_direction] = [(); 3].map(|()| problem.zeros());
        problem.quadratic.multiply(&x, &mut gradient);
        add_scaled(&mut gradient, 1.0, &problem.costs);

        let mut last = f64::INFINITY;
        let mut steps = 0;
        let mut penalty_cap = ACTIVE_PENALTY;
        let mut inexact = None;
        let outcome = loop {
            if steps == budget.steps {
                if budget.keeps_last {
                    inexact = Some((x.clone(), multipliers(&rows)));
                }
                break Outcome::NotConverged;
            }
            steps += 1;
            for (i, row) in rows.iter().enumerate() {
                matrix.set_weight(problem, i, row.weight);
            }
            if !matrix.factor() {
                break Outcome::Nonconvex;
            }
            direction.copy_from_slice(&gradient);
            problem.rows.add_transposed(&estimates, &mut direction);
            matrix.solve(&mut direction);
            problem.rows.multiply(&direction, &mut rates);
            problem.quadratic.multiply(&direction, &mut p_direction);
            // The first step trusts the guess of the active set.
            let length = match steps {
                1 => 1.0,
                _ => step_length(&rows, &rates, dot(&gradient, &direction), dot(&direction, &p_direction)),
            };
            add_scaled(&mut x, -length, &direction);
            add_scaled(&mut gradient, -length, &p_direction);
            for (row, rate) in rows.iter_mut().zip(&rates) {
                row.value -= length * rate;
            }
            if update_active_set(&mut rows, &mut estimates) || length < 0.5 {
                continue;
            }
            let (residual, raised) =
                update_multipliers(&mut rows, &estimates, &problem.quadratic_weights, penalty_cap);
            if steps > 1 && residual <= RESIDUAL {
                break Outcome::Solved;
            }
            let stalled = !raised && residual > last / 2.0;
            last = if raised || stalled { f64::INFINITY } else { residual };
            if stalled {
                if inexact.is_none() && residual <= TOLERABLE.max(INEXACT * infeasibility) {
                    inexact = Some((x.clone(), multipliers(&rows)));
                }
                if penalty_cap >= MAX_PENALTY {
                    break Outcome::NotConverged;
                }
                penalty_cap *= PENALTY_GROWTH;
            }
            update_active_set(&mut rows, &mut estimates);
        };
        if penalty_cap > ACTIVE_PENALTY {
            // Subtracting such large weights later would leave their rounding errors in the matrix.
            matrix.reset(problem, REGULARIZATION);
        }
        let (outcome, (x, y)) = match (outcome, inexact) {
            (Outcome::NotConverged | Outcome::Nonconvex, Some(inexact)) => (Outcome::Inexact, inexact),
            (Outcome::Nonconvex, None) if penalty_cap > ACTIVE_PENALTY => {
                (Outcome::NotConverged, (x, Vec::new()))
            }
            (outcome, _) => (outcome, (x, multipliers(&rows))),
        };
        Solution { outcome, steps, x, y, slacks: Vec::new() }
    }
}

fn multipliers(rows: &[Row]) -> Vec<f64> {
    rows.iter().map(|row| row.multiplier).collect()
}

/// Sets the multiplier estimates and the weights for the present values. Returns whether a weight changed.
fn update_active_set(rows: &mut [Row], estimates: &mut [f64]) -> bool {
    let mut changed = false;
    for (row, estimate) in rows.iter_mut().zip(estimates) {
        *estimate = row.estimate(row.value);
        let is_active = *estimate == row.multiplier + row.penalty * row.value;
        let weight = if is_active { row.penalty } else { 0.0 };
        changed |= weight != row.weight;
        row.weight = weight;
    }
    changed
}

/// Takes the estimates as multipliers. Returns the largest residual, and whether some penalty was raised.
fn update_multipliers(
    rows: &mut [Row],
    estimates: &[f64],
    quadratic_weights: &[f64],
    penalty_cap: f64,
) -> (f64, bool) {
    let (mut residual, mut raised) = (0.0, false);
    for ((row, &estimate), _) in rows
        .iter_mut()
        .zip(estimates)
        .zip(quadratic_weights)
        .filter(|(_, &quadratic_weight)| quadratic_weight == 0.0)
    {
        let own_residual = (estimate - row.multiplier).abs() / row.penalty;
        if own_residual > residual || own_residual.is_nan() {
            residual = own_residual;
        }
        row.multiplier = estimate;
        if row.weight != 0.0 && row.penalty < penalty_cap && own_residual > RESIDUAL {
            row.penalty = penalty_cap.min(PENALTY_GROWTH * row.penalty);
            raised = true;
        }
    }
    (residual, raised)
}

/// The line search: where the cost's derivative along a step crosses zero, up to 1. That of its quadratic
/// part is `t * curvature - along`, and the whole is piecewise linear.
fn step_length(rows: &[Row], rates: &[f64], along: f64, curvature: f64) -> f64 {
    // Most rows stay active or inactive along the whole step, so their part is linear.
    let mut kinked = Vec::new();
    let (mut level, mut rise) = (-along, curvature);
    for (row, &rate) in rows.iter().zip(rates) {
        let (from, to) = (row.estimate(row.value), row.estimate(row.value - rate));
        let inside = |estimate: f64| estimate > row.least && estimate < row.most;
        if from == to || (inside(from) && inside(to)) {
            level -= rate * from;
            rise += rate * (from - to);
        } else {
            kinked.push((row, rate));
        }
    }
    let derivative = |t: f64| {
        let estimates = kinked.iter().map(|(row, rate)| rate * row.estimate(row.value - t * rate));
        level + t * rise - estimates.sum::<f64>()
    };
    let (mut low, mut high) = ((0.0, derivative(0.0)), (1.0, derivative(1.0)));
    let small = -1e-3 * low.1;
    if !(low.1 < 0.0 && high.1 > small) {
        return 1.0;
    }
    for round in 0..LINE_SEARCH_STEPS {
        // A large penalty makes a sharp corner, where secant steps are slow: alternate with bisection.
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
