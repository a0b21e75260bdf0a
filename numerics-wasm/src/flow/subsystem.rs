//! Some states that depend on no others, with their inputs and their shares of the integrals.

use super::implicit::Band;
use super::rows::{sum_rows, Base};
use crate::message::Message;
use crate::quad::{flat, flat_mut, Quad};
use std::ops::Range;

/// An entry of the dynamics' Jacobian or Hessian: its column here, and its index among a stage's entries.
#[derive(Clone, Copy)]
pub struct Entry {
    pub column: usize,
    pub index: usize,
}

/// A sparse matrix whose columns are the entries of a point: the states, and then the inputs.
pub struct Pattern {
    entries: Vec<Entry>,
    /// By row: its entries in the states, and in the inputs.
    rows: Vec<[Range<usize>; 2]>,
}

impl Pattern {
    /// The entries come by rising row and then column.
    fn read(message: &mut Message, row_count: usize, states: usize) -> Pattern {
        let (rows, columns, indices) = (message.indices(), message.indices(), message.indices());
        let ranges = (0..row_count).map(|row| {
            let (start, end) = (rows.partition_point(|&r| r < row), rows.partition_point(|&r| r <= row));
            let middle = start + columns[start..end].partition_point(|&column| column < states);
            [start..middle, middle..end]
        });
        let entries = columns.iter().zip(indices).map(|(&column, index)| Entry { column, index });
        Pattern { entries: entries.collect(), rows: ranges.collect() }
    }

    /// A row's entries in the states, and in the inputs.
    #[inline(always)]
    pub fn row(&self, row: usize) -> (&[Entry], &[Entry]) {
        let [states, inputs] = self.rows[row].clone();
        (&self.entries[states], &self.entries[inputs])
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.rows[row].iter().any(|range| !range.is_empty())
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }
}

/// The sensitivities of the states and of the rates at the first `done` stages of one step.
#[derive(Default)]
pub struct Slot {
    pub step: usize,
    pub done: usize,
    pub points: Vec<Quad>,
    pub rates: Vec<Quad>,
}

pub struct Subsystem {
    pub states: usize,
    /// For each state and then each integral: its place among those of the whole flow.
    pub outputs: Vec<usize>,
    pub width: usize,
    /// The quads in a row of `width` numbers.
    pub stride: usize,
    /// By entry of a point: its columns at the start and the end of the interval.
    pub ends: Vec<(usize, usize)>,
    pub jacobian: Pattern,
    /// The lower triangle.
    pub hessian: Pattern,
    pub band: Band,
    /// By knot: the sensitivities of the states and integrals.
    pub values: Vec<Quad>,
    pub slots: Vec<Slot>,
}

impl Subsystem {
    pub fn read(message: &mut Message) -> Subsystem {
        let [states, width] = message.indices()[..] else { unreachable!() };
        let outputs = message.indices();
        let ends: Vec<_> = message.indices().into_iter().zip(message.indices()).collect();
        let jacobian = Pattern::read(message, outputs.len(), states);
        let hessian = Pattern::read(message, ends.len(), states);
        let (stride, band) = (width.div_ceil(4).max(1), Band::around(&jacobian, states));
        Subsystem {
            states,
            outputs,
            width,
            stride,
            ends,
            jacobian,
            hessian,
            band,
            values: vec![],
            slots: vec![],
        }
    }

    /// The quads in the sensitivities of the states and integrals.
    pub fn block(&self) -> usize {
        self.outputs.len() * self.stride
    }

    pub fn at_knot(&self, n: usize) -> &[Quad] {
        &self.values[n * self.block()..][..self.block()]
    }

    /// Sets `into` to a sparse row times the sensitivity of the point at `place`. That of the states is
    /// given, and an input depends on its two ends alone.
    #[inline(always)]
    pub fn multiply_row(
        &self,
        into: &mut [Quad],
        (in_states, in_inputs): (&[Entry], &[Entry]),
        value: impl Fn(&Entry) -> f64,
        place: f64,
        states: &[Quad],
    ) {
        let terms = in_states.iter().map(|entry| (value(entry), entry.column * self.stride));
        sum_rows(into, Base::Zero, terms, states);
        for entry in in_inputs {
            let (start, end) = self.ends[entry.column];
            flat_mut(into)[start] += value(entry) * (1.0 - place);
            flat_mut(into)[end] += value(entry) * place;
        }
    }

    /// Appends rows without their padding.
    pub fn report(&self, rows: &[Quad], answer: &mut Vec<f64>) {
        for row in rows.chunks(self.stride) {
            answer.extend_from_slice(&flat(row)[..self.width]);
        }
    }
}
