//! Integrals over the bulk, from samples of the velocity. They share no code with the solver.

use crate::measure::*;
use std::{array::from_fn, f64::consts::TAU};
use stokes_lab::Simulation;

/// A quadratic vector field on a triangle: its values at the corners, then opposite each.
pub type Quadratic = [[f64; 2]; 6];

pub struct Cell {
    pub corners: [[f64; 2]; 3],
    pub viscosity: f64,
    pub density: f64,
    pub inside: f64,
    pub velocity: Quadratic,
    is_revolved: bool,
}

/// Dunavant's rule of degree 6, which the term in 1 / r is defined by: two coordinates and a weight.
fn rule() -> Vec<[f64; 3]> {
    let orbits = [
        [0.063_089_014_491_502_23, 0.063_089_014_491_502_23, 0.050_844_906_370_206_82 / 2.0],
        [0.249_286_745_170_910_43, 0.249_286_745_170_910_43, 0.116_786_275_726_379_37 / 2.0],
        [0.053_145_049_844_816_945, 0.310_352_451_033_784_4, 0.082_851_075_618_373_57],
    ];
    let orbit = |[a, b, w]: [f64; 3]| {
        let c = 1.0 - a - b;
        [[a, b, w], [b, a, w], [a, c, w], [c, a, w], [b, c, w], [c, b, w]]
    };
    orbits.into_iter().flat_map(orbit).collect()
}

fn value(field: &Quadratic, s: f64, t: f64) -> [f64; 2] {
    let r = 1.0 - s - t;
    let basis = [
        r * (2.0 * r - 1.0),
        s * (2.0 * s - 1.0),
        t * (2.0 * t - 1.0),
        4.0 * s * t,
        4.0 * t * r,
        4.0 * r * s,
    ];
    from_fn(|i| field.iter().zip(basis).map(|(u, phi)| u[i] * phi).sum())
}

impl Cell {
    /// The integral of a function of a field's value, its gradient and 1 / r.
    pub fn integral(
        &self,
        field: &Quadratic,
        of: impl Fn([f64; 2], [[f64; 2]; 2], f64) -> f64,
    ) -> f64 {
        let [a, b, c] = self.corners;
        let (e, f) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
        let jacobian = e[0] * f[1] - e[1] * f[0];
        let at_point = |[s, t, weight]: [f64; 3]| {
            // Central differences are exact for quadratics.
            let gradient = from_fn(|i| {
                let along_e = value(field, s + 0.5, t)[i] - value(field, s - 0.5, t)[i];
                let along_f = value(field, s, t + 0.5)[i] - value(field, s, t - 0.5)[i];
                [
                    (along_e * f[1] - along_f * e[1]) / jacobian,
                    (along_f * e[0] - along_e * f[0]) / jacobian,
                ]
            });
            let r = a[0] + e[0] * s + f[0] * t;
            let (ring, hoop) = if self.is_revolved { (TAU * r, 1.0 / r) } else { (1.0, 0.0) };
            weight * ring * of(value(field, s, t), gradient, hoop)
        };
        rule().into_iter().map(at_point).sum::<f64>() * jacobian / 2.0
    }

    /// The part of the triangle that lies within an outline, by clipping that.
    fn part_in(&self, outline: &[f64]) -> Vec<[f64; 2]> {
        let mut part = outline.as_chunks::<2>().0.to_vec();
        for [a, b] in [0, 1, 2].map(|k| [self.corners[k], self.corners[(k + 1) % 3]]) {
            let height =
                |p: [f64; 2]| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
            let keep = |(&p, &q): (&[f64; 2], &[f64; 2])| {
                let (s, t) = (height(p), height(q));
                let crossing =
                    (s * t < 0.0).then(|| from_fn(|i| p[i] + (q[i] - p[i]) * s / (s - t)));
                (s >= 0.0).then_some(p).into_iter().chain(crossing)
            };
            part = part.iter().zip(part.iter().cycle().skip(1)).flat_map(keep).collect();
        }
        part
    }

    pub fn share_in(&self, outline: &[f64]) -> f64 {
        area(self.part_in(outline).as_flattened()) / area(self.corners.as_flattened())
    }

