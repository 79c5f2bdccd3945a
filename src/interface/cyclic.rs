//! The interface's own linear system, which is block tridiagonal and cyclic for each drop.
//!
//! For a displacement d and a curvature kappa, the rows at node k are
//! `(A d)[k] + section_normal[k] kappa[k]` and `normal[k] . d[k] - shift mass[k] kappa[k]`.
//! A pole has neither an x displacement nor its row.

use super::{Interface, Operators};
use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};
use std::ops::Range;

/// A node's two displacements and its curvature, or the three rows that go with them.
pub type Triple = Vector3<f64>;

/// One node after elimination. Neighbours are coupled through their displacements alone.
struct Pivot {
    inverse: Matrix3<f64>,
    /// Minus the coupling to the next node, unless that is the drop's last.
    next: f64,
    /// The coupling to the drop's last node, which elimination fills in, and that node's to this.
    last: Matrix2<f64>,
    back: Matrix2<f64>,
}

pub struct Cyclic {
    pivots: Vec<Pivot>,
    ranges: Vec<Range<usize>>,
}

impl Cyclic {
    /// `None` if a pivot is singular, which takes a negative shift.
    pub fn new(curve: &Interface, operators: &Operators<Interface>, shift: f64) -> Option<Self> {
        let Operators { mass, normal, section_normal, stiffness, .. } = operators;
        let poles: Vec<usize> = curve.poles().collect();
        let block = |k: usize, c: Matrix2<f64>| {
            let (w, n, own) = (section_normal[k], normal[k], -shift * mass[k]);
            if !poles.contains(&k) {
                return Matrix3::new(c.m11, c.m12, w.x, c.m21, c.m22, w.y, n.x, n.y, own)
                    .try_inverse();
            }
            let rest = Matrix2::new(c.m22, w.y, n.y, own).try_inverse()?;
            Some(Matrix3::new(0.0, 0.0, 0.0, 0.0, rest.m11, rest.m12, 0.0, rest.m21, rest.m22))
        };
        let (identity, zero) = (Matrix2::identity(), Matrix2::zeros());
        let mut pivots = Vec::with_capacity(mass.len());
        for range in &curve.ranges {
            let end = range.end - 1;
            let mut closing = identity * (stiffness[end - 1] + stiffness[end]);
            let mut behind = identity * stiffness[end];
            let (mut last, mut back) = (-behind, -behind);
            for (k, &ahead) in (range.start..end).zip(&stiffness[range.clone()]) {
                let inverse = block(k, behind + identity * ahead)?;
                let next = if k + 1 < end { ahead } else { 0.0 };
                last -= identity * (ahead - next);
                back -= identity * (ahead - next);
                pivots.push(Pivot { inverse, next, last, back });
                let compliance = inverse.fixed_view::<2, 2>(0, 0).into_owned();
                closing -= back * compliance * last;
                behind = (identity - compliance * next) * next;
                (last, back) = (compliance * last * next, back * compliance * next);
            }
            pivots.push(Pivot { inverse: block(end, closing)?, next: 0.0, last: zero, back: zero });
        }
        Some(Self { pivots, ranges: curve.ranges.clone() })
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&self, values: &mut [Triple]) {
        let lift = |v: Vector2<f64>| Triple::new(v.x, v.y, 0.0);
        for range in &self.ranges {
            let (end, chain) = (range.end - 1, range.start..range.end - 1);
            let (mut carried, mut closing) = (Vector2::zeros(), Vector2::zeros());
            for (value, pivot) in values[chain.clone()].iter_mut().zip(&self.pivots[chain.clone()])
            {
                *value = pivot.inverse * (*value + lift(carried));
                carried = value.xy() * pivot.next;
                closing += pivot.back * value.xy();
            }
            values[end] = self.pivots[end].inverse * (values[end] - lift(closing));
            let (last, mut ahead) = (values[end].xy(), Vector2::zeros());
            for (value, pivot) in values[chain.clone()].iter_mut().zip(&self.pivots[chain]).rev() {
                *value +=
                    pivot.inverse.fixed_columns::<2>(0) * (ahead * pivot.next - pivot.last * last);
                ahead = value.xy();
            }
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::{
        interface::{
            Point, Surface,
            polygon::tests::{seeded, stars},
        },
        scenario::Geometry,
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn solving_undoes_the_rows(a in stars(), b in stars(), shift in 0.0..0.01f64, revolved: bool) {
            let [a, mut b]: [Vec<_>; 2] = [a, b].map(|star| star.iter().map(|p| p + Point::new(1.5, 0.0)).collect());
            b.insert(0, Point::new(0.0, -1.0));
            b.push(Point::new(0.0, 1.0));
            let geometry = if revolved { Geometry::Axisymmetric } else { Geometry::Planar };
            let curve = Interface::new(geometry, [a, b]);
            let operators = curve.operators();
            let mut known: Vec<_> = (0..curve.nodes.len())
                .map(|k| Triple::from_fn(|i, _| ((3 * k + i) as f64).sin()))
                .collect();
            curve.poles().for_each(|pole| known[pole].x = 0.0);
            let bending = curve.bend(&operators, &known.iter().map(Triple::xy).collect::<Vec<_>>());
            let row = |(k, value): (usize, &Triple)| {
                let motion = operators.normal[k].dot(&value.xy()) - shift * operators.mass[k] * value.z;
                (bending[k] + operators.section_normal[k] * value.z).push(motion)
            };
            let mut rows: Vec<_> = known.iter().enumerate().map(row).collect();
            Cyclic::new(&curve, &operators, shift).unwrap().solve(&mut rows);
            for (solved, known) in rows.iter().zip(&known) {
                prop_assert!((solved - known).norm() < 1e-8);
            }
        }
    }
}
