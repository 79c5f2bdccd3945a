//! Signs that the numbers are wrong although the identities hold. The thresholds come from
//! comparisons with refined runs, which `docs/validation.md` describes.

use super::{
    Simulation, Track,
    contrast::{speed_error, weight},
    curvature, damping, explain,
};
use crate::{
    interface::{
        Interface, Point, curvature::Operators, film::films, polygon, roughness::Roughness,
    },
    report::{Warning, WarningCode},
    scenario::{CutCells, Fluid, MeshKind, Walls},
};

/// The flow cannot see wiggles shorter than a cell, so it cannot damp them.
const CROWDED_NODES_PER_CELL: f64 = 4.0;
/// A segment this many cells long skips flow that the mesh resolves.
const LONG_SEGMENT_CELLS: f64 = 2.0;
/// A corner sharper than this, in degrees, is no longer a sampled curve.
const SHARP_TURN: f64 = 60.0;
/// A corner that was given, between short segments, rounds off as it should. So what the user drew
/// long or sharp counts only once it is this much worse.
const WORSE: f64 = 1.25;
/// Of the drop's radius: a regular polygon needs 14 nodes.
const COARSE: f64 = 0.21;
const ZIGZAGS: usize = 4;
/// The error of a speed, from the cut cells, that is worth a warning.
const SPEED_ERROR: f64 = 0.03;
/// An error that adds up is too, once it reaches this share of the radius.
const PLACE_ERROR: f64 = 0.05;
/// In cells: a film of outer fluid, and a sheet of the drop's own.
const THIN_FILM: [f64; 2] = [1.0, 0.5];
/// In segments. A fitted mesh has a quadratic velocity across any film, but below this its
/// thickness is off by over a tenth.
const THIN_FITTED_FILM: f64 = 0.2;
/// The paper's rising bubble reaches a third of this.
const REYNOLDS: f64 = 30.0;
/// With inertia: the cells that the fluid may cross in a step, and the radians that a drop may ring through.
const LONG_STEP: [f64; 2] = [1.5, 1.0];
/// Without inertia a step may be as long as it likes while the shapes are steady. It is too long at
/// this many relaxation times, if it changes their surface by this share.
const RESHAPING: [f64; 2] = [2.0, 0.02];

const PINCH_OFF: &str = "No mesh resolves a pinch-off. Its tips round off later; to avoid them, end the run before the split.";

/// The worst of the outlines as they were given.
#[derive(Clone, Copy)]
pub struct Given {
    pub longest: f64,
    pub sharpest: f64,
}

impl Given {
    pub fn new(curve: &Interface) -> Self {
        curve.drops().fold(Self { longest: 0.0, sharpest: 0.0 }, |given, outline| {
            let Roughness { longest, sharpest, .. } = Roughness::new(curve.geometry, outline, 0.0);
            Self {
                longest: given.longest.max(longest.value),
                sharpest: given.sharpest.max(sharpest.value),
            }
        })
    }
}

/// A code, its place, and the rest of a sentence that starts with the drop.
type Finding = Option<(WarningCode, Point, String)>;

/// One drop under examination.
struct Subject<'a> {
    simulation: &'a Simulation,
    index: usize,
    outline: &'a [Point],
    radius: f64,
    center: Point,
    cell: f64,
    is_unfitted: bool,
}

impl Simulation {
    /// What about the present state makes the numbers doubtful.
    pub fn warnings(&self) -> Vec<Warning> {
        let (curve, origin) = (&self.track.curve, self.frame.origin);
        let mut warnings = Vec::new();
        for (index, outline) in curve.drops().enumerate() {
            let drop = Subject {
                simulation: self,
                index,
                outline,
                radius: curve.geometry.radius(outline),
                center: polygon::centroid(outline),
                cell: self.bulk.layout.cell(),
                is_unfitted: self.scenario.mesh.kind == MeshKind::Unfitted,
            };
            let findings = [
                drop.size(),
                drop.nodes(),
                drop.contrast(),
                drop.film(),
                drop.reynolds(),
                drop.step(),
                drop.damping(),
            ];
            warnings.extend(findings.into_iter().flatten().map(|(code, at, text)| Warning {
                code,
                message: format!("drops[{index}] {text}"),
                at: (at + origin).into(),
            }));
        }
        warnings.extend(self.distortion.map(|at| Warning {
            code: WarningCode::LargeMultipliers,
            message: format!(
                "The energy multiplier has wrinkled or moved a drop near {}, which the flow did not. \
                 Set preserve to \"both\", which falls back instead.",
                self.frame.place(at)
            ),
            at: (at + origin).into(),
        }));
        warnings.extend(self.misweighed());
        warnings
    }

