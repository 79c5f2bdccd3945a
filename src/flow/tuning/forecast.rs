//! What earlier steps tell about the next, which saves Stokes solves.

use crate::{
    codec::{Reader, Sections, Tag},
    mobility::{Guess, Role},
};
use nalgebra::DVector;

/// Higher differences only amplify the noise of nodes crossing mesh edges.
const DIFFERENCES: usize = 7;
const SECTION: Tag = *b"fore";

/// The loads that a step's two stages are expected to find.
#[derive(Clone)]
pub struct Forecasts {
    predictor: Forecast,
    main: Forecast,
    /// After a predictor: how far its load strayed from the forecast, as the main stage's will.
    surprise: Option<DVector<f64>>,
}

impl Forecasts {
    pub fn new(load: DVector<f64>) -> Self {
        let forecast = Forecast { differences: vec![load], gain: None };
        Self { predictor: forecast.clone(), main: forecast, surprise: None }
    }

    pub fn guess(&self, role: Role) -> Guess {
        if role == Role::Predictor {
            return self.predictor.guess();
        }
        let mut guess = self.main.guess();
        self.surprise.iter().for_each(|surprise| guess.load += surprise);
        guess
    }

    /// After a stage whose guess should have been `outcome`.
    pub fn then(&self, role: Role, outcome: &Guess) -> Self {
        let Self { predictor, main, surprise } = self;
        match role {
            Role::Predictor => Self {
                predictor: predictor.then(outcome),
                main: main.clone(),
                surprise: Some(&outcome.load - predictor.guess().load),
            },
            Role::Main => Self {
                predictor: surprise
                    .as_ref()
                    .map_or_else(|| predictor.then(outcome), |_| predictor.clone()),
                main: main.then(outcome),
                surprise: None,
            },
        }
    }

    pub fn write_cache(&self, sections: &mut Sections) {
        let writer = sections.add(SECTION);
        for Forecast { differences, gain } in [&self.predictor, &self.main] {
            writer.count(differences.len());
            differences.iter().for_each(|difference| writer.list(difference.as_slice()));
            writer.list(gain.as_slice());
        }
    }

    /// Those of a snapshot, or else new ones that start from this `load`.
    pub fn read_cache(sections: &mut Sections, load: DVector<f64>) -> Self {
        let kept = sections.read(SECTION, |reader| {
            let mut next = || Forecast::read(reader, load.len());
            Some(Self { predictor: next()?, main: next()?, surprise: None })
        });
        kept.unwrap_or_else(|| Self::new(load))
    }
}

/// The loads that one stage found on successive steps, as backward differences.
#[derive(Clone)]
struct Forecast {
    differences: Vec<DVector<f64>>,
    gain: Option<f64>,
}

impl Forecast {
    /// Newton's extrapolation series, cut off at its smallest term.
    fn guess(&self) -> Guess {
        let sizes = self.differences.iter().map(DVector::amax).enumerate();
        let smallest = sizes.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(order, _)| order);
        Guess { load: self.differences[..=smallest].iter().sum(), gain: self.gain }
    }

    fn then(&self, outcome: &Guess) -> Self {
        let mut differences = vec![outcome.load.clone()];
        for (order, older) in self.differences.iter().enumerate().take(DIFFERENCES - 1) {
            differences.push(&differences[order] - older);
        }
        Self { differences, gain: outcome.gain }
    }

    fn read(reader: &mut Reader, length: usize) -> Option<Self> {
        let mut differences = Vec::new();
        for _ in 0..reader.count().filter(|&count| count > 0)? {
            differences.push(DVector::from_column_slice(reader.list_of(length)?));
        }
        Some(Self { differences, gain: reader.list()?.first().copied() })
    }
}
