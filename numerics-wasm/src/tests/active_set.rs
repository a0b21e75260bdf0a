//! The active-set method.

use super::dense::{combination, scaled};
use super::qp::{small, Answer, Planted, Qp, EQUALITY, INEQUALITY};
use super::random::Random;
use super::{answer, assert_close, send};
use crate::qp::Outcome;

fn define(qp: &Qp) {
    qp.send();
    crate::active_set_define();
}

/// Solves the problem that was last defined, with this one's constants.
fn solve_from(qp: &Qp, x: &[f64], y: &[f64]) -> Answer {
    send(&[], &[&qp.q, x, &qp.c, y]);
    qp.read(&answer(crate::active_set_solve(60, false)))
}

fn solve(qp: &Qp) -> Answer {
    define(qp);
    solve_from(qp, &vec![0.0; qp.q.len()], &vec![0.0; qp.c.len()])
}

#[test]
fn agrees_with_dense_solves_of_every_active_set() {
    for seed in 0..300 {
        let qp = small(&mut Random::new(seed));
        qp.check(&solve(&qp), &qp.solve_by_enumeration(), 1e-7, &format!("seed {seed}"));
    }
}

/// Every other one has dense rows.
fn banded(random: &mut Random, seed: u64) -> Planted {
    let (n, dense_rows) = if seed.is_multiple_of(2) { (2 + seed as usize / 2, 0) } else { (61, 2) };
    Planted::new(random, n, dense_rows, &[])
}

#[test]
fn solves_banded_problems_from_a_nearby_start() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let Planted { qp, x, y } = banded(&mut random, seed);
        // This also makes some inactive rows look active.
        let [near_x, near_y] =
            [&x, &y].map(|exact| combination(exact, &[0.1], &[random.vector(exact.len())]));
        define(&qp);
        let (answer, case) = (solve_from(&qp, &near_x, &near_y), format!("seed {seed}"));
        qp.check(&answer, &x, 1e-7, &case);
        assert_close(&answer.y, &y, 1e-7, &case);
    }
}

/// The method is meant for warm starts. From zero it may use up its steps, but must then say so.
#[test]
fn solves_most_banded_problems_from_zero_and_claims_no_others() {
    let mut solved = 0;
    for seed in 0..100 {
        let Planted { qp, x, .. } = banded(&mut Random::new(seed), seed);
        let answer = solve(&qp);
        if answer.outcome == Outcome::Solved as u8 {
            qp.check(&answer, &x, 1e-7, &format!("seed {seed}"));
            solved += 1;
        }
    }
    assert!(solved >= 95, "{solved} of 100");
}

#[test]
fn needs_at_most_three_steps_if_the_active_set_is_right() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let Planted { qp, x, y } = Planted::new(&mut random, 30, 0, &[]);
        define(&qp);
        let answer = solve_from(&qp, &random.vector(30), &y);
        qp.check(&answer, &x, 1e-7, &format!("seed {seed}"));
        assert!(answer.steps <= 3, "seed {seed}: {} steps", answer.steps);
    }
}

#[test]
fn solves_again_with_other_constants() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let mut qp = small(&mut random);
        let mut answer = solve(&qp);
        for _ in 0..3 {
            // A translation of the feasible set, which keeps it from becoming empty.
            qp.c = qp.values(&scaled(0.5, &random.vector(qp.q.len())));
            answer = solve_from(&qp, &answer.x, &answer.y);
            qp.check(&answer, &qp.solve_by_enumeration(), 1e-7, &format!("seed {seed}"));
        }
    }
}

#[test]
fn needs_convexity_only_on_the_null_space_of_the_active_rows() {
    // x^2 / 2 - y^2 / 2 - 3x is convex on y == 2, and concave on x == 2.
    let saddle = Qp::new(vec![vec![1.0, 0.0], vec![0.0, -1.0]], &[-3.0, 0.0]);
    let convex = saddle.clone().with_row(&[0.0, 1.0], -2.0, EQUALITY);
    convex.check(&solve(&convex), &[3.0, 2.0], 1e-8, "y == 2");
    assert_eq!(solve(&saddle.with_row(&[1.0, 0.0], -2.0, EQUALITY)).outcome, Outcome::Nonconvex as u8);
}

#[test]
fn a_weighted_row_is_a_quadratic_penalty() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let qp = small(&mut random);
        let (row, constant) = (random.vector(qp.q.len()), random.between(-1.0, 1.0));
        let mut penalised = qp.clone().with_row(&row, constant, EQUALITY);
        *penalised.weights.last_mut().unwrap() = 3.0;
        // The same penalty, multiplied out.
        let (mut expanded, rows) = (qp, [row]);
        expanded.q = combination(&expanded.q, &[3.0 * constant], &rows);
        for (own, entry) in expanded.p.iter_mut().zip(&rows[0]) {
            *own = combination(own, &[3.0 * entry], &rows);
        }
        penalised.check(&solve(&penalised), &expanded.solve_by_enumeration(), 1e-7, &format!("seed {seed}"));
    }
}

#[test]
fn does_not_call_contradictory_rows_solved() {
    // x <= 1 and x >= 1 + gap. A tiny contradiction gives an inexact answer, which says that it is one.
    for (gap, outcome) in [(1.0, Outcome::NotConverged), (1e-7, Outcome::Inexact)] {
        let qp = Qp::projecting(&[0.0]).with_row(&[1.0], -1.0, INEQUALITY);
        assert_eq!(solve(&qp.with_row(&[-1.0], 1.0 + gap, INEQUALITY)).outcome, outcome as u8, "gap {gap}");
    }
}

#[test]
fn does_not_call_a_problem_with_a_nan_solved() {
    let qp = Qp::projecting(&[f64::NAN]).with_row(&[1.0], -1.0, INEQUALITY);
    assert!([Outcome::NotConverged as u8, Outcome::Nonconvex as u8].contains(&solve(&qp).outcome));
}
