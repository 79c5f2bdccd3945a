//! What earlier steps tell about the next, which saves Stokes solves.

use crate::{
    codec::{Reader, Sections, Tag, Writer},
    mobility::{Guess, Role},
};
use nalgebra::DVector;
use std::rc::Rc;

/// Higher differences only amplify the noise of nodes crossing mesh edges.
const DIFFERENCES: usize = 7;
const SECTION: Tag = *b"fore";
const MULTIPLIERS: Tag = *b"mult";

/// The loads that a step's two stages are expected to find.
#[derive(Clone)]
pub struct Forecasts {
    predictor: Forecast,
    main: Forecast,
    /// After a predictor: how far its load strayed from the forecast, as the main stage's will.
    surprise: Option<DVector<f64>>,
    /// The main stage's multipliers, where those are forecast.
    multipliers: Option<Rc<Forecast>>,
}

impl Forecasts {
    pub fn new(load: DVector<f64>) -> Self {
        let forecast = Forecast { differences: vec![load], gain: None };
        Self { predictor: forecast.clone(), main: forecast, surprise: None, multipliers: None }
    }

    /// As `then`, for a local mobility. Its stages can start from any load, so only the last is kept.
    /// A main stage that gives no multipliers starts their forecast afresh.
    pub fn then_locally(&self, role: Role, outcome: &Guess) -> Self {
        let (found, past) = (Guess::new(outcome.multipliers.clone().into()), &self.multipliers);
        let multipliers = match past {
            _ if role == Role::Predictor => past.clone(),
            _ if found.load.is_empty() => None,
            Some(past) if past.differences[0].len() == found.load.len() => {
                Some(Rc::new(past.then(&found)))
            }
            _ => Some(Rc::new(Forecast { differences: vec![found.load], gain: None })),
        };
        Self { multipliers, ..Self::new(outcome.load.clone()) }
    }

    pub fn guess(&self, role: Role) -> Guess {
        if role == Role::Predictor {
            return self.predictor.guess();
        }
        let mut guess = self.main.guess();
        self.surprise.iter().for_each(|surprise| guess.load += surprise);
        if let Some(multipliers) = &self.multipliers {
            guess.multipliers = multipliers.guess().load.data.into();
        }
        guess
    }

    /// After a stage whose guess should have been `outcome`.
    pub fn then(&self, role: Role, outcome: &Guess) -> Self {
        let Self { predictor, main, surprise, .. } = self;
        match role {
            Role::Predictor => Self {
                predictor: predictor.then(outcome),
                main: main.clone(),
                surprise: Some(&outcome.load - predictor.guess().load),
                multipliers: None,
            },
            Role::Main => Self {
                predictor: surprise
                    .as_ref()
                    .map_or_else(|| predictor.then(outcome), |_| predictor.clone()),
                main: main.then(outcome),
                surprise: None,
                multipliers: None,
            },
        }
    }

    pub fn write_cache(&self, sections: &mut Sections) {
        let writer = sections.add(SECTION);
        [&self.predictor, &self.main].iter().for_each(|forecast| forecast.write(writer));
        if let Some(forecast) = &self.multipliers {
            let writer = sections.add(MULTIPLIERS);
            writer.count(forecast.differences[0].len());
            forecast.write(writer);
        }
    }

    /// Those of a snapshot, or else new ones that start from this `load`.
    pub fn read_cache(sections: &mut Sections, load: DVector<f64>) -> Self {
        let multipliers = sections.read(MULTIPLIERS, |reader| {
            reader.count().and_then(|count| Forecast::read(reader, count)).map(Rc::new)
        });
        let kept = sections.read(SECTION, |reader| {
            let mut next = || Forecast::read(reader, load.len());
            Some(Self { predictor: next()?, main: next()?, surprise: None, multipliers })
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
        Guess { gain: self.gain, ..Guess::new(self.differences[..=smallest].iter().sum()) }
    }

    fn then(&self, outcome: &Guess) -> Self {
        let mut differences = vec![outcome.load.clone()];
        let orders = if outcome.is_rough { 1 } else { DIFFERENCES - 1 };
        for (order, older) in self.differences.iter().enumerate().take(orders) {
            differences.push(&differences[order] - older);
        }
        Self { differences, gain: outcome.gain }
    }

    fn write(&self, writer: &mut Writer) {
        writer.count(self.differences.len());
        self.differences.iter().for_each(|difference| writer.list(difference.as_slice()));
        writer.list(self.gain.as_slice());
    }

    fn read(reader: &mut Reader, length: usize) -> Option<Self> {
        let mut differences = Vec::new();
        for _ in 0..reader.count().filter(|&count| count > 0)? {
            differences.push(DVector::from_column_slice(reader.list_of(length)?));
        }
        Some(Self { differences, gain: reader.list()?.first().copied() })
    }
}
