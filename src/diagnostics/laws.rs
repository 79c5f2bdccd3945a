//! What can go wrong with a surfactant or a membrane, and with nothing else.

use super::{
    Examined, Found, Inspected, Situation, Subject,
    finding::Finding,
    frame::{number, rounded},
    remedies,
    resolution::WORSE_THAN_GIVEN,
    wrinkles::{GROWN, Wrinkles},
};
use crate::{
    error::{Cause, Error, ErrorCode},
    interface::{Surface, largest},
    law,
    record::record,
    remedy::{self, RemedyName},
    report::WarningCode,
    scenario::{Coverage, CutCells, MeshKind},
    scheme::Point,
};
use std::f64::consts::{PI, TAU};

/// A surfactant that has gathered on fewer segments than this is not resolved.
const FEWEST_COVERED: f64 = 6.0;
/// Nor is a coverage that differs by more than this between neighbours. Upwinding then flattens its
/// peak by up to about as much.
const COVERAGE_JUMP: f64 = 0.09;
/// A patch has been piled up once its coverage has risen by this much.
const PILED_UP: f64 = 0.03;
/// The share of the viscous torque that the classical step's false one may have, where the membrane
/// is compressed. Under tension it brakes the turning, and does little harm.
const FALSE_TORQUE: f64 = 0.05;
/// Wrinkles may grow by e to this power in a step. A longer implicit step damps them, and so holds
/// a shape that should buckle.
const GROWTH_A_STEP: f64 = 0.75;
/// The fewest segments and cells in their wavelength, and the fewest of each once they have grown.
const FEWEST: [f64; 2] = [4.0, 1.5];
const FEWEST_GROWN: f64 = 12.0;

/// Between neighbouring segments of one outline, which `is_open` if it ends on the axis.
pub fn greatest_jump(coverage: &[f64], is_open: bool) -> f64 {
    let next = coverage.iter().skip(1).chain(coverage.first().filter(|_| !is_open));
    largest(coverage.iter().zip(next).map(|(a, b)| a - b))
}

impl<F: Examined> Situation<'_, F> {
    /// Whether the steps, the nodes and the cells can follow a membrane's wrinkles.
    pub(super) fn wrinkling(&self) -> Found<Point<F>> {
        let (Self { scenario, curve, frame, .. }, past) = (self, self.memory.buckling);
        let now = curve.wrinkles(scenario).unwrap_or_default();
        let has_grown = past.growth > GROWN && past.wrinkles.rate > now.rate;
        let Wrinkles { segment, rate, wavenumber } = if has_grown { past.wrinkles } else { now };
        let at = *curve.nodes().get(segment).filter(|_| rate > 0.0)?;
        let drop = self.drop_near(at);
        let spacing = curve.survey(drop, frame.cell).spacing;
        let [segments, cells] = if past.growth > GROWN { [FEWEST_GROWN; 2] } else { FEWEST };
        let cell = if scenario.has_cut_cells() { frame.cell } else { 0.0 };
        let wavelength = TAU / wavenumber;
        let dt = rounded(GROWTH_A_STEP / (3.0 * rate), 1).min(scenario.dt);
        let (code, what, remedy) = if scenario.dt * now.rate > GROWTH_A_STEP {
            let what = "grow faster than the time step can follow. Reduce dt to";
            (
                WarningCode::LongStep,
                format!("{what} {} or less.", number(dt, 2)),
                remedy::time_step(dt),
            )
        } else if wavelength < (segments * spacing).max(cells * cell) {
            let what = format!(
                "are only {} long, which is not resolved. Start again with more nodes on a fitted mesh.",
                number(wavelength, 2)
            );
            let factor = (1.5 * FEWEST_GROWN * spacing / wavelength).max(1.2);
            let fitted = record! {"mesh": record! {"kind": "fitted"}, "dt": dt};
            (
                WarningCode::UnderResolved,
                what,
                remedies::other_nodes(scenario, drop, factor).and(fitted),
            )
        } else {
            return None;
        };
        let text =
            format!("drops[{drop}] buckles near {}, into wrinkles that {what}", frame.place(at));
        let finding = Finding::new(Cause::Wrinkles, text)
            .about(drop)
            .values(record! {"longest": GROWTH_A_STEP / rate, "wavelength": wavelength})
            .remedies([remedy]);
        Some((code, at, finding))
    }

    /// The failure of a `step` in which the surfactant would reach its limit at this place.
    pub(super) fn saturated(&self, at: Point<F>, step: &str) -> Error {
        let (scenario, drop) = (self.scenario, self.drop_near(at));
        let (coverage, cancels, elasticity) =
            scenario.surfactant.map_or((1.0, false, 0.0), |given| {
                (given.limit(), given.can_cancel_tension(), given.elasticity)
            });
        let what = if cancels {
            "where the tension is zero. Nothing would hold the interface together there"
        } else {
            "where the interface is full. Langmuir's law ends there"
        };
        let text = format!(
            "In {step}, the surfactant on drops[{drop}] would reach a coverage of {} at {}, {what}. \
             End the run before this, or start with less surfactant or a gentler flow.",
            number(coverage, 3),
            self.frame.place(at)
        );
        let mut ways_out = vec![remedies::stop_at(self.time)];
        let weaker = record! {"surfactant": record! {"elasticity": elasticity / 2.0}};
        ways_out.extend(cancels.then(|| RemedyName::WeakerSurfactant.by(weaker)));
        let finding = Finding::new(Cause::TensionVanishes, text)
            .about(drop)
            .values(record! {"time": self.time, "coverage": coverage})
            .remedies(ways_out);
        let (at, finding) = self.frame.locate(finding, at);
        finding.into_error(ErrorCode::NoConvergence, Some(at), scenario)
    }
}

