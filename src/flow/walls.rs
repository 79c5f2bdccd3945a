//! The conditions on the walls: which velocities are prescribed, and to what.

use crate::{
    interface::{Point, Region, polygon},
    mesh::Mesh,
    scenario::{Geometry, Side, Walls},
};

#[derive(Clone, PartialEq)]
pub struct Boundary {
    pub region: Region,
    pub geometry: Geometry,
    pub walls: Walls,
    /// Where only the normal velocity is prescribed. An axis is such a side.
    pub slip: Vec<Side>,
}

impl Boundary {
    /// Whether each velocity unknown is prescribed.
    pub fn prescribed(&self, mesh: &Mesh) -> Vec<bool> {
        let mut prescribed = vec![false; 2 * mesh.node_count()];
        for nodes @ [start, _, end] in mesh.wall_edges() {
            let [a, b] = [start, end].map(|vertex| mesh.vertices[vertex]);
            let across = (b - a).abs().imin();
            let slides = self.side(a, across).is_some_and(|side| self.slip.contains(&side));
            for node in nodes {
                prescribed[2 * node + across] = true;
                prescribed[2 * node + 1 - across] |= !slides;
            }
        }
        prescribed
    }

    /// The outer wall at this point whose normal is along `axis`; `None` for the hole's.
    fn side(&self, at: Point, axis: usize) -> Option<Side> {
        let outer = self.region.outer;
        let share = (at[axis] - outer.low[axis]) / outer.size()[axis];
        let [low, high] = [[Side::Left, Side::Right], [Side::Bottom, Side::Top]][axis];
        (share < 1e-9).then_some(low).or((share > 1.0 - 1e-9).then_some(high))
    }

    pub fn moves(&self) -> bool {
        match self.walls {
            Walls::NoSlip => false,
            Walls::Shear(speed) | Walls::Source(speed) | Walls::Extension(speed) => speed != 0.0,
        }
    }

    /// The wall velocity at every node, zero off the walls; `None` if the walls rest.
    ///
    /// Each edge's middle value is corrected so that the edge carries its exact flux. The net flux
    /// is then zero, as a solution requires, and a source delivers exactly its rate.
    pub fn velocity(&self, mesh: &Mesh) -> Option<Vec<Point>> {
        if !self.moves() {
            return None;
        }
        let (walls, Region { outer, hole }) = (self.walls, self.region);
        let center = hole.filter(|_| matches!(walls, Walls::Source(_))).unwrap_or(outer).center();
        let exact = |x: Point| match walls {
            Walls::NoSlip => Point::zeros(),
            Walls::Shear(rate) => Point::new(rate * x.y, 0.0),
            Walls::Source(strength) => x * (strength / x.norm_squared()),
            Walls::Extension(rate) => match self.geometry {
                Geometry::Axisymmetric => Point::new(-(x.x + center.x) / 2.0, x.y) * rate,
                _ => Point::new(x.x, -x.y) * rate,
            },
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

    /// The rate at which the walls feed the drop with this outline.
    pub fn inflow(&self, outline: &[Point]) -> f64 {
        match (self.walls, self.region.hole) {
            (Walls::Source(strength), Some(hole)) if polygon::contains(outline, hole.center()) => {
                std::f64::consts::TAU * strength
            }
            _ => 0.0,
        }
    }
}
