//! What the caller wrote: lists of integers and lists of reals, each list after its length.

pub struct Message<'a> {
    pub integers: &'a [u32],
    pub reals: &'a [f64],
}

impl<'a> Message<'a> {
    pub fn integers(&mut self) -> &'a [u32] {
        let (list, rest) = self.integers[1..].split_at(self.integers[0] as usize);
        self.integers = rest;
        list
    }

    pub fn indices(&mut self) -> Vec<usize> {
        self.integers().iter().map(|&i| i as usize).collect()
    }

    pub fn reals(&mut self) -> &'a [f64] {
        let (list, rest) = self.reals[1..].split_at(self.reals[0] as usize);
        self.reals = rest;
        list
    }
}

/// The parts of `entries` between neighbouring `starts`.
pub fn parts<'a, T>(starts: &'a [u32], entries: &'a [T]) -> impl Iterator<Item = &'a [T]> + Clone {
    starts.windows(2).map(move |ends| &entries[ends[0] as usize..ends[1] as usize])
}
