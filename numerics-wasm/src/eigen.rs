//! The nearest positive semidefinite matrix to a symmetric one.

use crate::host::worked;
use crate::quad::{add_scaled, dot, flat, flat_mut, largest, Quad};

/// Entries off the diagonal that are this far below the largest entry count as zero.
const TOLERANCE: f64 = 1e-9;
const MAX_SWEEPS: usize = 40;

/// Both are lower triangles, row by row. The result is built from squares, so rounding cannot spoil it.
pub fn positive_part(lower: &[f64], n: usize, answer: &mut Vec<f64>) {
    let (stride, size) = (n.div_ceil(4), largest(lower));
    if size == 0.0 {
        return answer.extend_from_slice(lower);
    }
    let mut matrix = vec![Quad::ZERO; n * stride];
    let triangle = || (0..n).flat_map(|i| (0..=i).map(move |j| (i, j)));
    for ((i, j), value) in triangle().zip(lower) {
        flat_mut(&mut matrix)[4 * stride * i + j] = value / size;
        flat_mut(&mut matrix)[4 * stride * j + i] = value / size;
    }
    let (mut values, mut subdiagonal, mut vectors) = tridiagonal(&mut matrix, n, stride);
    diagonalize(&mut values, &mut subdiagonal, &mut vectors, stride);
    matrix.fill(Quad::ZERO);
    for (vector, value) in vectors.chunks(stride).zip(values).filter(|(_, value)| *value > 0.0) {
        worked(n * stride);
        for (i, row) in matrix.chunks_mut(stride).enumerate() {
            add_scaled(&mut row[..=i / 4], size * value * flat(vector)[i], vector);
        }
    }
    answer.extend(triangle().map(|(i, j)| flat(&matrix)[4 * stride * i + j]));
}

/// Householder's reflections. Returns T's diagonal, the entries beside it, and Q, where matrix = Q'TQ.
fn tridiagonal(matrix: &mut [Quad], n: usize, stride: usize) -> (Vec<f64>, Vec<f64>, Vec<Quad>) {
    let (mut values, mut subdiagonal) = (vec![0.0; n], vec![0.0; n]);
    let mut image = vec![Quad::ZERO; stride];
    for i in (0..n).rev() {
        worked(i * stride);
        // Row i is replaced by the normal of its reflection, of squared length 2, or by zero.
        let (above, rest) = matrix.split_at_mut(i * stride);
        values[i] = flat(rest)[i];
        flat_mut(&mut rest[..stride])[i..].fill(0.0);
        let normal = &mut rest[..i.div_ceil(4)];
        let length = dot(normal, normal).sqrt();
        if length <= TOLERANCE {
            normal.fill(Quad::ZERO);
            continue;
        }
        let last = flat(normal)[i - 1];
        subdiagonal[i - 1] = -length.copysign(last);
        flat_mut(normal)[i - 1] -= subdiagonal[i - 1];
        let factor = (length * (length + last.abs())).sqrt().recip();
        normal.iter_mut().for_each(|entry| *entry = *entry * factor);
        image.fill(Quad::ZERO);
        for (entry, row) in flat_mut(&mut image).iter_mut().zip(above.chunks(stride)) {
            *entry = dot(normal, row);
        }
        let overlap = dot(normal, &image) / 2.0;
        add_scaled(&mut image, -overlap, normal);
        for (k, row) in above.chunks_mut(stride).enumerate() {
            add_scaled(row, -flat(normal)[k], &image[..normal.len()]);
            add_scaled(row, -flat(&image)[k], normal);
        }
    }
    let mut vectors = vec![Quad::ZERO; n * stride];
    for (k, row) in vectors.chunks_mut(stride).enumerate() {
        worked(n * stride);
        flat_mut(row)[k] = 1.0;
        for (i, normal) in matrix.chunks(stride).enumerate().skip(k + 1) {
            let normal = &normal[..i.div_ceil(4)];
            add_scaled(row, -dot(normal, row), normal);
        }
    }
    (values, subdiagonal, vectors)
}

/// The implicit QR iteration with Wilkinson's shift. Each row of `vectors` ends as an eigenvector.
fn diagonalize(values: &mut [f64], subdiagonal: &mut [f64], vectors: &mut [Quad], stride: usize) {
    for last in (1..values.len()).rev() {
        for _ in 0..MAX_SWEEPS {
            let unreduced = (0..last).rev().take_while(|&k| subdiagonal[k].abs() > TOLERANCE);
            let Some(first) = unreduced.last() else { break };
            let (half, link) = ((values[last - 1] - values[last]) / 2.0, subdiagonal[last - 1]);
            let shift =
                values[last] - link * link / (half + (half * half + link * link).sqrt().copysign(half));
            let (mut kept, mut bulge) = (values[first] - shift, subdiagonal[first]);
            worked((last - first) * stride);
            for k in first..last {
                let length = (kept * kept + bulge * bulge).sqrt();
                let (cos, sin) = if length > 0.0 { (kept / length, bulge / length) } else { (1.0, 0.0) };
                if k > first {
                    subdiagonal[k - 1] = length;
                }
                let (a, b, link) = (values[k], values[k + 1], subdiagonal[k]);
                let moved = sin * (sin * (b - a) + 2.0 * cos * link);
                (values[k], values[k + 1]) = (a + moved, b - moved);
                subdiagonal[k] = cos * sin * (b - a) + (cos * cos - sin * sin) * link;
                if k + 1 < last {
                    (kept, bulge) = (subdiagonal[k], sin * subdiagonal[k + 1]);
                    subdiagonal[k + 1] *= cos;
                }
                let (upper, lower) = vectors[k * stride..].split_at_mut(stride);
                for (a, b) in upper.iter_mut().zip(lower) {
                    (*a, *b) = (*a * cos + *b * sin, *b * cos + *a * -sin);
                }
            }
        }
    }
}
