//! The part of `web-time`'s interface that Clarabel uses, over the host's clock.

pub use std::time::Duration;

#[link(wasm_import_module = "host")]
extern "C" {
    fn milliseconds() -> f64;
}

#[derive(Clone, Copy, Debug)]
pub struct Instant(f64);

impl Instant {
    pub fn now() -> Self {
        // SAFETY: the import takes nothing and touches no memory.
        Self(unsafe { milliseconds() })
    }

    pub fn elapsed(&self) -> Duration {
        Duration::from_secs_f64((Self::now().0 - self.0).max(0.0) / 1000.0)
    }
}
