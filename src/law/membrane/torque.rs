//! Takes away the false torque of a stage.
//!
//! A membrane's force exerts no torque on the nodes at which it is taken, base + d. But it acts on the
//! known curve, and there it has one, of about the angle between the two curves times the pressure
//! that the membrane holds. Under compression that torque feeds the turning, and a long step would
//! spin a resting vesicle. A pressure that is turned by a small angle gains a uniform tangential
//! traction, so such a traction is subtracted, of the size that leaves no torque.

use crate::interface::{Interface, Operators, Point, Surface};

pub struct Torque<'a> {
    known: &'a Interface,
    /// Each node's velocity when its drop turns at a unit rate.
    pub turning: Vec<Point>,
    /// The force of the uniform tangential traction that has a unit torque on its drop, times the share.
    pub couple: Vec<Point>,
}

impl<'a> Torque<'a> {
    /// It takes this `share` of the torque away.
    pub fn new(known: &'a Interface, operators: &Operators<Interface>, share: f64) -> Self {
        let turned = |vector: Point| Point::new(-vector.y, vector.x);
        let (mut turning, mut couple) = (Vec::new(), Vec::new());
        for (drop, range) in known.ranges.iter().enumerate() {
            let (first, area) = (known.nodes[range.start], known.volume(drop));
            turning.extend(known.outline(drop).iter().map(|node| turned(node - first)));
            couple.extend(
                range.clone().map(|k| turned(operators.normal[k]) * (share / (2.0 * area))),
            );
        }
        Self { known, turning, couple }
    }

    pub fn without(&self, mut forces: Vec<Point>) -> Vec<Point> {
        for range in &self.known.ranges {
            let torque: f64 = range.clone().map(|k| self.turning[k].dot(&forces[k])).sum();
            range.clone().for_each(|k| forces[k] -= self.couple[k] * torque);
        }
        forces
    }
}
