//! The velocity prescribed on the walls.

use super::mesh::Mesh;
use crate::{
    interface::{Point, Region, polygon},
    scenario::Walls,
};

/// The wall velocity at every node, zero off the walls; `None` if the walls rest.
///
/// Each edge's middle value is corrected so that the edge carries its exact flux. The net flux is
/// then zero, as a solution requires, and a source delivers exactly its rate.
pub fn velocity(walls: Walls, region: &Region, mesh: &Mesh) -> Option<Vec<Point>> {
    if !moves(walls) {
        return None;
    }
    let center =
        region.hole.filter(|_| matches!(walls, Walls::Source(_))).unwrap_or(region.outer).center();
    let exact = |x: Point| match walls {
        Walls::NoSlip => Point::zeros(),
        Walls::Shear(rate) => Point::new(rate * x.y, 0.0),
        Walls::Source(strength) => x * (strength / x.norm_squared()),
    };
    let mut velocity = vec![Point::zeros(); mesh.node_count()];
    for [start, middle, end] in mesh.wall_edges() {
        let [a, b] = [start, end].map(|vertex| mesh.vertices[vertex] - center);
        let (ends, mut between) = ([exact(a), exact(b)], exact((a + b) / 2.0));
        if let Walls::Source(strength) = walls {
            let normal = polygon::normal(b - a);
            let simpson = (ends[0] + between * 4.0 + ends[1]).dot(&normal) / 6.0;
            let flux = strength * a.perp(&b).atan2(a.dot(&b));
            between += normal * (1.5 * (flux - simpson) / normal.norm_squared());
        }
        [velocity[start], velocity[end]] = ends;
        velocity[middle] = between;
    }
    Some(velocity)
}

pub fn moves(walls: Walls) -> bool {
    matches!(walls, Walls::Shear(speed) | Walls::Source(speed) if speed != 0.0)
}

/// The rate at which the walls feed the drop with this outline.
pub fn inflow(walls: Walls, region: &Region, outline: &[Point]) -> f64 {
    match (walls, region.hole) {
        (Walls::Source(strength), Some(hole)) if polygon::contains(outline, hole.center()) => {
            std::f64::consts::TAU * strength
        }
        _ => 0.0,
    }
}
