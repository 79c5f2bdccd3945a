//! The interface's own linear system, which is block tridiagonal and cyclic for each drop.
//!
//! For a displacement d and a curvature kappa, the rows at node k are
//! `(A d)[k] + section_normal[k] kappa[k]` and
//! `normal[k] . d[k] - shifts[0] mass[k] kappa[k] - shifts[1] (A kappa)[k]`.
//! A pole has neither an x displacement nor its row.

use super::{Interface, Operators};
use nalgebra::{Matrix2, Matrix3, SMatrix, SVector, Vector3};
use std::ops::Range;

/// A node's two displacements and its curvature, or the three rows that go with them.
pub type Triple = Vector3<f64>;

/// Without the second shift, neighbours are coupled through their displacements alone.
pub enum Factors {
    Displacements(Cyclic<2>),
    All(Cyclic<3>),
}

impl Factors {
    /// `None` if a pivot is singular, which takes a negative shift.
    pub fn new(
        curve: &Interface,
        operators: &Operators<Interface>,
        shifts: [f64; 2],
    ) -> Option<Self> {
        if shifts[1] == 0.0 {
            Cyclic::new(curve, operators, shifts).map(Self::Displacements)
        } else {
            Cyclic::new(curve, operators, shifts).map(Self::All)
        }
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&self, values: &mut [Triple]) {
        match self {
            Self::Displacements(factors) => factors.solve(values),
            Self::All(factors) => factors.solve(values),
        }
    }
}

/// By the adjugate. The library's inverse takes nine divisions, which each pivot must wait for.
#[inline]
fn inverted(block: &Matrix3<f64>) -> Option<Matrix3<f64>> {
    let [a, b, c] = block.data.0.map(Triple::from);
    let rows = [b.cross(&c), c.cross(&a), a.cross(&b)];
    let determinant = a.dot(&rows[0]);
    let scale = (determinant != 0.0).then(|| 1.0 / determinant)?;
    let [a, b, c] = rows.map(|row| row * scale);
    Some(Matrix3::new(a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z))
}

/// One node after elimination. It is coupled to its neighbours through its first N unknowns.
struct Pivot<const N: usize> {
    inverse: Matrix3<f64>,
    /// Minus the diagonal coupling to the next node, unless that is the drop's last.
    next: SVector<f64, N>,
    /// The coupling to the drop's last node, which elimination fills in, and that node's to this.
    last: SMatrix<f64, N, N>,
    back: SMatrix<f64, N, N>,
}

pub struct Cyclic<const N: usize> {
    pivots: Vec<Pivot<N>>,
    ranges: Vec<Range<usize>>,
}

impl<const N: usize> Cyclic<N> {
    fn new(curve: &Interface, operators: &Operators<Interface>, shifts: [f64; 2]) -> Option<Self> {
        let Operators { mass, normal, section_normal, stiffness, .. } = operators;
        let poles: Vec<usize> = curve.poles().collect();
        let invert = |k: usize, coupled: SMatrix<f64, N, N>| {
            let (w, n, own) = (section_normal[k], normal[k], -shifts[0] * mass[k]);
            let mut block = Matrix3::new(0.0, 0.0, w.x, 0.0, 0.0, w.y, n.x, n.y, own);
            let mut corner = block.fixed_view_mut::<N, N>(0, 0);
            corner += coupled;
            if !poles.contains(&k) {
                return inverted(&block);
            }
            let rest = Matrix2::new(block.m22, block.m23, block.m32, block.m33).try_inverse()?;
            Some(Matrix3::new(0.0, 0.0, 0.0, 0.0, rest.m11, rest.m12, 0.0, rest.m21, rest.m22))
        };
        let unit = SVector::<f64, N>::from_fn(|i, _| if i < 2 { 1.0 } else { -shifts[1] });
        let (diagonal, zero) = (SMatrix::from_diagonal(&unit), SMatrix::zeros());
        let mut pivots = Vec::with_capacity(mass.len());
        for range in &curve.ranges {
            let end = range.end - 1;
            let mut closing = diagonal * (stiffness[end - 1] + stiffness[end]);
            let mut behind = diagonal * stiffness[end];
            let (mut last, mut back) = (-behind, -behind);
            for (k, &ahead) in (range.start..end).zip(&stiffness[range.clone()]) {
                let inverse = invert(k, behind + diagonal * ahead)?;
                let onward = if k + 1 < end { ahead } else { 0.0 };
                let next = unit * onward;
                last -= diagonal * (ahead - onward);
                back -= diagonal * (ahead - onward);
                pivots.push(Pivot { inverse, next, last, back });
                let compliance = inverse.fixed_view::<N, N>(0, 0).into_owned();
                let (pushed, pulled) = (compliance * last, back * compliance);
                closing -= pulled * last;
                behind = diagonal * onward
                    - SMatrix::from_fn(|i, j| next[i] * compliance[(i, j)] * next[j]);
                last = SMatrix::from_fn(|i, j| next[i] * pushed[(i, j)]);
                back = SMatrix::from_fn(|i, j| pulled[(i, j)] * next[j]);
            }
            let (inverse, next) = (invert(end, closing)?, SVector::zeros());
            pivots.push(Pivot { inverse, next, last: zero, back: zero });
        }
        Some(Self { pivots, ranges: curve.ranges.clone() })
    }

    fn solve(&self, values: &mut [Triple]) {
        let lift = |v: SVector<f64, N>| Triple::new(v[0], v[1], if N > 2 { v[N - 1] } else { 0.0 });
        let coupled = |value: &Triple| value.fixed_rows::<N>(0).into_owned();
        for range in &self.ranges {
            let (end, chain) = (range.end - 1, range.start..range.end - 1);
            let (mut carried, mut closing) = (SVector::zeros(), SVector::zeros());
            for (value, pivot) in values[chain.clone()].iter_mut().zip(&self.pivots[chain.clone()])
            {
                *value = pivot.inverse * (*value + lift(carried));
                carried = coupled(value).component_mul(&pivot.next);
                closing += pivot.back * coupled(value);
            }
            values[end] = self.pivots[end].inverse * (values[end] - lift(closing));
            let (last, mut ahead) = (coupled(&values[end]), SVector::<f64, N>::zeros());
            for (value, pivot) in values[chain.clone()].iter_mut().zip(&self.pivots[chain]).rev() {
                let from_later = ahead.component_mul(&pivot.next) - pivot.last * last;
                *value += pivot.inverse.fixed_columns::<N>(0) * from_later;
                ahead = coupled(value);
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
        fn solving_undoes_the_rows(a in stars(), b in stars(), shift in 0.0..0.01f64, revolved: bool, diffuses: bool) {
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
            let shifts = [shift, if diffuses { shift } else { 0.0 }];
            let spread = curve.apply_scalar_stiffness(&operators, &known.iter().map(|value| value.z).collect::<Vec<_>>());
            let stiff = curve.apply_stiffness(&operators, &known.iter().map(Triple::xy).collect::<Vec<_>>());
            let row = |(k, value): (usize, &Triple)| {
                let motion = operators.normal[k].dot(&value.xy()) - shift * operators.mass[k] * value.z - shifts[1] * spread[k];
                (stiff[k] + operators.section_normal[k] * value.z).push(motion)
            };
            let mut rows: Vec<_> = known.iter().enumerate().map(row).collect();
            Factors::new(&curve, &operators, shifts).unwrap().solve(&mut rows);
            for (solved, known) in rows.iter().zip(&known) {
                prop_assert!((solved - known).norm() < 1e-8);
            }
        }
    }
}
