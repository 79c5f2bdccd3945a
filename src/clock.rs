//! Where a simulation's time goes.

use crate::report::Timings;
use std::cell::Cell;

#[derive(Clone, Copy)]
pub enum Phase {
    Cutting,
    Factorising,
    Solving,
    Newton,
}

/// Charges each stretch of time to the innermost phase that is running.
#[derive(Default)]
pub struct Clock {
    milliseconds: [Cell<f64>; 4],
}

impl Clock {
    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let start = self.uncharged();
        let result = work();
        let account = &self.milliseconds[phase as usize];
        account.set(account.get() + (self.uncharged() - start).max(0.0));
        result
    }

    /// A time that stands still whenever a phase is charged.
    fn uncharged(&self) -> f64 {
        now() - self.milliseconds.iter().map(Cell::get).sum::<f64>()
    }

    pub fn reset(&self) {
        self.milliseconds.iter().for_each(|account| account.set(0.0));
    }

    pub fn timings(&self) -> Timings {
        let [cutting, factorising, solving, newton] = self.milliseconds.each_ref().map(Cell::get);
        Timings { cutting, factorising, solving, newton }
    }
}

#[cfg(target_arch = "wasm32")]
thread_local!(static HAS_JAVASCRIPT: Cell<bool> = const { Cell::new(true) });

/// Keeps to `Date.now`, which takes no object, so that any host can supply it.
#[cfg(target_arch = "wasm32")]
pub fn leave_javascript() {
    HAS_JAVASCRIPT.set(false);
}

#[cfg(target_arch = "wasm32")]
fn now() -> f64 {
    use wasm_bindgen::JsCast;
    thread_local! {
        /// Taken from the global object, because a worker and Node have no window.
        static PERFORMANCE: Option<web_sys::Performance> = HAS_JAVASCRIPT
            .get()
            .then(|| js_sys::Reflect::get(&js_sys::global(), &"performance".into()).ok())
            .flatten()
            .filter(wasm_bindgen::JsValue::is_object)
            .map(JsCast::unchecked_into);
    }
    PERFORMANCE
        .with(|clock| clock.as_ref().map_or_else(js_sys::Date::now, web_sys::Performance::now))
}

#[cfg(not(target_arch = "wasm32"))]
fn now() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> =
        std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64() * 1e3
}
