//! Solving with the factors of a slightly different problem.
//!
//! If K0 is factorised and K = K0 + dK is wanted, then K u = f reads K0 u = f + g with the extra
//! load g = -dK u. That load lives on the triangles that differ, which a solve visits anyway. Each
//! [`Response`] carries the g that it was solved with and the defect of that relation, and
//! combinations of responses to such loads take the defect away, as in GMRES.

use super::band::Band;
use crate::{
    flow::{Placement, response::Response},
    mobility::Response as _,
    sparse::Values,
};
use nalgebra::DVector;
use std::{array::from_fn, ops::Index};

/// One triangle's share of dK, and its velocities' places among the correction's unknowns.
struct Block {
    places: [u32; 12],
    matrix: [[f64; 12]; 12],
}

pub struct Correction {
    /// The triangles that differ, and their velocity unknowns.
    pub triangles: Vec<usize>,
    pub unknowns: Vec<usize>,
    /// The places of those that the walls prescribe, which have no equation to miss.
    prescribed: Vec<usize>,
    blocks: Vec<Block>,
    band: Option<Band>,
    /// Responses to no load but their g, with orthonormal defects.
    directions: Vec<Response>,
    /// The speed that the latest defect caused, over its size.
    gain: f64,
    /// The solves spent on defects.
    pub solves: u32,
}

impl Correction {
    /// `None` if the two problems, which are on one mesh, are the same.
    pub fn new(
        wanted: &Placement,
        factored: &Placement,
        is_prescribed: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let triangles = Some(wanted.materials.differences(&factored.materials))
            .filter(|list| !list.is_empty())?;
        let (mut unknowns, mut place_of) = (Vec::new(), vec![u32::MAX; wanted.mesh.node_count()]);
        let mut block = |&index: &usize| {
            let firsts = wanted.mesh.nodes(index).map(|node| {
                if place_of[node] == u32::MAX {
                    place_of[node] = unknowns.len() as u32;
                    unknowns.extend([2 * node, 2 * node + 1]);
                }
                place_of[node]
            });
            let [mut matrix, old] = [wanted, factored].map(|known| known.element(index).viscous());
            let entries = matrix.as_flattened_mut().iter_mut();
            entries.zip(old.as_flattened()).for_each(|(entry, old)| *entry -= old);
            Block { places: from_fn(|i| firsts[i / 2] + i as u32 % 2), matrix }
        };
        let blocks = triangles.iter().map(&mut block).collect();
        let prescribed =
            (0..unknowns.len()).filter(|&place| is_prescribed(unknowns[place])).collect();
        Some(Self {
            band: Band::new(wanted, &triangles, is_prescribed),
            triangles,
            unknowns,
            prescribed,
            blocks,
            directions: Vec::new(),
            gain: f64::INFINITY,
            solves: 0,
        })
    }

    pub fn gather(&self, solution: &(impl Index<usize, Output = f64> + ?Sized)) -> DVector<f64> {
        gather(&self.unknowns, solution)
    }

    /// Notes the `extra` load that a response was solved with, and its defect, from its `values`.
    pub fn judge(
        &self,
        response: &mut Response,
        values: &DVector<f64>,
        extra: Option<DVector<f64>>,
    ) {
        let mut extra = extra.unwrap_or_else(|| DVector::zeros(values.len()));
        let needed = needed(&self.blocks, values);
        // The walls take any load, but where they move it counts in their power.
        self.prescribed.iter().for_each(|&place| extra[place] = needed[place]);
        (response.defect, response.extra) = (needed - &extra, extra);
    }

    /// Two extra loads, from one pass through the band. The first is what the load of `fill` needs,
    /// if there is a band to tell. The second should take away a defect like this, but of size one.
    pub fn propose(
        &mut self,
        fill: Option<&dyn Fn(&mut Values)>,
        defect: Option<&DVector<f64>>,
    ) -> [Option<DVector<f64>>; 2] {
        let (unit, unknowns) = (defect.map(|defect| defect / defect.norm()), &self.unknowns);
        let Some(band) = &mut self.band else { return [None, unit] };
        let loads = usize::from(fill.is_some()) + usize::from(unit.is_some());
        let solutions = band.solve(loads, &|index, load| match (index, fill) {
            (0, Some(fill)) => fill(load),
            _ => unit.iter().for_each(|unit| add_load(unknowns, unit, load)),
        });
        let needed = |index: usize| needed(&self.blocks, &gather(unknowns, &solutions[index]));
        [fill.map(|_| needed(0)), unit.map(|unit| needed(loads - 1) + unit)]
    }

    /// About the largest speed by which a response is wrong.
    pub fn error(&self, response: &Response) -> f64 {
        match response.defect.norm() {
            0.0 => 0.0,
            size => self.gain * size,
        }
    }

    /// Takes away as much of the defect as the directions so far allow.
    pub fn reduce(&self, response: &mut Response) {
        for direction in &self.directions {
            response.add(-direction.defect.dot(&response.defect), direction);
        }
    }

    /// Takes in the response to a remedy, whose solution was `values`.
    pub fn learn(&mut self, mut direction: Response, values: &DVector<f64>) {
        self.gain = values.amax();
        self.solves += 1;
        self.reduce(&mut direction);
        direction.scale(1.0 / direction.defect.norm());
        self.directions.push(direction);
    }
}

/// -dK u, for values that `gather` gave.
fn needed(blocks: &[Block], values: &DVector<f64>) -> DVector<f64> {
    let (values, mut load) = (values.as_slice(), vec![0.0; values.len()]);
    for Block { places, matrix } in blocks {
        let mut sums = [0.0; 12];
        for (&place, column) in places.iter().zip(matrix) {
            let value = values[place as usize];
            sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * value);
        }
        places.iter().zip(sums).for_each(|(&place, sum)| load[place as usize] -= sum);
    }
    load.into()
}

fn gather(
    unknowns: &[usize],
    solution: &(impl Index<usize, Output = f64> + ?Sized),
) -> DVector<f64> {
    unknowns.iter().map(|&unknown| solution[unknown]).collect::<Vec<_>>().into()
}

/// Adds an extra load on these unknowns.
pub fn add_load(unknowns: &[usize], extra: &DVector<f64>, load: &mut Values) {
    unknowns.iter().zip(extra.as_slice()).for_each(|(&unknown, value)| load[unknown] += value);
}