impl Situation<'_> {
    /// Whether the cut cells get the effect of a force along the interface wrong, if `what` exerts one.
    pub(super) fn tangential(&self, what: &str) -> Found {
        let mesh = self.scenario.mesh;
        (mesh.kind == MeshKind::Unfitted && mesh.cut_cells != CutCells::Jump).then(|| {
            let text = format!(
                "{what} pulls along the interface, and with these cut cells such a force can be \
                 several times too effective. Set mesh.cutCells to \"jump\"."
            );
            let finding =
                Finding::new(Cause::TangentialForce, text).remedies([remedy::default_cut_cells()]);
            (WarningCode::UnderResolved, self.curve.nodes[0], finding)
        })
    }

    pub(super) fn law_on_cut_cells(&self) -> Found {
        let surfactant = self.scenario.surfactant.map(|_| "A surfactant");
        let own =
            self.memory.has_own_force.then_some("In a step of your own, the force on a node also");
        self.tangential(surfactant.or(self.scenario.membrane.map(|_| "A membrane")).or(own)?)
    }
}

impl Subject<'_> {
    /// Whether the segments are short enough for the surfactant's gradient.
    pub(super) fn surfactant(&self) -> Found {
        let Situation { scenario, curve, frame, .. } = self.run;
        scenario.surfactant?;
        let range = curve.ranges[self.index].clone();
        let is_open = curve.geometry.is_on_axis(curve.outline(self.index));
        let coverages = law::of_curves(scenario).coverages(curve);
        let coverage = &coverages[range.start..range.end - usize::from(is_open)];
        let fullest = (0..coverage.len()).max_by(|&a, &b| coverage[a].total_cmp(&coverage[b]))?;
        let halves = if is_open { 2.0 } else { 1.0 };
        let segments = halves * coverage.iter().sum::<f64>() / coverage[fullest];
        let jump = greatest_jump(coverage, is_open);
        // The edge of a patch that was given is as sharp as it should be, until the flow piles it up.
        let given = scenario.drops.get(self.index).and_then(|drop| drop.coverage.as_ref());
        let is_level = |own: &&[f64]| coverage[fullest] < largest(own.iter().copied()) + PILED_UP;
        let given = given.map(Coverage::values).filter(is_level);
        let given = given.map_or(0.0, |own| greatest_jump(own, is_open));
        let what = if segments < FEWEST_COVERED.min(range.len() as f64 / 2.0) {
            format!("has its surfactant on only about {segments:.0} segments")
        } else if jump > COVERAGE_JUMP.max(WORSE_THAN_GIVEN * given) {
            format!("has gathered its surfactant until neighbouring segments differ by {jump:.2}")
        } else {
            return None;
        };
        let at = curve.nodes[range.start + fullest];
        let text = format!(
            "{what}, near {}, so they do not resolve it. Start again with a smaller mesh.h and more nodes.",
            frame.place(at)
        );
        let finding = Finding::new(Cause::CrowdedSurfactant, text)
            .values(record! {"segments": segments, "jump": jump})
            .remedies([remedies::finer_mesh_and_nodes(scenario)]);
        Some((WarningCode::UnderResolved, at, finding))
    }

    pub(super) fn membrane(&self) -> Found {
        self.run.scenario.membrane?;
        self.false_torque()
    }

    /// Whether the classical step is short enough for a compressed membrane.
    ///
    /// A step that turns the membrane gives it a false torque: the angle turned, times the tension's
    /// integral along it. That is set against the viscous torque on a disc of the drop's size that
    /// turns as fast. The other schemes take it away.
    fn false_torque(&self) -> Found {
        let Situation { scenario, curve, bulk, .. } = self.run;
        (scenario.is_classical() && bulk.is_forced()).then_some(())?;
        let (tensions, lengths) = (law::of_curves(scenario).tensions(curve), curve.measures());
        let push: f64 = curve.ranges[self.index].clone().map(|j| -tensions[j] * lengths[j]).sum();
        let viscous = 4.0 * PI * scenario.outside.viscosity * self.radius.powi(2);
        (scenario.dt * push > FALSE_TORQUE * viscous).then(|| {
            let longest = FALSE_TORQUE * viscous / push;
            let dt = rounded(longest / 2.0, 1);
            let text = format!(
                "is compressed so hard that the classical step makes it turn too fast. Reduce dt to {} \
                 or less, or set preserve to \"both\".",
                number(dt, 2),
            );
            let finding = Finding::new(Cause::LongStep, text)
                .values(record! {"longest": longest})
                .remedies([remedy::time_step(dt), remedy::preserve_both()]);
            (WarningCode::LongStep, self.center, finding)
        })
    }
}
