//! The segments of an iterate: their measures, their coverages, and how the nodes change both.

use super::junctions::{Junction, Junctions, coverages};
use crate::{
    interface::{Interface, Point},
    law::stage::{Unknowns, Values},
};

pub struct Segments {
    pub measure: Vec<f64>,
    pub coverage: Vec<f64>,
    /// The derivatives of each measure by the segment's two ends.
    pub slopes: Vec<[Point; 2]>,
}

impl Segments {
    /// At the `base`, which holds these `amounts`, plus `multiple` times the unknowns.
    pub fn new(
        junctions: &Junctions,
        (base, amounts): (&Interface, &[f64]),
        unknowns: &Unknowns<Point>,
        multiple: f64,
    ) -> Self {
        let d = &unknowns.displacement;
        let of_side = |j: usize, at: &Junction| {
            let side = base.nodes[at.next] - base.nodes[j] + (d[at.next] - d[j]) * multiple;
            let start = base.nodes[j] + d[j] * multiple;
            let (length, weight) = (side.norm(), base.geometry.weight(start + side / 2.0));
            let (along, outwards) =
                (side * (weight / length), Point::x() * (base.geometry.slope() * length / 2.0));
            (length * weight, [outwards - along, outwards + along])
        };
        let (measure, slopes): (Vec<_>, _) = junctions.each(of_side).into_iter().unzip();
        let amounts = junctions.each(|j, _| amounts[j] + unknowns.field[j] * multiple);
        Self { coverage: coverages(&amounts, &measure), measure, slopes }
    }

    /// The amount that each segment gains at a fixed coverage, when the nodes change like this.
    pub fn swelling(&self, junctions: &Junctions, change: &Values<Point>) -> Vec<f64> {
        junctions.each(|j, at| {
            let [first, second] = self.slopes[j];
            let growth = first.dot(&change.nodes[j].xy()) + second.dot(&change.nodes[at.next].xy());
            self.coverage[j] * growth
        })
    }
}
