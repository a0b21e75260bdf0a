//! Four doubles at a time: two SIMD registers in WebAssembly.

use std::ops::{Add, AddAssign, Index, IndexMut, Mul, SubAssign};

#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
pub struct Quad(pub [f64; 4]);

macro_rules! lanewise {
    ($a:expr, $b:expr, $simd:ident, $op:tt) => {{
        #[cfg(target_arch = "wasm32")]
        // SAFETY: a quad and two vectors have the same size, and every bit pattern is valid in both.
        unsafe {
            use std::arch::wasm32::{$simd, v128};
            use std::mem::transmute;
            let (a, b) = (transmute::<Quad, [v128; 2]>($a), transmute::<Quad, [v128; 2]>($b));
            transmute::<[v128; 2], Quad>([$simd(a[0], b[0]), $simd(a[1], b[1])])
        }
        #[cfg(not(target_arch = "wasm32"))]
        Quad(std::array::from_fn(|lane| $a[lane] $op $b[lane]))
    }};
}

impl Add for Quad {
    type Output = Quad;
    #[inline(always)]
    fn add(self, other: Quad) -> Quad {
        lanewise!(self, other, f64x2_add, +)
    }
}

impl Mul for Quad {
    type Output = Quad;
    #[inline(always)]
    fn mul(self, other: Quad) -> Quad {
        lanewise!(self, other, f64x2_mul, *)
    }
}

impl Mul<f64> for Quad {
    type Output = Quad;
    #[inline(always)]
    fn mul(self, factor: f64) -> Quad {
        self * Quad([factor; 4])
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Quad) {
        *self = *self + other;
    }
}

impl SubAssign for Quad {
    #[inline(always)]
    fn sub_assign(&mut self, other: Quad) {
        *self = lanewise!(*self, other, f64x2_sub, -);
    }
}

impl Index<usize> for Quad {
    type Output = f64;
    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Quad {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

impl Quad {
    pub const ZERO: Quad = Quad([0.0; 4]);

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self[0] + self[2]) + (self[1] + self[3])
    }
}

pub fn flat(quads: &[Quad]) -> &[f64] {
    // SAFETY: a quad is four doubles with no padding.
    unsafe { std::slice::from_raw_parts(quads.as_ptr().cast(), 4 * quads.len()) }
}

pub fn flat_mut(quads: &mut [Quad]) -> &mut [f64] {
    // SAFETY: as for `flat`.
    unsafe { std::slice::from_raw_parts_mut(quads.as_mut_ptr().cast(), 4 * quads.len()) }
}

/// y += factor * x
#[inline(always)]
pub fn add_scaled(y: &mut [Quad], factor: f64, x: &[Quad]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += *x * factor;
    }
}

#[inline(always)]
pub fn dot(a: &[Quad], b: &[Quad]) -> f64 {
    let products = a.iter().zip(b).map(|(a, b)| *a * *b);
    products.fold(Quad::ZERO, Add::add).sum()
}

/// NaN if there is one.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(
        0.0,
        |most, value| {
            if value.abs() > most || value.is_nan() {
                value.abs()
            } else {
                most
            }
        },
    )
}
