//! A window around the interface, which the solver cuts from the mesh before any other box.
//!
//! All beyond it is then one box, which no step factorises again and no solve along the interface
//! visits. So the largest boxes in use grow with the drops, and not with the domain. But moving the
//! window takes a new tree and new factors, so it is laid out to last. Any window gives the same flow,
//! to round-off.

use super::Strategy;
use crate::{
    flow::Placement,
    interface::{Point, Rectangle},
    mesh::{Mesh, grid::Grid},
};

/// With more of the triangles inside it, its rim is dearer than cuts across the whole mesh.
const LARGEST_SHARE: f64 = 0.3;
/// The least room between the interface and a new window's rim.
const MARGIN: f64 = 1.0;

/// Lengths are in diamonds, the unit of the uniform mesh's anchors.
#[derive(Clone, Copy)]
pub struct Window {
    pub bounds: Rectangle,
    /// What held the interface when the window was laid out, and the stages since.
    pub first: Rectangle,
    pub age: u32,
}

impl Window {
    /// The `old` window while that serves, or else one with room for the way that the interface goes.
    pub fn follow(old: Option<Self>, grid: &Grid, placement: &Placement) -> Option<Self> {
        let places = placement.curve.nodes.iter().map(|&node| grid.in_diamonds(node));
        placement.is_large.then(|| Self::around(Rectangle::around(places), old, life(placement)))
    }

    fn around(needed: Rectangle, old: Option<Self>, life: u32) -> Self {
        let Self { bounds, first, age } =
            old.unwrap_or(Self { bounds: needed, first: needed, age: 0 });
        let lead = f64::from(life) / f64::from(age.max(1));
        let ahead = |now: Point, then: Point| now + (now - then) * lead;
        // One that was left early only grows, or a drop that swings would move it on every swing.
        let kept = if age < life / 2 { bounds } else { needed };
        let low = needed.low.add_scalar(-MARGIN).inf(&ahead(needed.low, first.low)).inf(&kept.low);
        let high =
            needed.high.add_scalar(MARGIN).sup(&ahead(needed.high, first.high)).sup(&kept.high);
        let new = Rectangle { low: low.map(f64::floor), high: high.map(f64::ceil) };
        let holds = bounds.contains(needed.low) && bounds.contains(needed.high);
        let is_loose = age > life && new.size().sum() < 0.8 * bounds.size().sum();
        if holds && !is_loose {
            Self { bounds, first, age }
        } else {
            Self { bounds: new, first: needed, age: 0 }
        }
    }
}

/// The stages that a window should last. The cheaper they are, the more it takes to repay a move.
fn life(placement: &Placement) -> u32 {
    match placement.strategy {
        Strategy::Once => 400,
        Strategy::Corrected => 200,
        Strategy::Updated | Strategy::Anew => 120,
    }
}

/// Each triangle's path through the cuts, if a window with these bounds pays.
pub fn paths(mesh: &Mesh, bounds: Rectangle) -> Option<Vec<u64>> {
    let anchors = &mesh.topology.anchors;
    let is_inside = |&triangle: &usize| bounds.contains(anchors[triangle].add_scalar(0.5));
    let inside: Vec<usize> = (0..anchors.len()).filter(is_inside).collect();
    (inside.len() as f64 <= LARGEST_SHARE * anchors.len() as f64).then(|| mesh.paths_around(inside))
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::polygon::tests::seeded;
    use proptest::prelude::*;

    const LIFE: u32 = 200;

    /// Follows a square of some centre and half width, which must never touch the rim.
    fn follow(stages: u32, square: impl Fn(f64) -> (Point, f64)) -> (u32, Rectangle) {
        let (mut window, mut layouts) = (None, 0);
        for stage in 0..stages {
            let (center, half) = square(f64::from(stage));
            let needed = Rectangle { low: center.add_scalar(-half), high: center.add_scalar(half) };
            let next = Window::around(needed, window, LIFE);
            assert!(next.bounds.contains(needed.low) && next.bounds.contains(needed.high));
            layouts += u32::from(next.age == 0);
            window = Some(Window { age: next.age + 1, ..next });
        }
        (layouts, window.unwrap().bounds)
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: one window to learn the speed, and then one for each life.
        #[test]
        fn it_lasts_around_a_steady_drop(x in -0.5..0.5f64, y in -0.5..0.5f64, half in 1.0..40.0) {
            let speed = Point::new(x, y);
            let (layouts, bounds) = follow(10 * LIFE, |stage| (speed * stage, half));
            prop_assert!(layouts <= 11, "{layouts} windows");
            let travel = speed.abs().max() * f64::from(LIFE);
            prop_assert!(bounds.size().max() <= 2.0 * half + travel + 4.0 * MARGIN + 2.0);
        }

        /// A few windows in each life at most, where one for each swing would be dozens.
        #[test]
        fn it_does_not_chase_a_swinging_drop(period in 4.0..30.0f64, swing in 0.0..10.0) {
            let at = |stage: f64| swing * (std::f64::consts::TAU * stage / period).sin();
            let (layouts, _) = follow(10 * LIFE, |stage| (Point::new(at(stage), 0.0), 20.0));
            prop_assert!(layouts <= 30, "{layouts} windows");
        }
    }

    #[test]
    fn it_closes_in_on_a_drop_that_has_come_to_rest() {
        let (_, bounds) = follow(20 * LIFE, |stage| (Point::repeat(stage.min(10.0)), 5.0));
        assert!(bounds.size().max() <= 10.0 + 2.0 * MARGIN + 2.0, "{bounds:?}");
    }
}
