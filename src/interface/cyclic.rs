//! The interface's own linear system, which is block tridiagonal and cyclic for each drop.
//!
//! For a displacement d and a curvature kappa, the rows at node k are
//! `(A d)[k] + normal[k] kappa[k]` and `normal[k] . d[k] - shift mass[k] kappa[k]`.

use super::{Interface, curvature::Operators};
use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};
use std::ops::Range;

/// A node's two displacements and its curvature, or the three rows that go with them.
pub type Triple = Vector3<f64>;

/// One node after elimination. Neighbours are coupled through their displacements alone.
struct Pivot {
    inverse: Matrix3<f64>,
    /// Minus the coupling to the next node, unless that is the drop's last.
    next: f64,
    /// The coupling to the drop's last node, which elimination fills in.
    last: Matrix2<f64>,
}

pub struct Cyclic {
    pivots: Vec<Pivot>,
    ranges: Vec<Range<usize>>,
}

impl Cyclic {
    /// `None` if a pivot is singular, which takes a negative shift.
    pub fn new(curve: &Interface, operators: &Operators, shift: f64) -> Option<Self> {
        let Operators { mass, normal, stiffness, .. } = operators;
        let block = |k: usize, corner: Matrix2<f64>| {
            let (c, n) = (corner, normal[k]);
            Matrix3::new(c.m11, c.m12, n.x, c.m21, c.m22, n.y, n.x, n.y, -shift * mass[k])
                .try_inverse()
        };
        let identity = Matrix2::identity();
        let mut pivots = Vec::with_capacity(mass.len());
        for range in &curve.ranges {
            let end = range.end - 1;
            let mut closing = identity * (stiffness[end - 1] + stiffness[end]);
            let (mut behind, mut last) = (identity * stiffness[end], identity * -stiffness[end]);
            for (k, &ahead) in (range.start..end).zip(&stiffness[range.clone()]) {
                let inverse = block(k, behind + identity * ahead)?;
                let next = if k + 1 < end { ahead } else { 0.0 };
                last -= identity * (ahead - next);
                pivots.push(Pivot { inverse, next, last });
                let compliance = inverse.fixed_view::<2, 2>(0, 0).into_owned();
                closing -= last.transpose() * compliance * last;
                behind = (identity - compliance * next) * next;
                last = compliance * last * next;
            }
            pivots.push(Pivot { inverse: block(end, closing)?, next: 0.0, last: Matrix2::zeros() });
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
                closing += pivot.last.transpose() * value.xy();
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
    use crate::interface::polygon::tests::{seeded, stars};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn solving_undoes_the_rows(a in stars(), b in stars(), shift in 0.0..0.01f64) {
            let curve = Interface::new([a, b]);
            let operators = Operators::new(&curve);
            let known: Vec<_> = (0..curve.nodes.len())
                .map(|k| Triple::from_fn(|i, _| ((3 * k + i) as f64).sin()))
                .collect();
            let mut rows = vec![Triple::zeros(); known.len()];
            for [k, next] in curve.segments() {
                let pull = (known[next] - known[k]).xy() * operators.stiffness[k];
                let normal = operators.normal[k];
                let own = normal.dot(&known[k].xy()) - shift * operators.mass[k] * known[k].z;
                rows[k] += (normal * known[k].z - pull).push(own);
                rows[next] += pull.push(0.0);
            }
            Cyclic::new(&curve, &operators, shift).unwrap().solve(&mut rows);
            for (solved, known) in rows.iter().zip(&known) {
                prop_assert!((solved - known).norm() < 1e-8);
            }
        }
    }
}