    /// The integral of a field's square over that part.
    pub fn square_in(&self, outline: &[f64], field: &Quadratic) -> f64 {
        let ([a, b, c], part) = (self.corners, self.part_in(outline));
        let size = |corners: [[f64; 2]; 3]| area(corners.as_flattened());
        let at =
            |p| value(field, size([a, p, c]) / size([a, b, c]), size([a, b, p]) / size([a, b, c]));
        let fan = (2..part.len()).map(|k| [part[0], part[k - 1], part[k]]);
        fan.map(|corners| Cell { corners, ..*self }.square(&places(corners).map(at))).sum()
    }

    pub fn square(&self, field: &Quadratic) -> f64 {
        self.integral(field, |[u, v], _, _| u * u + v * v)
    }

    /// The integral of 2 mu D:D with the arithmetic mean of the viscosities.
    pub fn dissipation(&self) -> f64 {
        let density = |[u, _]: [f64; 2], [[ux, uy], [vx, vy]]: [[f64; 2]; 2], hoop: f64| {
            2.0 * (ux * ux + vy * vy + (u * hoop).powi(2)) + (uy + vx).powi(2)
        };
        self.viscosity * self.integral(&self.velocity, density)
    }
}

/// Where a triangle's six nodes are.
pub fn places(corners: [[f64; 2]; 3]) -> Quadratic {
    let middle = |k: usize| from_fn(|i| (corners[(k + 1) % 3][i] + corners[(k + 2) % 3][i]) / 2.0);
    from_fn(|k| if k < 3 { corners[k] } else { middle(k) })
}

pub fn cells(simulation: &mut Simulation) -> Vec<Cell> {
    let (settings, mesh) = (settings(simulation), simulation.mesh());
    let fluids = ["viscosity", "density"]
        .map(|key| ["inside", "outside"].map(|fluid| number(&settings[fluid][key])));
    let is_revolved = settings["domain"]["geometry"] == "axisymmetric";
    let cell = |(corners, &inside): (&[u32], &f64)| {
        let corners: [[f64; 2]; 3] =
            from_fn(|k| from_fn(|i| mesh.vertices[2 * corners[k] as usize + i]));
        let velocity = simulation.velocity_at(places(corners).as_flattened()).unwrap();
        let [viscosity, density] =
            fluids.map(|[inner, outer]| inside * inner + (1.0 - inside) * outer);
        Cell {
            corners,
            viscosity,
            density,
            inside,
            velocity: from_fn(|k| from_fn(|i| velocity[2 * k + i])),
            is_revolved,
        }
    };
    mesh.triangles.chunks(3).zip(&mesh.inside).map(cell).collect()
}

/// The integral of rho g . u.
pub fn power_of_gravity(cells: &[Cell], gravity: &[f64]) -> f64 {
    let in_cell = |cell: &Cell| {
        cell.density * cell.integral(&cell.velocity, |[u, v], _, _| gravity[0] * u + gravity[1] * v)
    };
    cells.iter().map(in_cell).sum()
}

/// u . A u with the plainly assembled matrix, for resting walls. Layers and seals depend on the
/// curve of a step's midpoint, which only that matrix tells of.
pub fn quadratic_form(simulation: &mut Simulation) -> f64 {
    let matrices = simulation.matrices();
    let nodes =
        matrices.unknowns.kind.iter().filter(|&&kind| kind == stokes_lab::UnknownKind::U).count();
    let places: Vec<f64> =
        matrices.unknowns.at.chunks(4).take(nodes).flat_map(|both| [both[0], both[1]]).collect();
    let (velocity, matrix) = (simulation.velocity_at(&places).unwrap(), matrices.stokes);
    let entry = |k: u32| {
        velocity
            .get(matrix.indices[k as usize] as usize)
            .map_or(0.0, |u| u * matrix.data[k as usize])
    };
    velocity
        .iter()
        .zip(matrix.indptr.windows(2))
        .map(|(u, ends)| u * (ends[0]..ends[1]).map(entry).sum::<f64>())
        .sum()
}
