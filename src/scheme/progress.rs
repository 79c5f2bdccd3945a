//! When Newton's method is done, and when it is getting nowhere.

/// An identity holds when its relative defect is this small...
pub const EXACT: f64 = 5e-16;
/// ...or when it is this small twice running.
pub const ROUND_OFF: f64 = 2e-14;
/// Near a solution every update at least halves the defect. After this many that do not, there is
/// none near. Damping the updates was measured to find fewer solutions, not more.
const SETBACKS: u32 = 8;

pub struct Progress {
    /// The defect that the multipliers set out to repair.
    pub first_defect: f64,
    round_off: f64,
    setbacks: u32,
    was_close: bool,
    /// The defect that the last update aimed at, and how far it moved the curvature.
    aimed_at: f64,
    moved: f64,
    /// Whether it moved less than half as far as the one before.
    is_slowing: bool,
    /// Whether it came after a Stokes solve, which shifts the equations a little.
    was_shifted: bool,
}

impl Progress {
    pub fn new(first_defect: f64, round_off: f64) -> Self {
        Self {
            first_defect,
            round_off: round_off.max(ROUND_OFF),
            setbacks: 0,
            was_close: false,
            aimed_at: f64::INFINITY,
            moved: f64::INFINITY,
            is_slowing: true,
            was_shifted: false,
        }
    }

    /// Whether the last update, which left this defect, did its job. `None` means: give up.
    pub fn judge(&mut self, defect: f64) -> Option<bool> {
        let has_stalled = defect > self.round_off.max(self.aimed_at / 2.0);
        let is_excused = self.was_shifted && defect < self.first_defect / 100.0;
        self.setbacks += u32::from(has_stalled && !is_excused);
        (self.setbacks <= SETBACKS && defect.is_finite()).then_some(!has_stalled)
    }

    /// Whether the curvature will stay within about `distance`, or is as still as it will get.
    pub fn has_settled(&self, distance: f64) -> bool {
        self.moved <= 10.0 * distance || !self.is_slowing
    }

    /// Whether to accept an iterate with this defect.
    pub fn is_done(&mut self, defect: f64, other_rows_hold: bool) -> bool {
        let is_close = other_rows_hold && defect <= self.round_off;
        let was_close = std::mem::replace(&mut self.was_close, is_close);
        is_close && (was_close || defect <= EXACT)
    }

    pub fn note_update(&mut self, aimed_at: f64, moved: f64, was_shifted: bool) {
        self.is_slowing = moved < self.moved / 2.0;
        (self.aimed_at, self.moved, self.was_shifted) = (aimed_at, moved, was_shifted);
    }
}
