//! Sparse rows, in panels of four columns.

use crate::quad::Quad;

pub struct Rows {
    starts: Vec<usize>,
    panels: Vec<usize>,
    values: Vec<Quad>,
}

impl Rows {
    pub fn new() -> Rows {
        Rows { starts: vec![0], panels: Vec::new(), values: Vec::new() }
    }

    /// `panels` ascend, and hold the column of every entry.
    pub fn push(&mut self, panels: &[usize], entries: impl Iterator<Item = (usize, f64)>) {
        let start = self.panels.len();
        self.panels.extend_from_slice(panels);
        self.values.resize(self.panels.len(), Quad::ZERO);
        self.starts.push(self.panels.len());
        for (column, value) in entries {
            let place = panels.partition_point(|&panel| panel < column / 4);
            self.values[start + place][column % 4] += value;
        }
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> (&[usize], &[Quad]) {
        let range = self.starts[i]..self.starts[i + 1];
        (&self.panels[range.clone()], &self.values[range])
    }

    /// Writes Ax.
    pub fn multiply(&self, x: &[Quad], into: &mut [f64]) {
        for (i, into) in into.iter_mut().enumerate() {
            let (panels, values) = self.row(i);
            let mut sum = Quad::ZERO;
            for (&panel, &value) in panels.iter().zip(values) {
                sum += value * x[panel];
            }
            *into = sum.sum();
        }
    }

    /// Adds A'y.
    pub fn add_transposed(&self, y: &[f64], into: &mut [Quad]) {
        for (i, &y) in y.iter().enumerate().filter(|(_, &y)| y != 0.0) {
            let (panels, values) = self.row(i);
            for (&panel, &value) in panels.iter().zip(values) {
                into[panel] += value * y;
            }
        }
    }
}