    /// `mean` counts every cut triangle as half full, which can add up to another drop.
    fn misweighed(&self) -> Option<Warning> {
        let (mesh, placement) = (self.scenario.mesh, &self.flow.placement);
        let matters = weight(&self.scenario) > 0.0 && self.bulk.region().hole.is_none();
        if !matters || mesh.kind == MeshKind::Fitted || mesh.cut_cells != CutCells::Mean {
            return None;
        }
        let seen = placement.inside().iter().sum::<f64>() * placement.mesh.triangle(0).area();
        let error = (seen / placement.curve.drops().map(polygon::area).sum::<f64>() - 1.0).abs();
        (error > SPEED_ERROR).then(|| Warning {
            code: WarningCode::UnderResolved,
            message: format!(
                "The cut cells get the drops' weight wrong by {:.0}%. Set mesh.cutCells to \"layered\", or reduce mesh.h.",
                100.0 * error
            ),
            at: (placement.curve.nodes[0] + self.frame.origin).into(),
        })
    }
}

impl Subject<'_> {
    /// Whether a place is a neck about to split, or among the tips that a split has left.
    fn is_pinching(&self, at: Point) -> bool {
        let Simulation { scenario, track: Track { curve, .. }, .. } = self.simulation;
        let has_split = curve.ranges.len() > scenario.drops.len();
        let poles = [self.outline[0], self.outline[self.outline.len() - 1]];
        let is_neck = poles.iter().all(|pole| (pole - at).norm() > 2.0 * self.cell);
        scenario.adapt
            && curve.geometry.is_on_axis(self.outline)
            && at.x < self.cell
            && (has_split || is_neck)
            && curve.drops().any(|outline| {
                let tip = Roughness::new(curve.geometry, outline, self.cell).sharpest;
                tip.value > SHARP_TURN && tip.at.x < self.cell
            })
    }

    fn size(&self) -> Finding {
        let Simulation { scenario, track, .. } = self.simulation;
        if !self.is_unfitted {
            return None;
        }
        if std::f64::consts::PI * self.radius.powi(2) < self.cell.powi(2) {
            let text = "is smaller than a mesh cell, so the flow cannot resolve it. Reduce mesh.h or enlarge the drop.";
            return Some((WarningCode::SmallDrop, self.center, text.into()));
        }
        let segments =
            self.outline.len() - usize::from(track.curve.geometry.is_on_axis(self.outline));
        let length: f64 =
            polygon::sides(self.outline).take(segments).map(|(a, b)| (b - a).norm()).sum();
        let per_cell = segments as f64 * self.cell / length;
        (per_cell > CROWDED_NODES_PER_CELL && !scenario.adapt).then(|| {
            let text = format!(
                "has {per_cell:.1} nodes a cell, and the flow cannot damp wiggles shorter than a cell. \
                 Use about {:.0} nodes, or set adapt to true.",
                1.5 * length / self.cell
            );
            (WarningCode::CrowdedNodes, self.center, text)
        })
    }

    fn nodes(&self) -> Finding {
        let Simulation { scenario, track, given, frame, .. } = self.simulation;
        let Roughness { longest, sharpest, coarsest, zigzags } =
            Roughness::new(track.curve.geometry, self.outline, self.cell);
        // The first step will adapt what was given.
        let is_final = !scenario.adapt || track.ledger.steps > 0;
        let (what, at) = if sharpest.value > SHARP_TURN.max(WORSE * given.sharpest) {
            (format!("turns by {:.0}° at one node", sharpest.value), sharpest.at)
        } else if is_final
            && longest.value > (LONG_SEGMENT_CELLS * self.cell).max(WORSE * given.longest)
        {
            (
                format!("has stretched to {:.1} cells between nodes", longest.value / self.cell),
                longest.at,
            )
        } else if !scenario.adapt && coarsest.value > COARSE * self.radius {
            ("has a corner between long segments".into(), coarsest.at)
        } else if !scenario.adapt && zigzags.len() >= ZIGZAGS {
            ("zigzags within single cells".into(), zigzags[0])
        } else {
            return None;
        };
        let remedy = if self.is_pinching(at) {
            PINCH_OFF
        } else if scenario.adapt {
            "Reduce mesh.h."
        } else {
            "Set adapt to true, or start again with more nodes."
        };
        let text =
            format!("{what}, near {}, so its nodes do not resolve it. {remedy}", frame.place(at));
        Some((WarningCode::UnderResolved, at, text))
    }

    fn contrast(&self) -> Finding {
        let Simulation { scenario, track, .. } = self.simulation;
        let ratio = scenario.inside.viscosity / scenario.outside.viscosity;
        if !self.is_unfitted || ratio == 1.0 {
            return None;
        }
        let sharpest =
            curvature(&track.curve).rows_range(track.curve.ranges[self.index].clone()).amax();
        let error = speed_error(scenario, self.radius / self.cell, sharpest * self.cell);
        // Gravity's work tells how far the drops have gone, and so how far astray.
        let weight = weight(scenario) * self.simulation.volume();
        let travel = if weight > 0.0 && scenario.domain.walls == Walls::NoSlip {
            track.ledger.work_done() / weight
        } else {
            0.0
        };
        (error > SPEED_ERROR || error * travel.abs() > PLACE_ERROR * self.radius).then(|| {
            let remedy = if scenario.inertia { "Reduce mesh.h." } else { "Set mesh.kind to \"fitted\", or reduce mesh.h." };
            let text = format!(
                "is {} times as viscous as its surroundings and {:.1} cells in radius, so the cut cells may put its \
                 speed off by about {}%. {remedy}",
                explain::number(ratio, 2),
                self.radius / self.cell,
                explain::number(100.0 * error.min(0.5), 1)
            );
            (WarningCode::ViscousDrop, self.center, text)
        })
    }

    fn film(&self) -> Finding {
        let Simulation { scenario, track, bulk, frame, .. } = self.simulation;
        let mut films = films(&track.curve, self.index, bulk.region(), self.cell);
        films.retain(|film| {
            let cells = THIN_FILM[usize::from(film.is_inside)] * self.cell;
            film.thickness < if self.is_unfitted { cells } else { THIN_FITTED_FILM * film.segment }
        });
        let film = films.into_iter().min_by(|a, b| a.thickness.total_cmp(&b.thickness))?;
        let text = format!(
            "is within {} of {} near {}, and the mesh does not resolve so thin a film. {}",
            explain::number(film.thickness, 2),
            explain::obstacle(film.with),
            frame.place(film.at),
            if self.is_pinching(film.at) { PINCH_OFF } else { explain::film_remedy(scenario) }
        );
        Some((WarningCode::ThinFilm, film.at, text))
    }

    fn reynolds(&self) -> Finding {
        let Simulation { scenario, flow, .. } = self.simulation;
        let (Fluid { density, viscosity }, outside) = (scenario.inside, scenario.outside);
        // The outer fluid damps a thin drop's insides too.
        let slowness =
            (outside.density / outside.viscosity).max(density / viscosity.max(outside.viscosity));
        if scenario.inertia || slowness == 0.0 {
            return None;
        }
        let (known, flux) = (&flow.placement.curve, &flow.response.flux);
        let mass = Operators::new(known).mass;
        let speed = known
            .ranges
            .get(self.index)?
            .clone()
            .map(|k| flux[k].abs() / mass[k])
            .fold(0.0, f64::max);
        let reynolds = 2.0 * self.radius * speed * slowness;
        (reynolds > REYNOLDS).then(|| {
            let text = format!(
                "would move at a Reynolds number of about {}, but Stokes flow holds only near 1 and below. \
                 Set inertia to true, which needs positive densities, an unfitted mesh and resting walls.",
                explain::number(reynolds, 2)
            );
            (WarningCode::InertiaMatters, self.center, text)
        })
    }

    fn damping(&self) -> Finding {
        (self.simulation.swing_lost(self.radius) > PLACE_ERROR).then(|| {
            let text = "has lost much of its swing to the mesh, which damps it more than fluids this thin would. \
                        Its frequency holds, but not its decay. Raise both viscosities, or end the run earlier.";
            (WarningCode::NumericalDamping, self.center, text.into())
        })
    }

    fn step(&self) -> Finding {
        let Simulation { scenario, flow, track, .. } = self.simulation;
        let (inside, outside, tension) =
            (scenario.inside, scenario.outside, scenario.surface_tension);
        let relaxing = tension / ((inside.viscosity + outside.viscosity) * self.radius);
        let longest = if scenario.inertia {
            let velocities =
                &flow.response.values.as_slice()[..2 * flow.placement.mesh.node_count()];
            let fastest = velocities
                .as_chunks()
                .0
                .iter()
                .map(|&[u, v]| u * u + v * v)
                .fold(0.0, f64::max)
                .sqrt();
            // Rayleigh's frequency, unless viscosity makes the drop slower than that.
            let ringing = damping::frequency(scenario, self.radius);
            (LONG_STEP[0] * self.cell / fastest).min(LONG_STEP[1] / ringing.min(relaxing))
        } else if track.ledger.last_change().abs() > RESHAPING[1] {
            RESHAPING[0] / relaxing
        } else {
            return None;
        };
        (scenario.dt > longest).then(|| {
            let text = format!(
                "changes faster than the time step can follow. Reduce dt to {} or less.",
                explain::number(longest / 2.0, 1)
            );
            (WarningCode::LongStep, self.center, text)
        })
    }
}
