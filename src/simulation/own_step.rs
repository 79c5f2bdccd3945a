//! A step of the user's own: the fluids as one matrix, and the audit of wherever the nodes are sent.

use super::{
    medium::Medium,
    planar::Planar,
    run::{Run, Trajectory},
};
use crate::{
    clock::Phase,
    diagnostics::own_step as refuse,
    error::Result,
    flow::Bulk,
    interface::{Interface, Point, Surface},
    report::{MobilityMatrix, Report},
    scheme::{Failure, Nodal, Nodes, Rule},
};

/// Their matrix takes 34 MB, and a solve with it some seconds.
const MOST_NODES: usize = 1024;
/// In cells: nearer than this, nodes coincide, and a pole is on the axis.
const NEAR: f64 = 1e-10;
/// Its square must be far from overflowing.
const LARGEST: f64 = 1e60;

impl Run<Planar> {
    pub fn mobility(&mut self) -> Result<MobilityMatrix> {
        refuse::inertia(&self.scenario, "mobility()")?;
        let count = self.trajectory.curve.nodes.len();
        if count > MOST_NODES {
            return Err(refuse::too_many(count, MOST_NODES));
        }
        let result = self.medium.clock().clone().time(Phase::Newton, || self.columns());
        result.map_err(|failure| self.situation().explain(failure))
    }

    fn columns(&mut self) -> std::result::Result<MobilityMatrix, Failure<Point>> {
        let Trajectory { curve, forecasts, .. } = &self.trajectory;
        let (bulk, warm) = self.medium.begin_step(&self.scenario, Rule::Euler, forecasts.clone());
        let (nodes, size) = (Nodes::new(curve, 0.0), 2 * curve.nodes.len());
        let mut force = vec![Point::zeros(); curve.nodes.len()];
        let none = nodes.traction(&force);
        let posed = bulk.fresh_mobility(curve, &warm, &none)?;
        let mut flow = Nodal::<Bulk>::of(posed, &nodes, none);
        let drift = flow.velocity()?.iter().flatten().copied().collect();
        let mut matrix = vec![0.0; size * size];
        for column in 0..size {
            force[column / 2][column % 2] = 1.0;
            for (row, &entry) in flow.product(&force)?.iter().flatten().enumerate() {
                matrix[row * size + column] = entry;
            }
            force[column / 2][column % 2] = 0.0;
        }
        Ok(MobilityMatrix { matrix, drift })
    }

    pub fn advance(&mut self, nodes: &[f64], force: Option<&[f64]>) -> Result<Report> {
        refuse::inertia(&self.scenario, "advance()")?;
        refuse::law(&self.scenario)?;
        let new = self.read_curve(nodes)?;
        let force = force.map(|force| self.read_pairs("force", force)).transpose()?;
        let from = self.trajectory.clone();
        let old = Nodes::new(&from.curve, self.scenario.surface_tension);
        let traction = force.map_or_else(|| old.tension(&new), |force| old.traction(&force));
        let solved = self.medium.clock().clone().time(Phase::Newton, || {
            let (bulk, warm) =
                self.medium.begin_step(&self.scenario, Rule::Euler, from.forecasts.clone());
            Nodal::new(bulk, &warm, &old, traction)?.conclude(new)
        });
        let solution = solved.map_err(|failure| self.situation().explain(failure))?;
        let report = self.accept(from, solution, Rule::Euler);
        // The built-in schemes go on from these nodes as from a start.
        let Trajectory { curve, mut ledger, .. } = self.trajectory.clone();
        ledger.accept_drift();
        self.trajectory = Trajectory::new(&*self.law, curve, ledger);
        Ok(report)
    }

    fn read_pairs(&self, name: &str, values: &[f64]) -> Result<Vec<Point>> {
        let count = self.trajectory.curve.nodes.len();
        if values.len() != 2 * count {
            return Err(refuse::length(name, values.len(), count));
        }
        match values.iter().position(|value| value.is_nan() || value.abs() > LARGEST) {
            Some(index) => Err(refuse::number(name, index, values[index])),
            None => Ok(values.as_chunks().0.iter().map(|&pair| Point::from(pair)).collect()),
        }
    }

    fn read_curve(&self, values: &[f64]) -> Result<Interface> {
        let (old, near) = (&self.trajectory.curve, NEAR * self.frame.cell);
        let points = self.read_pairs("nodes", values)?;
        let mut new = old.moved(|k| points[k] - self.frame.origin);
        let fault = |new: &Interface, node: usize, fault| {
            Err(refuse::node((self.frame, &self.scenario), new, node, fault))
        };
        let poles: Vec<_> = old.poles().collect();
        for k in 0..new.nodes.len() {
            let is_on_axis = old.geometry.slope() != 0.0 && new.nodes[k].x.abs() < near;
            match (poles.contains(&k), is_on_axis) {
                (true, true) => new.nodes[k].x = 0.0,
                (true, false) => return fault(&new, k, "is a pole, and must stay at x = 0"),
                (false, true) => return fault(&new, k, "is no pole, and must stay off the axis"),
                (false, false) => {}
            }
        }
        let is_short = |&[a, b]: &[usize; 2]| (new.nodes[a] - new.nodes[b]).norm() < near;
        if let Some([node, _]) = new.sides().find(is_short) {
            return fault(&new, node, "coincides with the next");
        }
        new.check(&self.region)
            .map_err(|contact| refuse::contact((self.frame, &self.scenario), &new, contact))?;
        let (inflows, due) = (self.medium.inflows(&new), self.trajectory.ledger.inflows());
        match inflows.iter().zip(due).position(|(inflow, due)| *inflow != due) {
            Some(drop) => {
                fault(&new, new.ranges[drop].start, "has jumped the source with its drop")
            }
            None => Ok(new),
        }
    }
}
