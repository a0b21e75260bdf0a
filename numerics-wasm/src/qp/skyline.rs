//! A symmetric matrix that keeps, of each panel of four rows, the tiles from its first that may be
//! nonzero to the diagonal. A trajectory's matrices are banded with a few long rows, and factoring
//! fills nothing outside that.

use crate::host::{filled, worked};
use crate::quad::Quad;

/// Four columns of a panel. A tile on the diagonal holds both of its triangles.
type Tile = [Quad; 4];

/// For each panel: its first tile's column.
pub struct Shape(Vec<usize>);

impl Shape {
    pub fn diagonal(panels: usize) -> Shape {
        Shape((0..panels).collect())
    }

    /// Makes room for every pair of the panels.
    pub fn join(&mut self, panels: impl Iterator<Item = usize> + Clone) {
        let least = panels.clone().min().unwrap_or(0);
        for panel in panels {
            self.0[panel] = self.0[panel].min(least);
        }
    }

    pub fn tiles(&self) -> usize {
        self.0.iter().enumerate().map(|(p, first)| p - first + 1).sum()
    }
}

#[derive(Clone)]
pub struct Skyline {
    first: Vec<usize>,
    /// Where each panel's tiles start, and where the last ends.
    starts: Vec<usize>,
    tiles: Vec<Tile>,
}

impl Skyline {
    pub fn new(Shape(first): Shape) -> Skyline {
        let mut starts = vec![0];
        for (p, first) in first.iter().enumerate() {
            starts.push(starts[p] + p - first + 1);
        }
        let tiles = filled(Tile::default(), starts[first.len()]);
        Skyline { first, starts, tiles }
    }

    pub fn shape(&self) -> Shape {
        Shape(self.first.clone())
    }

    fn panel(&self, p: usize) -> &[Tile] {
        &self.tiles[self.starts[p]..self.starts[p + 1]]
    }

    /// Entry (i, j), for j <= i.
    pub fn entry(&mut self, i: usize, j: usize) -> &mut f64 {
        &mut self.tiles[self.starts[i / 4] + j / 4 - self.first[i / 4]][j % 4][i % 4]
    }

    /// Adds to an entry and to its mirror image.
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let (i, j) = (i.max(j), i.min(j));
        *self.entry(i, j) += value;
        if i != j && i / 4 == j / 4 {
            *self.entry(j, i) += value;
        }
    }

    /// Adds `weight` times the outer product of a row with itself. The row's panels ascend.
    pub fn add_outer(&mut self, panels: &[usize], values: &[Quad], weight: f64) {
        worked(panels.len() * panels.len());
        for (a, (&p, &value)) in panels.iter().zip(values).enumerate() {
            let (origin, scaled) = (self.starts[p].wrapping_sub(self.first[p]), value * weight);
            for (&q, other) in panels[..=a].iter().zip(values) {
                let tile = &mut self.tiles[origin.wrapping_add(q)];
                for c in 0..4 {
                    tile[c] += scaled * other[c];
                }
            }
        }
    }

    /// Becomes a copy of a matrix whose shape fits in this one, from panel `from` on.
    pub fn copy(&mut self, other: &Skyline, from: usize) {
        for p in from..self.first.len() {
            let own = &mut self.tiles[self.starts[p]..self.starts[p + 1]];
            let (empty, full) = own.split_at_mut(other.first[p] - self.first[p]);
            empty.fill(Tile::default());
            full.copy_from_slice(other.panel(p));
        }
    }

    pub fn multiply(&self, x: &[Quad], into: &mut [Quad]) {
        for p in 0..x.len() {
            let mut sum = Quad::ZERO;
            for (q, tile) in (self.first[p]..).zip(self.panel(p)) {
                sum += times(tile, x[q]);
                if q < p {
                    into[q] += transposed_times(tile, x[p]);
                }
            }
            into[p] = sum;
        }
    }
}

#[inline(always)]
fn times(tile: &Tile, x: Quad) -> Quad {
    (tile[0] * x[0] + tile[1] * x[1]) + (tile[2] * x[2] + tile[3] * x[3])
}

#[inline(always)]
fn transposed_times(tile: &Tile, x: Quad) -> Quad {
    Quad([(tile[0] * x).sum(), (tile[1] * x).sum(), (tile[2] * x).sum(), (tile[3] * x).sum()])
}

