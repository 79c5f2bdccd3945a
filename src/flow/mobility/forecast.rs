//! What earlier steps tell about the next. It saves Stokes solves, and changes no result beyond
//! the solver's tolerance.

use nalgebra::DVector;

/// Higher differences only amplify the noise of nodes crossing mesh edges.
const DIFFERENCES: usize = 7;

/// Where a [`Mobility`](super::Mobility) starts.
#[derive(Clone)]
pub struct Guess {
    pub curvature: DVector<f64>,
    /// The largest speed per unit of curvature that exploring met when it was last needed.
    pub gain: Option<f64>,
}

/// The curvatures that one stage found on successive steps, as backward differences.
#[derive(Clone)]
pub struct Forecast {
    pub differences: Vec<DVector<f64>>,
    pub gain: Option<f64>,
}

impl Forecast {
    pub fn new(curvature: DVector<f64>) -> Self {
        Self { differences: vec![curvature], gain: None }
    }

    /// Newton's extrapolation series, cut off at its smallest term.
    pub fn guess(&self) -> Guess {
        let sizes = self.differences.iter().map(DVector::amax).enumerate();
        let smallest = sizes.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(order, _)| order);
        Guess { curvature: self.differences[..=smallest].iter().sum(), gain: self.gain }
    }

    pub fn then(&self, outcome: &Guess) -> Self {
        let mut differences = vec![outcome.curvature.clone()];
        for (order, older) in self.differences.iter().enumerate().take(DIFFERENCES - 1) {
            differences.push(&differences[order] - older);
        }
        Self { differences, gain: outcome.gain }
    }
}
