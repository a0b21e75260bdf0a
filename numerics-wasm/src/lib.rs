//! The solver's inner loops. The caller asks for the two input buffers, fills them, and calls one of
//! the other exports, which returns the address of its answer: an array of doubles.
//! `src/numerics/instance.ts` is the other side.

mod eigen;
mod flow;
mod host;
mod message;
mod qp;
mod quad;

use flow::Flow;
use message::Message;
use qp::active_set::{ActiveSet, Budget};
use qp::problem::Problem;
use qp::quadratic::Quadratic;
use std::cell::RefCell;

#[derive(Default)]
struct Buffers {
    integers: Vec<u32>,
    reals: Vec<f64>,
    answer: Vec<f64>,
}

/// What lasts from one call to the next.
#[derive(Default)]
struct Kept {
    active_set: Option<ActiveSet>,
    flow: Flow,
}

thread_local! {
    static STATE: RefCell<(Buffers, Kept)> = RefCell::default();
}

fn respond(work: impl FnOnce(&mut Message, &mut Kept, &mut Vec<f64>)) -> *const f64 {
    STATE.with_borrow_mut(|(Buffers { integers, reals, answer }, kept)| {
        answer.clear();
        work(&mut Message { integers, reals }, kept, answer);
        answer.as_ptr()
    })
}

fn resized<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> *mut T {
    buffer.resize(length, T::default());
    buffer.as_mut_ptr()
}

/// False after a trap, which leaves the state borrowed.
#[no_mangle]
extern "C" fn is_sound() -> bool {
    STATE.with(|state| state.try_borrow_mut().is_ok())
}

#[no_mangle]
extern "C" fn integers(length: usize) -> *mut u32 {
    STATE.with_borrow_mut(|(buffers, _)| resized(&mut buffers.integers, length))
}

#[no_mangle]
extern "C" fn reals(length: usize) -> *mut f64 {
    STATE.with_borrow_mut(|(buffers, _)| resized(&mut buffers.reals, length))
}

/// Takes the starts of some blocks and their lower triangles.
#[no_mangle]
extern "C" fn positive_parts() -> *const f64 {
    respond(|message, _, answer| {
        let mut values = message.reals();
        for ends in message.integers().windows(2) {
            let n = (ends[1] - ends[0]) as usize;
            let (block, rest) = values.split_at(n * (n + 1) / 2);
            eigen::positive_part(block, n, answer);
            values = rest;
        }
    })
}

#[no_mangle]
extern "C" fn is_definite() -> *const f64 {
    respond(|message, _, answer| answer.push(f64::from(Quadratic::read(message).is_definite())))
}

/// Takes a problem and its constants.
#[no_mangle]
extern "C" fn interior(centre: f64, tolerance: f64) -> *const f64 {
    respond(|message, _, answer| {
        let problem = Problem::read(message);
        qp::interior::solve(&problem, message.reals(), centre, tolerance).report(&problem, answer);
    })
}

#[no_mangle]
extern "C" fn active_set_define() -> *const f64 {
    respond(|message, kept, _| {
        kept.active_set = None;
        kept.active_set = Some(ActiveSet::new(Problem::read(message)));
    })
}

/// Takes the costs, a guess of x, the constants, and a guess of y.
#[no_mangle]
extern "C" fn active_set_solve(steps: usize, keeps_last: bool) -> *const f64 {
    respond(|message, kept, answer| {
        let budget = Budget { steps, keeps_last };
        let method = kept.active_set.as_mut().unwrap();
        method.problem.costs = method.problem.arranged(message.reals());
        let x = method.problem.arranged(message.reals());
        method.solve(message.reals(), x, message.reals(), budget).report(&method.problem, answer);
    })
}

#[no_mangle]
extern "C" fn flow_define() -> *const f64 {
    respond(|message, kept, _| kept.flow.define(message))
}

// These take the whole buffer of reals as one list, with no length before it.

#[no_mangle]
extern "C" fn flow_advance(first: usize) -> *const f64 {
    respond(|message, kept, _| kept.flow.advance(first, message.reals))
}

#[no_mangle]
extern "C" fn flow_end() -> *const f64 {
    respond(|_, kept, answer| kept.flow.end(answer))
}

#[no_mangle]
extern "C" fn flow_combine(subsystem: usize, n: usize, share: f64) -> *const f64 {
    respond(|message, kept, answer| kept.flow.combine(subsystem, n, share, message.reals, answer))
}

#[no_mangle]
extern "C" fn flow_adjoints() -> *const f64 {
    respond(|message, kept, answer| kept.flow.adjoints(message.reals, answer))
}

#[no_mangle]
extern "C" fn flow_chain() -> *const f64 {
    respond(|message, kept, answer| kept.flow.chain(message.reals, answer))
}

#[cfg(test)]
mod tests;
