//! Reads a problem from the host's buffers, and refuses what Clarabel would take on trust.

use clarabel::algebra::CscMatrix;
use clarabel::solver::SupportedConeT;

pub struct Problem<'a> {
    pub p: CscMatrix<f64>,
    pub q: &'a [f64],
    pub a: CscMatrix<f64>,
    pub b: &'a [f64],
    pub cones: Vec<SupportedConeT<f64>>,
}

impl<'a> Problem<'a> {
    pub fn read(mut integers: &[usize], mut reals: &'a [f64]) -> Result<Self, String> {
        let p = read_matrix("P", &mut integers, &mut reals)?;
        let a = read_matrix("A", &mut integers, &mut reals)?;
        let q = take(&mut reals, a.n)?;
        let b = take(&mut reals, a.m)?;
        require_finite("q", q)?;
        let cones = integers
            .iter()
            .zip(reals)
            .map(|(&kind, &argument)| read_cone(kind, argument))
            .collect::<Result<_, _>>()?;
        // An infinite upper bound is no bound, and Clarabel drops its row.
        if b.iter().any(|&x| x.is_nan() || x == f64::NEG_INFINITY) {
            return Err("b holds NaN or minus infinity".into());
        }
        Ok(Self { p, q, a, b, cones })
    }
}

fn take<'a, T>(buffer: &mut &'a [T], length: usize) -> Result<&'a [T], String> {
    buffer
        .split_off(..length)
        .ok_or_else(|| "the data is shorter than its dimensions".into())
}

fn require_finite(name: &str, values: &[f64]) -> Result<(), String> {
    if values.iter().all(|value| value.is_finite()) {
        Ok(())
    } else {
        Err(format!("{name} holds a value that is not finite"))
    }
}

fn read_matrix(
    name: &str,
    integers: &mut &[usize],
    reals: &mut &[f64],
) -> Result<CscMatrix<f64>, String> {
    let shape = take(integers, 2)?;
    let (m, n) = (shape[0], shape[1]);
    let colptr = take(integers, n + 1)?.to_vec();
    let rowval = take(integers, colptr[n])?.to_vec();
    let nzval = take(reals, colptr[n])?.to_vec();
    let matrix = CscMatrix::new(m, n, colptr, rowval, nzval);
    // Clarabel's inner loops index without bounds checks.
    matrix
        .check_format()
        .map_err(|error| format!("{name} is malformed: {error}"))?;
    require_finite(name, &matrix.nzval)?;
    Ok(matrix)
}

fn read_cone(kind: usize, argument: f64) -> Result<SupportedConeT<f64>, String> {
    match kind {
        0 => Ok(SupportedConeT::ZeroConeT(argument as usize)),
        1 => Ok(SupportedConeT::NonnegativeConeT(argument as usize)),
        2 => Ok(SupportedConeT::SecondOrderConeT(argument as usize)),
        3 => Ok(SupportedConeT::ExponentialConeT()),
        4 if argument > 0.0 && argument < 1.0 => Ok(SupportedConeT::PowerConeT(argument)),
        4 => Err(format!(
            "a power cone's exponent must lie between 0 and 1, not {argument}"
        )),
        _ => Err(format!("unknown kind of cone: {kind}")),
    }
}
