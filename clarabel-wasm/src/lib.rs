//! Clarabel behind a plain WebAssembly interface, used by `src/conic/clarabel.ts`.
//!
//! The host sizes three buffers with `integers`, `reals` and `settings`, fills them and calls `solve`.
//!
//! | Buffer   | Holds, in order                                                                    |
//! |----------|------------------------------------------------------------------------------------|
//! | integers | P, then A, as rows, columns, column starts, row indices; each cone's kind          |
//! | reals    | the values of P and of A; q; b; each cone's size or exponent                       |
//! | settings | Clarabel's settings as a JSON object                                               |
//! | answer   | status, iterations, objective, x, z, s                                             |

mod problem;

use clarabel::io::ConfigurablePrintTarget;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver};
use problem::Problem;
use std::cell::RefCell;
use std::error::Error;

#[link(wasm_import_module = "host")]
extern "C" {
    fn report(text: *const u8, length: usize);
}

/// Kept from one solve to the next, so that memory stops growing at the largest problem.
#[derive(Default)]
struct Buffers {
    integers: Vec<usize>,
    reals: Vec<f64>,
    settings: Vec<u8>,
    answer: Vec<f64>,
}

thread_local! {
    static BUFFERS: RefCell<Buffers> = RefCell::default();
}

fn tell_host(text: &str) {
    // SAFETY: the host copies these bytes before it returns.
    unsafe { report(text.as_ptr(), text.len()) }
}

fn resized<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> *mut T {
    buffer.resize(length, T::default());
    buffer.as_mut_ptr()
}

/// Makes a panic report its cause before it traps.
#[no_mangle]
pub extern "C" fn initialize() {
    std::panic::set_hook(Box::new(|panic| tell_host(&panic.to_string())));
}

#[no_mangle]
pub extern "C" fn integers(length: usize) -> *mut usize {
    BUFFERS.with_borrow_mut(|buffers| resized(&mut buffers.integers, length))
}

#[no_mangle]
pub extern "C" fn reals(length: usize) -> *mut f64 {
    BUFFERS.with_borrow_mut(|buffers| resized(&mut buffers.reals, length))
}

#[no_mangle]
pub extern "C" fn settings(length: usize) -> *mut u8 {
    BUFFERS.with_borrow_mut(|buffers| resized(&mut buffers.settings, length))
}

/// Returns the answer, valid until the next call, or null after reporting why the data was refused.
#[no_mangle]
pub extern "C" fn solve() -> *const f64 {
    BUFFERS.with_borrow_mut(|buffers| match solve_buffered(buffers) {
        Ok(()) => buffers.answer.as_ptr(),
        Err(error) => {
            tell_host(&error.to_string());
            std::ptr::null()
        }
    })
}

fn solve_buffered(buffers: &mut Buffers) -> Result<(), Box<dyn Error>> {
    let settings: DefaultSettings<f64> = serde_json::from_slice(&buffers.settings)?;
    let verbose = settings.verbose;
    let Problem { p, q, a, b, cones } = Problem::read(&buffers.integers, &buffers.reals)?;

    let mut solver = DefaultSolver::new(&p, q, &a, b, &cones, settings)?;
    solver.print_to_buffer();
    solver.solve();
    if verbose {
        tell_host(&solver.get_print_buffer()?);
    }

    let solution = &solver.solution;
    buffers.answer.clear();
    buffers.answer.extend([
        f64::from(solution.status as u32),
        f64::from(solution.iterations),
        solution.obj_val,
    ]);
    for vector in [&solution.x, &solution.z, &solution.s] {
        buffers.answer.extend_from_slice(vector);
    }
    Ok(())
}
