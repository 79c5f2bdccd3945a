//! How much of a ringing drop's decay is the mesh's own.
//!
//! Cut cells damp a swing however thin the fluids are. Where the pressure jumps in them that is
//! slight. Otherwise it is ten times as much, a finer mesh hardly helps, and a drop in a gas also
//! rings too fast. The constants are fitted to the exact roots of mode 2.

use super::{Found, PLACE_ERROR, Situation, Subject, finding::Finding, frame::rounded};
use crate::{
    error::Cause,
    interface::Surface,
    record::record,
    remedy::RemedyName,
    report::WarningCode,
    scenario::{Fluid, Geometry, Scenario},
};
use std::f64::consts::PI;

/// Where viscosity damps this many times as fast as the mesh, the mesh adds little.
const NEGLIGIBLE: f64 = 1.2;
/// Without the pressure's jump, the frequency is off by over 3% if the densities differ by more than
/// this factor, and viscosity damps at less than this share of the frequency.
const GAS: f64 = 30.0;
const ALMOST_INVISCID: f64 = 0.005;
/// A loss is worth a warning at this share of the swing, once it is this share of the radius.
const OF_SWING: f64 = 0.1;
const VISIBLE: f64 = 0.003;

/// Rayleigh's frequency of mode 2.
pub fn frequency(Scenario { inside, outside, surface_tension, .. }: &Scenario, radius: f64) -> f64 {
    (6.0 * surface_tension / ((inside.density + outside.density) * radius.powi(3))).sqrt()
}

/// About how fast viscosity damps that mode, over its frequency: in the bulk, as Lamb has it, and
/// in the two boundary layers.
fn viscous(scenario: &Scenario, radius: f64) -> f64 {
    let (fluids, frequency) = ([scenario.inside, scenario.outside], frequency(scenario, radius));
    let bulk = (4.0 * fluids[0].viscosity + 12.0 * fluids[1].viscosity) / radius;
    let slipperiness: f64 = fluids.iter().map(|f| 1.0 / (f.viscosity * f.density).sqrt()).sum();
    let layers = (8.0 * frequency).sqrt() / slipperiness;
    (bulk + layers) / ((fluids[0].density + fluids[1].density) * radius * frequency)
}

/// Whether that mode swings more than once before viscosity stops it.
pub fn rings(scenario: &Scenario, radius: f64) -> bool {
    scenario.inertia && viscous(scenario, radius) < 0.3
}

/// The mesh's rate of damping, over the frequency.
fn spurious(scenario: &Scenario) -> f64 {
    match (scenario.mesh.pressure_jumps(), scenario.inside.density < scenario.outside.density) {
        (false, _) => 0.025,
        (true, true) => 0.002,
        (true, false) => 0.0007,
    }
}

/// The least power of ten by which both viscosities must grow for the mesh to add little.
fn thickening(scenario: &Scenario, radius: f64) -> f64 {
    let (mut thicker, mut factor) = (scenario.clone(), 1.0);
    loop {
        factor *= 10.0;
        thicker.inside.viscosity *= 10.0;
        thicker.outside.viscosity *= 10.0;
        if viscous(&thicker, radius) >= NEGLIGIBLE * spurious(scenario) || factor > 1e12 {
            return factor;
        }
    }
}

impl Subject<'_> {
    pub(super) fn damping(&self) -> Found {
        let (scenario, [swing, lost]) = (self.run.scenario, self.run.swing(self.radius)?);
        let (Scenario { inside, outside, .. }, jumps) = (scenario, scenario.mesh.pressure_jumps());
        let ratio = inside.density / outside.density;
        let is_too_fast = !jumps
            && ratio.max(1.0 / ratio) > GAS
            && viscous(scenario, self.radius) < ALMOST_INVISCID
            && swing > VISIBLE;
        (is_too_fast || lost > (OF_SWING * swing).clamp(VISIBLE, PLACE_ERROR)).then(|| {
            let advice = if jumps {
                "Its frequency holds, but not its decay. Raise both viscosities, or end the run earlier."
            } else {
                "It may ring too fast as well. Set mesh.cutCells to \"jump\", and mesh.xfem to true."
            };
            let text = format!(
                "loses its swing to the mesh, which damps it more than fluids this thin would. {advice}"
            );
            let factor = thickening(scenario, self.radius);
            let thicker = |fluid: &Fluid| record! {"viscosity": rounded(factor * fluid.viscosity, 12)};
            let fluids = record! {"inside": thicker(inside), "outside": thicker(outside)};
            let cells = record! {"mesh": record! {"cutCells": "jump", "xfem": true}};
            let remedies = [RemedyName::DefaultCutCells.by(cells), RemedyName::MoreViscous.by(fluids)];
            let finding = Finding::new(Cause::NumericalDamping, text)
                .values(record! {"lost": lost})
                .remedies(Vec::from_iter(remedies.into_iter().skip(usize::from(jumps))));
            (WarningCode::NumericalDamping, self.center, finding)
        })
    }
}

impl Situation<'_> {
    /// The drops' amplitude at the baseline and what the mesh has taken from it, over their radius.
    fn swing(&self, radius: f64) -> Option<[f64; 2]> {
        let Self { scenario, curve, books, .. } = self;
        let rings = scenario.inertia && scenario.surface_tension > 0.0;
        let spurious = spurious(scenario);
        let viscous = rings
            .then(|| viscous(scenario, radius))
            .filter(|&rate| rate < NEGLIGIBLE * spurious)?;
        // An amplitude a of mode 2 adds `stiffness` a^2 of the surface at rest.
        let (stiffness, at_rest): (f64, fn(f64) -> f64) = match curve.geometry {
            Geometry::Planar => (0.75, |area| (4.0 * PI * area).sqrt()),
            _ => (0.4, |volume| (36.0 * PI * volume * volume).cbrt()),
        };
        let rest: f64 = curve.volumes().into_iter().map(at_rest).sum();
        let amplitude = |energy: f64| {
            let excess = curve.surface() - rest + energy / scenario.surface_tension;
            (excess.max(0.0) / (stiffness * rest)).sqrt()
        };
        let (kinetic, spent) = (books.kinetic_energy, books.dissipated - books.work_done);
        let first = amplitude(kinetic + spent);
        Some([first, (first - amplitude(kinetic)) * spurious / (spurious + viscous)])
    }
}
