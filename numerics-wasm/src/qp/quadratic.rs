//! A symmetric matrix as the caller gives it: a diagonal, plus dense blocks on some of the unknowns.

use super::skyline::{Factors, Shape, Skyline};
use crate::message::{parts, Message};

pub struct Quadratic<'a> {
    starts: &'a [u32],
    columns: &'a [u32],
    /// Each block's lower triangle, row by row.
    values: &'a [f64],
    diagonal: &'a [f64],
}

impl<'a> Quadratic<'a> {
    pub fn read(message: &mut Message<'a>) -> Quadratic<'a> {
        Quadratic {
            starts: message.integers(),
            columns: message.integers(),
            values: message.reals(),
            diagonal: message.reals(),
        }
    }

    /// With unknown j in row `places[j]`.
    pub fn arrange(&self, places: &[usize], panels: usize) -> Skyline {
        let blocks = parts(self.starts, self.columns);
        let mut shape = Shape::diagonal(panels);
        for block in blocks.clone() {
            shape.join(block.iter().map(|&j| places[j as usize] / 4));
        }
        let mut matrix = Skyline::new(shape);
        let mut values = self.values.iter();
        for block in blocks {
            for (a, &i) in block.iter().enumerate() {
                for (&j, &value) in block[..=a].iter().zip(&mut values) {
                    if value != 0.0 {
                        matrix.add(places[i as usize], places[j as usize], value);
                    }
                }
            }
        }
        for (&place, value) in places.iter().zip(self.diagonal) {
            *matrix.entry(place, place) += value;
        }
        matrix
    }

    pub fn is_definite(&self) -> bool {
        let size = self.diagonal.len();
        let mut matrix = self.arrange(&Vec::from_iter(0..size), size.div_ceil(4));
        for padding in size..size.next_multiple_of(4) {
            *matrix.entry(padding, padding) = 1.0;
        }
        Factors::new(matrix.shape()).update(&matrix, 0)
    }
}
