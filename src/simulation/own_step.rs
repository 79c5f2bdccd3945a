//! A step of the user's own: the medium as one matrix, and the audit of wherever the nodes are sent.

use super::{
    ledger::OwnEnergy,
    medium::{Medium, Solvable, WarmStart},
    run::{Run, Trajectory},
};
use crate::{
    clock::Phase,
    diagnostics::own_step as refuse,
    error::Result,
    interface::{Interface, Point, Surface},
    mobility::{Fluids, ResponseOf},
    report::{Columns, MobilityMatrix, Report},
    scheme::{Failure, Nodal, Nodes, Rule},
};
use nalgebra::DVector;

/// Their matrix takes 34 MB, and a solve with it some seconds.
const MOST_NODES: usize = 1024;
/// In cells: nearer than this, nodes coincide, and a pole is on the axis.
const NEAR: f64 = 1e-10;

/// What [`Simulation::advance_with`](crate::Simulation::advance_with) takes beside the new nodes.
/// Vectors hold x0, y0, x1, y1, ... for the nodes of all drops in order.
#[derive(Clone, Copy, Debug, Default)]
pub struct OwnStep<'a> {
    /// The force on the nodes that drives the flow. By default it is -gamma L(X) Y: the tension of
    /// the new nodes Y, measured on the present ones X.
    pub force: Option<&'a [f64]>,
    /// The nodes on which that flow is taken, such as a predicted curve. By default they are X.
    /// It needs a `force`.
    pub at: Option<&'a [f64]>,
    /// The energy before and after the step, in place of the tension times the length.
    pub energy: Option<[f64; 2]>,
    /// Named numbers, which the report hands back.
    pub columns: &'a [(&'a str, f64)],
    /// A value for each node or each segment, which the state holds until the next step.
    pub field: Option<&'a [f64]>,
}

/// A medium that answers to any force on the nodes of a curve.
pub trait Mobile: Medium<Shape = Interface> {
    /// As [`Fluids::mobility`], for when it will be asked for a response to every unit force.
    fn whole_mobility<'a>(
        fluids: &'a mut Self::Fluids,
        known: &Interface,
        warm: &'a WarmStart<Self>,
        force: &DVector<f64>,
    ) -> Solvable<Posed<'a, Self::Fluids>> {
        fluids.mobility(known, warm, force)
    }
}

/// A mobility, and its response to a first force.
pub type Posed<'a, F> = (<F as Fluids>::Mobility<'a>, ResponseOf<'a, F>);

impl<M: Mobile> Run<M> {
    pub fn mobility(&mut self, at: Option<&[f64]>) -> Result<MobilityMatrix> {
        refuse::inertia(&self.scenario, "mobility()")?;
        let count = self.trajectory.curve.nodes.len();
        if count > MOST_NODES {
            return Err(refuse::too_many(count, MOST_NODES));
        }
        let known = self.read_known(at)?;
        let result = self.medium.clock().clone().time(Phase::Newton, || self.columns(&known));
        let mobility = result.map_err(|failure| self.situation().explain(failure))?;
        self.memory.has_own_force = true;
        Ok(mobility)
    }

    fn columns(
        &mut self,
        known: &Interface,
    ) -> std::result::Result<MobilityMatrix, Failure<Point>> {
        let forecasts = self.trajectory.forecasts.clone();
        let (fluids, warm) = self.medium.begin_step(&self.scenario, Rule::Euler, forecasts);
        let (nodes, size) = (Nodes::new(known, 0.0), 2 * known.nodes.len());
        let mut force = vec![Point::zeros(); known.nodes.len()];
        let none = nodes.traction(&force);
        let posed = M::whole_mobility(fluids, known, &warm, &none)?;
        let mut flow = Nodal::<M::Fluids>::of(posed, &nodes, none);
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

    pub fn advance(&mut self, nodes: &[f64], step: OwnStep) -> Result<Report> {
        refuse::inertia(&self.scenario, "advance()")?;
        refuse::law(&self.scenario)?;
        let (new, known) = (self.read_curve("nodes", nodes)?, self.read_known(step.at)?);
        let force = step.force.map(|force| self.read_pairs("force", force)).transpose()?;
        self.check_options(step)?;

        // The user's own energy is no multiple of the tension, so its power is taken in plain units.
        let tension = self.scenario.surface_tension;
        let unit = if step.energy.is_some() { 1.0 } else { tension };
        let (from, loaded) = (self.trajectory.clone(), Nodes::new(&known, unit));
        let traction = match force {
            Some(force) => loaded.traction(&force),
            None => Nodes::new(&known, tension).tension(&new),
        };
        let solved = self.medium.clock().clone().time(Phase::Newton, || {
            let (fluids, warm) =
                self.medium.begin_step(&self.scenario, Rule::Euler, from.forecasts.clone());
            Nodal::new(fluids, &warm, &loaded, traction)?.conclude(new)
        });
        let solution = solved.map_err(|failure| self.situation().explain(failure))?;
        let own = step.energy.map(|[before, after]| OwnEnergy { before, after });
        let report = self.accept(from, solution, Rule::Euler, own);

        // The built-in schemes go on from these nodes as from a start.
        let Trajectory { curve, mut ledger, .. } = self.trajectory.clone();
        ledger.accept_drift();
        self.trajectory = Trajectory::new(&*self.law, curve, ledger);
        self.own_field = step.field.unwrap_or_default().to_vec();
        self.memory.has_own_force = true;
        let columns = step.columns.iter().map(|&(name, value)| (name.into(), value));
        Ok(Report { columns: Columns(columns.collect()), ..report })
    }

    fn check_options(&self, step: OwnStep) -> Result<()> {
        if step.at.is_some() && step.force.is_none() {
            return Err(refuse::at_without_force());
        }
        refuse::numbers("energy", step.energy.as_ref().map_or(&[], |pair| pair))?;
        refuse::columns(step.columns)?;
        let (Some(field), curve) = (step.field, &self.trajectory.curve) else { return Ok(()) };
        refuse::field(field, [curve.nodes.len(), curve.segments().count()])
    }

    /// The curve on which the flow is taken.
    fn read_known(&self, at: Option<&[f64]>) -> Result<Interface> {
        at.map_or_else(|| Ok(self.trajectory.curve.clone()), |at| self.read_curve("at", at))
    }

    fn read_pairs(&self, name: &str, values: &[f64]) -> Result<Vec<Point>> {
        refuse::pairs(name, values, self.trajectory.curve.nodes.len())?;
        Ok(values.as_chunks().0.iter().map(|&pair| Point::from(pair)).collect())
    }

    /// The present drops with the nodes of the argument `name`.
    fn read_curve(&self, name: &str, values: &[f64]) -> Result<Interface> {
        let (old, near) = (&self.trajectory.curve, NEAR * self.frame.cell);
        let points = self.read_pairs(name, values)?;
        let mut new = old.moved(|k| points[k] - self.frame.origin);
        let given = refuse::Argument { name, frame: self.frame, scenario: &self.scenario };
        let fault = |new: &Interface, node: usize, fault| Err(given.node(new, node, fault));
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
        new.check(&self.region).map_err(|contact| given.contact(&new, contact))?;
        let (inflows, due) = (self.medium.inflows(&new), self.trajectory.ledger.inflows());
        match inflows.iter().zip(due).position(|(inflow, due)| *inflow != due) {
            Some(drop) => {
                fault(&new, new.ranges[drop].start, "has jumped the source with its drop")
            }
            None => Ok(new),
        }
    }
}