/// L and D of LDL'.
pub struct Factors {
    lower: Skyline,
    inverse_pivots: Vec<Quad>,
    /// The panels before this one are up to date.
    done: usize,
}

impl Factors {
    pub fn new(shape: Shape) -> Factors {
        let inverse_pivots = vec![Quad::ZERO; shape.0.len()];
        Factors { lower: Skyline::new(shape), inverse_pivots, done: 0 }
    }

    /// The matrix has changed, from this panel on.
    pub fn outdate(&mut self, panel: usize) {
        self.done = self.done.min(panel);
    }

    /// Returns whether just `negatives` eigenvalues are below zero, and none is zero.
    pub fn update(&mut self, matrix: &Skyline, negatives: usize) -> bool {
        let count = |pivots: &Quad| pivots.0.iter().filter(|&&pivot| pivot < 0.0).count();
        let mut seen: usize = self.inverse_pivots[..self.done].iter().map(count).sum();
        self.lower.copy(matrix, self.done);
        while self.done < self.inverse_pivots.len() && seen <= negatives {
            if !self.eliminate(self.done) {
                return false;
            }
            seen += count(&self.inverse_pivots[self.done]);
            self.done += 1;
        }
        seen == negatives
    }

    fn eliminate(&mut self, p: usize) -> bool {
        let Skyline { first, starts, tiles } = &mut self.lower;
        let (earlier, own) = tiles[..starts[p + 1]].split_at_mut(starts[p]);
        let (corner, own) = own.split_last_mut().unwrap();
        worked(own.len().saturating_mul(own.len()));
        for q in first[p]..p {
            let (triangle, other) = earlier[starts[q]..starts[q + 1]].split_last().unwrap();
            let from = first[p].max(first[q]);
            let mut tile = own[q - first[p]];
            for (a, b) in own[from - first[p]..].iter().zip(&other[from - first[q]..]) {
                for k in 0..4 {
                    for c in 0..4 {
                        tile[c] -= a[k] * b[k][c];
                    }
                }
            }
            for c in 1..4 {
                for k in 0..c {
                    tile[c] -= tile[k] * triangle[k][c];
                }
            }
            own[q - first[p]] = tile;
        }
        let mut rest = *corner;
        for (tile, inverses) in own.iter_mut().zip(&self.inverse_pivots[first[p]..]) {
            for k in 0..4 {
                let scaled = tile[k] * inverses[k];
                for c in 0..4 {
                    rest[c] -= scaled * tile[k][c];
                }
                tile[k] = scaled;
            }
        }
        for k in 0..4 {
            let (column, inverse) = (rest[k], 1.0 / rest[k][k]);
            if !inverse.is_finite() {
                return false;
            }
            self.inverse_pivots[p][k] = inverse;
            corner[k] = column * inverse;
            for c in k + 1..4 {
                rest[c] -= corner[k] * column[c];
            }
        }
        true
    }

    /// Overwrites `x` with the solution.
    pub fn solve(&self, x: &mut [Quad]) {
        let lower = &self.lower;
        worked(lower.tiles.len());
        for p in 0..x.len() {
            let (corner, tiles) = lower.panel(p).split_last().unwrap();
            let mut own = x[p];
            for (tile, known) in tiles.iter().zip(&x[lower.first[p]..]) {
                own -= times(tile, *known);
            }
            own[1] -= corner[0][1] * own[0];
            own[2] -= corner[0][2] * own[0] + corner[1][2] * own[1];
            own[3] -= corner[0][3] * own[0] + corner[1][3] * own[1] + corner[2][3] * own[2];
            x[p] = own;
        }
        for (x, inverses) in x.iter_mut().zip(&self.inverse_pivots) {
            *x = *x * *inverses;
        }
        for p in (0..x.len()).rev() {
            let (corner, tiles) = lower.panel(p).split_last().unwrap();
            let mut own = x[p];
            own[2] -= corner[2][3] * own[3];
            own[1] -= corner[1][3] * own[3] + corner[1][2] * own[2];
            own[0] -= corner[0][3] * own[3] + corner[0][2] * own[2] + corner[0][1] * own[1];
            x[p] = own;
            for (tile, unknown) in tiles.iter().zip(&mut x[lower.first[p]..]) {
                *unknown -= transposed_times(tile, own);
            }
        }
    }
}
