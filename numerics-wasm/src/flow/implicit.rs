//! The linear system of an implicit stage.

use super::Flow;
use crate::quad::{add_scaled, flat, flat_mut, Quad};

impl Flow {
    /// Divides `rows`, each of `stride` quads, by I - weight * J or by its transpose, where J is the
    /// Jacobian in the states. Gauss-Jordan elimination, with row pivoting.
    pub(super) fn divide(
        &self,
        stage: usize,
        weight: f64,
        transposed: bool,
        rows: &mut [Quad],
        stride: usize,
    ) {
        let (size, left) = (self.size, self.size.div_ceil(4));
        let both = left + stride;
        let mut system = vec![Quad::ZERO; size * both];
        for (i, (row, right)) in system.chunks_mut(both).zip(rows.chunks(stride)).enumerate() {
            flat_mut(row)[i] = 1.0;
            row[left..].copy_from_slice(right);
        }
        for (&(row, column), entry) in self.jacobian.iter().zip(self.jacobian_at(stage)) {
            if column < self.states {
                let (i, j) = if transposed { (column, row) } else { (row, column) };
                flat_mut(&mut system)[4 * both * i + j] -= weight * entry;
            }
        }
        let mut pivot_row = vec![Quad::ZERO; both];
        for k in 0..size {
            let magnitude = |i: usize| flat(&system)[4 * both * i + k].abs();
            let pivot = (k..size).fold(k, |best, i| if magnitude(i) > magnitude(best) { i } else { best });
            let inverse = flat(&system)[4 * both * pivot + k].recip();
            for (kept, entry) in pivot_row.iter_mut().zip(&system[pivot * both..]) {
                *kept = *entry * inverse;
            }
            system.copy_within(k * both..(k + 1) * both, pivot * both);
            for (i, row) in system.chunks_mut(both).enumerate() {
                let factor = flat(row)[k];
                if i == k {
                    row.copy_from_slice(&pivot_row);
                } else if factor != 0.0 {
                    add_scaled(row, -factor, &pivot_row);
                }
            }
        }
        for (row, right) in system.chunks(both).zip(rows.chunks_mut(stride)) {
            right.copy_from_slice(&row[left..]);
        }
    }
}
