//! How wrong the cut cells make a drop whose viscosity differs from its surroundings'.
//!
//! A cut cell has one material, which misplaces the change of viscosity by part of a cell. The
//! constants are fitted to boundary-integral results and to refined runs.

use crate::scenario::{CutCells, Scenario, Walls};

/// The force on a drop per unit of its volume.
pub fn weight(Scenario { inside, outside, gravity: [x, y], .. }: &Scenario) -> f64 {
    (inside.density - outside.density).abs() * (x * x + y * y).sqrt()
}

/// The relative error of a drop's speed, for its radius and its largest curvature in cells.
pub fn speed_error(scenario: &Scenario, radius: f64, sharpest: f64) -> f64 {
    let ratio = scenario.inside.viscosity / scenario.outside.viscosity;
    let contrast = ratio.max(1.0 / ratio) - 1.0;
    let saturating = |half: f64| contrast / (contrast + half);
    let is_pushed = weight(scenario) > 0.0;
    let is_sheared = matches!(scenario.domain.walls, Walls::Shear(rate) if rate != 0.0);
    if ratio < 1.0 {
        // A bubble that is driven suffers where it grows a tip.
        let error = if is_pushed || is_sheared {
            (0.07 / radius).max(0.028 * sharpest)
        } else {
            0.16 / radius
        };
        return error * saturating(30.0);
    }
    // A stiff drop that is pushed along suffers most, because its cut cells go with it like a skin.
    // Alone in a shear, it turns at the same rate whatever its skin.
    let cells = match (scenario.mesh.cut_cells, is_pushed, is_sheared) {
        (CutCells::Layered, true, _) => 0.85 * saturating(70.0),
        (CutCells::Layered, _, true) if scenario.drops.len() == 1 => 0.1 * saturating(100.0),
        (CutCells::Layered, ..) | (_, false, false) => 0.29 * saturating(100.0),
        _ => 1.7 * saturating(18.0),
    };
    cells / radius
}
