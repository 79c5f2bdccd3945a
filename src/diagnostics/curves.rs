//! What the checks measure of curves.

use super::{
    Given, Inspected, Wrinkles, failure,
    resolution::SHARP_TURN,
    situation::{Film, Survey, Worst},
};
use crate::{
    error::Result,
    interface::{Interface, Point, Region, Surface, film::films, polygon, roughness::Roughness},
    law,
    scenario::Scenario,
};

/// A corner is coarse when its turn, in radians, times the length of a segment at it exceeds this
/// share of the drop's radius. A regular polygon then needs 14 nodes.
const COARSE_CORNER: f64 = 0.21;
/// An outline is wrinkled from this many zigzags.
const ZIGZAGS: usize = 4;

impl Inspected for Interface {
    /// A disc with the area of one cell.
    const FEWEST_CELLS: f64 = std::f64::consts::FRAC_2_SQRT_PI / 2.0;

    fn given(&self) -> Given {
        self.drops().fold(Given::default(), |given, outline| {
            let Roughness { longest, sharpest, .. } = Roughness::new(self.geometry, outline, 0.0);
            Given {
                longest: given.longest.max(longest.value),
                sharpest: given.sharpest.max(sharpest.value),
            }
        })
    }

    fn survey(&self, drop: usize, cell: f64) -> Survey<Point> {
        let outline = self.outline(drop);
        let Roughness { longest, sharpest, coarsest, zigzags } =
            Roughness::new(self.geometry, outline, cell);
        let segments = outline.len() - usize::from(self.geometry.is_on_axis(outline));
        let length: f64 = polygon::sides(outline).take(segments).map(|(a, b)| (b - a).norm()).sum();
        Survey {
            spacing: length / segments as f64,
            longest: Worst { value: longest.value, at: longest.at },
            sharpest: Worst { value: sharpest.value, at: sharpest.at },
            thinnest: None,
            coarse: (coarsest.value > COARSE_CORNER * self.radius(drop)).then_some(coarsest.at),
            wrinkle: (zigzags.len() >= ZIGZAGS).then(|| zigzags[0]),
        }
    }

    fn films(&self, drop: usize, region: &Region, cell: f64) -> Vec<Film<Point>> {
        let found = films(self, drop, region, cell).into_iter().map(|film| Film {
            with: film.with,
            at: film.at,
            thickness: film.thickness,
            edge: film.segment,
            is_inside: film.is_inside,
        });
        found.collect()
    }

    fn wrinkles(&self, scenario: &Scenario) -> Option<Wrinkles> {
        scenario.membrane?;
        Wrinkles::of(scenario, self, &law::of_curves(scenario).tensions(self))
    }

    fn is_ring(&self, drop: usize) -> bool {
        !self.geometry.is_on_axis(self.outline(drop))
    }

    fn is_pinching(&self, drop: usize, at: Point, cell: f64, has_split: bool) -> bool {
        let outline = self.outline(drop);
        let poles = [outline[0], outline[outline.len() - 1]];
        let is_neck = poles.iter().all(|pole| (pole - at).norm() > 2.0 * cell);
        self.geometry.is_on_axis(outline)
            && at.x < cell
            && (has_split || is_neck)
            && self.drops().any(|outline| {
                let tip = Roughness::new(self.geometry, outline, cell).sharpest;
                tip.value > SHARP_TURN && tip.at.x < cell
            })
    }

    fn check_start(&self, scenario: &Scenario, region: &Region) -> Result<()> {
        self.check(region).map_err(|contact| failure::misplaced(contact, scenario))
    }
}
