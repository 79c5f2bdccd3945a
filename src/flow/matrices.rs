//! The equations of a flow as plain sparse matrices, which the tuned solver never forms. They are
//! its check, and a student's homework.

use super::{Flow, Layout};
use crate::{
    fem::space::{self, constant_pressure, linear_pressure},
    interface::{Point, polygon},
    report::{Matrices, SparseMatrix, UnknownKind, Unknowns},
    scenario::PressureSpace,
};
use sprs::TriMatI;

type Triplets = TriMatI<f64, u32>;

fn compress(triplets: &Triplets) -> SparseMatrix {
    let (rows, columns) = triplets.shape();
    let (indptr, indices, data) = triplets.to_csr::<u32>().into_raw_storage();
    SparseMatrix { rows, columns, indptr, indices, data }
}

/// A system under construction. A prescribed unknown gets a row of the identity, and its column
/// goes to the load, so that the matrix stays symmetric.
struct System {
    matrix: Triplets,
    load: Vec<f64>,
    given: Vec<Option<f64>>,
}

impl System {
    fn add(&mut self, row: usize, column: usize, value: f64) {
        match (self.given[row], self.given[column]) {
            (None, None) if value != 0.0 => self.matrix.add_triplet(row, column, value),
            (None, Some(given)) => self.load[row] -= value * given,
            _ => {}
        }
    }
}

impl Flow {
    /// `origin` is where the solver's coordinates start in the scenario's.
    pub fn matrices(&self, layout: &Layout, origin: Point) -> Matrices {
        let placement = &*self.placement;
        let (mesh, curve) = (&*placement.mesh, &placement.curve);

        // Pressures that the space lacks are left out, and the rest close up.
        let mut unknowns = Unknowns { kind: Vec::new(), at: Vec::new() };
        let mut name = |kind, at: Point| {
            unknowns.kind.push(kind);
            unknowns.at.extend((at + origin).iter());
            unknowns.kind.len() - 1
        };
        let mut number = vec![None; space::count(mesh)];
        for (node, at) in mesh.places().enumerate() {
            number[2 * node] = Some(name(UnknownKind::U, at));
            number[2 * node + 1] = Some(name(UnknownKind::V, at));
        }
        for (vertex, &at) in
            mesh.vertices.iter().enumerate().filter(|_| layout.pressure != PressureSpace::P0)
        {
            number[linear_pressure(mesh, vertex)] = Some(name(UnknownKind::PVertex, at));
        }
        for index in (0..mesh.triangle_count()).filter(|_| layout.pressure != PressureSpace::P1) {
            number[constant_pressure(mesh, index)] =
                Some(name(UnknownKind::PCell, mesh.triangle(index).centroid()));
        }
        let jump = |(outline, &is_used): (_, &bool)| {
            is_used.then(|| name(UnknownKind::PDrop, polygon::centroid(outline)))
        };
        let jumps: Vec<_> = curve.drops().zip(&self.enriched).map(jump).collect();

        let count = unknowns.kind.len();
        let mut system = System {
            matrix: Triplets::new((count, count)),
            load: vec![0.0; count],
            given: vec![None; count],
        };
        let wall_velocity = layout.boundary.velocity(mesh);
        for (unknown, is_given) in layout.boundary.prescribed(mesh).into_iter().enumerate() {
            let value = wall_velocity.as_ref().map_or(0.0, |u| u[unknown / 2][unknown % 2]);
            system.given[unknown] = is_given.then_some(value);
        }
        for level in
            [linear_pressure(mesh, 0), constant_pressure(mesh, 0)].iter().filter_map(|&p| number[p])
        {
            system.given[level] = Some(0.0);
        }

        for index in 0..mesh.triangle_count() {
            let local = space::unknowns(mesh, index).map(|unknown| number[unknown]);
            for (values, row) in placement.matrix(index).iter().zip(local) {
                for (&value, column) in values.iter().zip(local) {
                    row.zip(column).inspect(|&(row, column)| system.add(row, column, value));
                }
            }
        }
        let mut coupling = Triplets::new((curve.nodes.len(), count));
        placement.coupling.for_each_entry(|node, velocity, value| {
            coupling.add_triplet(node, velocity, value);
            if let Some(&Some(jump)) = jumps.get(curve.drop_of(node)) {
                system.add(velocity, jump, -value);
                system.add(jump, velocity, -value);
            }
        });
        placement
            .coupling
            .spread(placement.weight.with_buoyancy(&self.force).as_slice(), &mut system.load);
        for (jump, inflow) in jumps.iter().zip(placement.inflow.iter().flatten()) {
            jump.inspect(|&jump| system.load[jump] -= inflow);
        }
        placement.weight.plain((mesh, curve.geometry), placement.inside()).add_to(&mut system.load);
        for (load, momentum) in
            system.load.iter_mut().zip(self.terms().map_or(&[][..], |t| &t.load))
        {
            *load += momentum;
        }

        let System { mut matrix, mut load, given } = system;
        for (unknown, value) in
            given.into_iter().enumerate().filter_map(|(i, value)| Some((i, value?)))
        {
            matrix.add_triplet(unknown, unknown, 1.0);
            load[unknown] = value;
        }
        let flux = self.response.flux.as_slice()[..curve.nodes.len()].to_vec();
        Matrices { stokes: compress(&matrix), coupling: compress(&coupling), load, flux, unknowns }
    }
}
