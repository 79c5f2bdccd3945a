//! Pinch-off: a drop on the axis parts where its neck is thinner than the mesh can follow.

use super::{Interface, Point, Region, adapt::restore_volume, contact, field::Successor};
use crate::scenario::{Geometry, MAX_DROPS};

/// A neck is at most this share as wide as the widest place on either side of it.
const NARROWING: f64 = 0.67;

pub struct Split {
    pub curve: Interface,
    /// The drop that became itself and the next.
    pub drop: usize,
}

/// Parts one drop at the thinnest neck with a radius below `thinnest`, if there is one. Each piece
/// gets the volume on its side of the neck.
pub fn split(curve: &Interface, region: &Region, thinnest: f64) -> Option<Split> {
    let geometry = curve.geometry;
    if geometry == Geometry::Planar || curve.ranges.len() >= MAX_DROPS {
        return None;
    }
    let on_axis = curve.drops().enumerate().filter(|(_, nodes)| geometry.is_on_axis(nodes));
    let (drop, nodes, neck) = on_axis
        .flat_map(|(drop, nodes)| necks(nodes, thinnest).map(move |neck| (drop, nodes, neck)))
        .min_by(|a, b| a.1[a.2].x.total_cmp(&b.1[b.2].x))?;

    let foot = |k: usize| Point::new(0.0, nodes[k].y);
    let below = geometry.volume(&[&nodes[..=neck], &[foot(neck)]].concat());
    // Each piece ends on the axis under the neck's neighbour, which leaves two segments between.
    let mut pieces = [
        [&nodes[..neck - 1], &[foot(neck - 1)]].concat(),
        [&[foot(neck + 1)], &nodes[neck + 2..]].concat(),
    ];
    let volumes = [below, geometry.volume(nodes) - below];
    for (piece, volume) in pieces.iter_mut().zip(volumes) {
        restore_volume(geometry, piece, volume);
    }
    let is_whole = (0..2).all(|k| (geometry.volume(&pieces[k]) / volumes[k] - 1.0).abs() < 1e-13);
    let mut outlines = unchanged(curve);
    let [lower, upper] = pieces;
    // Each piece takes over the fields on its side of the neck.
    let (places, at_neck) = (outlines[drop].places.clone(), [neck as f64]);
    outlines[drop] =
        Successor { nodes: lower, drop, places: [&places[..neck - 1], &at_neck].concat() };
    let places = [&at_neck, &places[neck + 2..]].concat();
    outlines.insert(drop + 1, Successor { nodes: upper, drop, places });
    let curve = curve.succeeded_by(&outlines);
    (is_whole && contact::check(&curve, region).is_ok()).then_some(Split { curve, drop })
}

fn unchanged(curve: &Interface) -> Vec<Successor> {
    (0..curve.ranges.len()).map(|drop| Successor::unchanged(curve, drop)).collect()
}

/// The nodes where the drop is narrowest, with room for a drop on either side.
fn necks(nodes: &[Point], thinnest: f64) -> impl Iterator<Item = usize> {
    let widest = |part: &[Point]| part.iter().map(|p| p.x).fold(0.0, f64::max);
    (4..nodes.len().saturating_sub(4)).filter(move |&k| {
        let [before, here, after] = [k - 1, k, k + 1].map(|k| nodes[k]);
        here.x < thinnest
            && here.x <= before.x.min(after.x)
            && before.y < after.y
            && here.x < NARROWING * widest(&nodes[..k]).min(widest(&nodes[k..]))
    })
}

/// Cuts off the tail in which `at` lies, if there is one that stays within `thinnest` of the axis
/// all the way to its pole. It is too thin to be a drop, so its volume and its amounts stay with the rest.
pub fn trim(curve: &Interface, region: &Region, at: Point, thinnest: f64) -> Option<Interface> {
    let node = curve.nearest(at);
    let (geometry, drop) = (curve.geometry, curve.drop_of(node));
    let mut outlines = unchanged(curve);
    let (Successor { nodes, places, .. }, k) =
        (&mut outlines[drop], node - curve.ranges[drop].start);
    let (volume, count, is_on_axis) =
        (geometry.volume(nodes), nodes.len(), geometry.is_on_axis(nodes));
    let (tail, pole) = if 2 * k < count {
        (0..k.max(1), 0)
    } else {
        (k.min(count - 2) + 1..count, k.min(count - 2))
    };
    places.drain(tail.clone());
    places[pole] = if tail.start == 0 { 0.0 } else { (count - 1) as f64 };
    let is_thin = nodes.drain(tail).all(|node| node.x < thinnest);
    nodes[pole].x = 0.0;
    if !is_on_axis || !is_thin || nodes.len() < 5 {
        return None;
    }
    restore_volume(geometry, nodes, volume);
    let is_whole = (geometry.volume(nodes) / volume - 1.0).abs() < 1e-13;
    Some(curve.succeeded_by(&outlines))
        .filter(|curve| is_whole && contact::check(curve, region).is_ok())
}
