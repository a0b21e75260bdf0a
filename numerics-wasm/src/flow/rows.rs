//! Weighted sums of rows, which is where the flow's time goes.

use crate::quad::Quad;

/// What a sum starts from.
#[derive(Clone, Copy)]
pub enum Base<'a> {
    Zero,
    /// What its destination holds.
    Kept,
    Row(&'a [Quad]),
}

/// Sets `into` to the base plus some rows of `source`. A term is a weight, and where its row starts. A row
/// with no weight is not read, as it may not be finite.
#[inline(always)]
pub fn sum_rows(
    into: &mut [Quad],
    base: Base,
    terms: impl Iterator<Item = (f64, usize)> + Clone,
    source: &[Quad],
) {
    let mut at = 0;
    while into.len() - at > 4 {
        sum_columns::<4>(into, at, base, terms.clone(), source);
        at += 4;
    }
    match into.len() - at {
        0 => {}
        1 => sum_columns::<1>(into, at, base, terms, source),
        2 => sum_columns::<2>(into, at, base, terms, source),
        3 => sum_columns::<3>(into, at, base, terms, source),
        _ => sum_columns::<4>(into, at, base, terms, source),
    }
}

/// Of the `N` quads from `at`, which stay in registers.
#[inline(always)]
fn sum_columns<const N: usize>(
    into: &mut [Quad],
    at: usize,
    base: Base,
    terms: impl Iterator<Item = (f64, usize)>,
    source: &[Quad],
) {
    let part = |row: &[Quad], from: usize| -> [Quad; N] { row[from..from + N].try_into().unwrap() };
    let mut sum = match base {
        Base::Zero => [Quad::ZERO; N],
        Base::Kept => part(into, at),
        Base::Row(row) => part(row, at),
    };
    for (weight, start) in terms {
        if weight != 0.0 {
            let row = &source[start + at..start + at + N];
            for k in 0..N {
                sum[k] += row[k] * weight;
            }
        }
    }
    into[at..at + N].copy_from_slice(&sum);
}
