//! The linear system of an implicit stage.

use super::rows::{sum_rows, Base};
use super::subsystem::Pattern;
use crate::quad::{add_scaled, Quad};

/// I - weight * J, where J is the Jacobian in the states. The caller orders them to keep its band narrow.
pub struct Band {
    size: usize,
    /// No entry is further from the diagonal. Pivoting doubles that above it.
    reach: usize,
    values: Vec<f64>,
}

impl Band {
    pub fn around(jacobian: &Pattern, size: usize) -> Band {
        let reaches =
            (0..size).flat_map(|i| jacobian.row(i).0.iter().map(move |entry| entry.column.abs_diff(i)));
        Band { size, reach: reaches.max().unwrap_or(0), values: vec![] }
    }

    /// Of entry (i, j) in `values`. A row has room from `reach` before the diagonal to twice that after it.
    fn index(&self, i: usize, j: usize) -> usize {
        3 * self.reach * i + self.reach + j
    }

    pub fn set(&mut self, jacobian: &Pattern, entries: &[f64], weight: f64, transposed: bool) {
        self.values.clear();
        self.values.resize(self.size * (3 * self.reach + 1), 0.0);
        for row in 0..self.size {
            let diagonal = self.index(row, row);
            self.values[diagonal] += 1.0;
            for entry in jacobian.row(row).0 {
                let at =
                    if transposed { self.index(entry.column, row) } else { self.index(row, entry.column) };
                self.values[at] -= weight * entries[entry.index];
            }
        }
    }

    /// Divides `rows`, each of `stride` quads, by the matrix, which is used up. Gaussian elimination, with
    /// row pivoting.
    pub fn divide(&mut self, rows: &mut [Quad], stride: usize) {
        let (size, reach) = (self.size, self.reach);
        for k in 0..size {
            let (below, right) = (k + 1..size.min(k + reach + 1), size.min(k + 2 * reach + 1) - k);
            let magnitude = |i: usize| self.values[self.index(i, k)].abs();
            let pivot =
                below.clone().fold(k, |best, i| if magnitude(i) > magnitude(best) { i } else { best });
            let (own, (done, rest)) = (self.index(k, k), rows.split_at_mut((k + 1) * stride));
            let row = &mut done[k * stride..];
            if pivot != k {
                let other = self.index(pivot, k);
                (0..right).for_each(|j| self.values.swap(own + j, other + j));
                row.swap_with_slice(&mut rest[(pivot - k - 1) * stride..][..stride]);
            }
            let inverse = self.values[own].recip();
            self.values[own..][..right].iter_mut().for_each(|value| *value *= inverse);
            row.iter_mut().for_each(|value| *value = *value * inverse);
            for i in below {
                let at = self.index(i, k);
                let (above, target) = self.values.split_at_mut(at);
                let factor = target[0];
                if factor != 0.0 {
                    target.iter_mut().zip(&above[own..][..right]).for_each(|(y, x)| *y -= factor * x);
                    add_scaled(&mut rest[(i - k - 1) * stride..], -factor, row);
                }
            }
        }
        for k in (0..size).rev() {
            let upper = &self.values[self.index(k, k)..][1..size.min(k + 2 * reach + 1) - k];
            let (row, solved) = rows[k * stride..].split_at_mut(stride);
            sum_rows(
                row,
                Base::Kept,
                upper.iter().enumerate().map(|(j, value)| (-value, j * stride)),
                solved,
            );
        }
    }
}
