//! Numbers that a law keeps on the segments, and how they pass to other nodes.

use super::{Interface, Point, polygon};

/// What a field's numbers are, which says how they are carried when the nodes are replaced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// So much of something on each segment, such as a surfactant. Each drop keeps its total.
    Amount,
    /// A value that does not grow with the segment, such as a tension. A new segment gets the mean
    /// over the stretch that it replaces.
    Density,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub kind: Kind,
    /// One for each node: that of the segment which starts there, or zero at an upper pole.
    pub values: Vec<f64>,
}

/// A new outline, and the stretch of the old curve that each of its segments replaces.
pub struct Successor {
    pub nodes: Vec<Point>,
    /// The old drop.
    pub drop: usize,
    /// Where each node was along that drop, rising: 2.5 is the middle of its segment 2. The places
    /// of a closed outline may go round past either end.
    pub places: Vec<f64>,
}

impl Successor {
    /// A drop that stays as it is.
    pub fn unchanged(curve: &Interface, drop: usize) -> Self {
        let nodes = curve.outline(drop).to_vec();
        Self { places: (0..nodes.len()).map(|k| k as f64).collect(), nodes, drop }
    }
}

impl Interface {
    /// The length of each segment, or when revolved its area, in the order of a field's values.
    pub fn measures(&self) -> Vec<f64> {
        let measure = |(a, b): (Point, Point)| (b - a).norm() * self.geometry.weight((a + b) / 2.0);
        self.drops().flat_map(polygon::sides).map(measure).collect()
    }

    /// The curve with these outlines in place of its own, and its fields carried over to them.
    pub fn succeeded_by(&self, outlines: &[Successor]) -> Self {
        let mut new = Self::new(self.geometry, outlines.iter().map(|next| next.nodes.clone()));
        for field in &self.fields {
            let (before, after) = (self.measures(), new.measures());
            let in_drop = outlines.iter().zip(&new.ranges).flat_map(|(next, range)| {
                let old = self.ranges[next.drop].clone();
                let is_open = self.geometry.is_on_axis(&next.nodes);
                let last = next.places[next.places.len() - 1];
                let end = if is_open { last } else { next.places[0] + old.len() as f64 };
                let places = [&next.places[..], &[end]].concat();
                let values = (&field.values[old.clone()], &before[old]);
                carry(field.kind, values, &places, &after[range.clone()])
            });
            let values = in_drop.collect();
            new.fields.push(Field { kind: field.kind, values });
        }
        new
    }
}

/// One drop's values on the segments between these `places`, which have the measures `after`.
///
/// An amount passes on its density, and is then scaled to its old total. Handing each stretch's
/// amount to its successor would pile it up where that is much smaller, as at a new pole.
fn carry(
    kind: Kind,
    (values, before): (&[f64], &[f64]),
    places: &[f64],
    after: &[f64],
) -> Vec<f64> {
    let mut total = 0.0;
    let density = |ends: &[f64]| {
        let (mut amount, mut measure) = (0.0, 0.0);
        for segment in ends[0].floor() as isize..ends[1].ceil() as isize {
            let share = ends[1].min(segment as f64 + 1.0) - ends[0].max(segment as f64);
            let j = segment.rem_euclid(values.len() as isize) as usize;
            amount += share * values[j] * if kind == Kind::Density { before[j] } else { 1.0 };
            measure += share * before[j];
        }
        total += amount;
        if measure > 0.0 { amount / measure } else { 0.0 }
    };
    let mut carried: Vec<f64> = places.windows(2).map(density).collect();
    if kind == Kind::Amount {
        carried.iter_mut().zip(after).for_each(|(value, measure)| *value *= measure);
        scale_to(total, &mut carried);
    }
    carried
}

/// Scales amounts that are not negative so that they have this sum, unless they are all zero.
pub fn scale_to(total: f64, amounts: &mut [f64]) {
    let sum = polygon::sum(amounts.iter().copied());
    if sum > 0.0 {
        amounts.iter_mut().for_each(|amount| *amount *= total / sum);
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::{
        interface::{
            Rectangle, Region,
            adapt::{Resolution, adapt},
            polygon::tests::{seeded, stars},
            split::split,
        },
        scenario::Geometry,
    };
    use proptest::prelude::*;

    const REGION: Region = Region {
        outer: Rectangle { low: Point::new(0.0, -3.0), high: Point::new(3.0, 3.0) },
        hole: None,
    };

    /// An amount and a density that both have the value `of` a segment's first node per measure.
    fn with_fields(mut curve: Interface, of: impl Fn(Point) -> f64) -> Interface {
        let values: Vec<f64> = curve.nodes.iter().map(|&node| of(node)).collect();
        let amounts = values.iter().zip(curve.measures()).map(|(value, m)| value * m).collect();
        curve.fields = vec![
            Field { kind: Kind::Amount, values: amounts },
            Field { kind: Kind::Density, values },
        ];
        curve
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: the total before, and the range of the density before.
        #[test]
        fn adapting_keeps_an_amount_and_bounds_a_density(star in stars(), cell in 0.02..0.5f64, revolved: bool) {
            let geometry = if revolved { Geometry::Axisymmetric } else { Geometry::Planar };
            let outline = star.iter().map(|p| p + Point::new(1.5, 0.0)).collect();
            let curve = with_fields(Interface::new(geometry, [outline]), |p| 2.0 + p.y.sin());
            let next = adapt(&curve, &REGION, Resolution { cell, is_fitted: false }).unwrap_or(curve.clone());
            let [before, after] = [&curve, &next].map(|curve| curve.fields[0].values.iter().sum::<f64>());
            prop_assert!((after / before - 1.0).abs() < 1e-14);
            prop_assert!(next.fields[1].values.iter().all(|value| (1.0..3.0).contains(value)));
        }
    }

    /// Expected values: everything lies above the neck, and so goes to the upper piece.
    #[test]
    fn a_split_leaves_an_amount_on_its_side_of_the_neck() {
        let node = |k: i32| {
            let y = f64::from(k) / 20.0;
            Point::new((0.01 + 0.8 * y * y) * (1.0 - y * y).sqrt(), y)
        };
        let curve = Interface::new(Geometry::Axisymmetric, [(-20..=20).map(node).collect()]);
        let curve = with_fields(curve, |p| f64::from(p.y >= 0.0));
        let parted = split(&curve, &REGION, 0.02).unwrap().curve;
        let on =
            |drop: usize| parted.fields[0].values[parted.ranges[drop].clone()].iter().sum::<f64>();
        assert_eq!(on(0), 0.0);
        assert!((on(1) / curve.fields[0].values.iter().sum::<f64>() - 1.0).abs() < 1e-14);
    }
}
