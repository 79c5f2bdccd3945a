//! How far apart two computed drops are, as outlines or as triangulated surfaces.

use crate::{interface::largest, report::DropState};
use nalgebra::Vector3;

type Place = Vector3<f64>;

fn place(coordinates: &[f64]) -> Place {
    Place::from_fn(|axis, _| coordinates.get(axis).copied().unwrap_or(0.0))
}

fn nodes(drop: &DropState) -> Vec<Place> {
    drop.nodes.chunks(drop.centroid.len()).map(place).collect()
}

/// A drop's triangles, or its segments with their last corner repeated.
fn facets(drop: &DropState) -> Vec<[Place; 3]> {
    let nodes = nodes(drop);
    if !drop.triangles.is_empty() {
        let triangles = drop.triangles.as_chunks::<3>().0.iter();
        return triangles.map(|corners| corners.map(|node| nodes[node as usize])).collect();
    }
    let segments = 0..nodes.len() - usize::from(drop.on_axis);
    segments.map(|k| [0, 1, 1].map(|next| nodes[(k + next) % nodes.len()])).collect()
}

fn to_segment(point: Place, [from, to]: [Place; 2]) -> f64 {
    let side = to - from;
    let along = (point - from).dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE);
    (point - from - side * along.clamp(0.0, 1.0)).norm()
}

fn to_facet(point: Place, [a, b, c]: [Place; 3]) -> f64 {
    if b == c {
        return to_segment(point, [a, b]);
    }
    let (normal, sides) = ((b - a).cross(&(c - a)).normalize(), [[a, b], [b, c], [c, a]]);
    if sides.iter().all(|[from, to]| (to - from).cross(&(point - from)).dot(&normal) >= 0.0) {
        return (point - a).dot(&normal).abs();
    }
    sides.map(|side| to_segment(point, side)).into_iter().fold(f64::MAX, f64::min)
}

/// The greatest distance from a node of `drop` to the nearest of the `others`.
pub fn to_nearest(drop: &DropState, others: &[DropState]) -> f64 {
    let facets: Vec<_> = others.iter().flat_map(facets).collect();
    let reach = largest(facets.iter().map(|[a, b, c]| (b - a).norm().max((c - a).norm())));
    let nearest = |node: Place| {
        // A facet is no nearer than its first corner, less the reach.
        let bound = facets
            .iter()
            .fold(f64::MAX, |least, facet| least.min((facet[0] - node).norm_squared()));
        let limit = (bound.sqrt() + reach).powi(2);
        let near = facets.iter().filter(|facet| (facet[0] - node).norm_squared() <= limit);
        near.fold(f64::MAX, |least, &facet| least.min(to_facet(node, facet)))
    };
    largest(nodes(drop).into_iter().map(nearest))
}

/// Hausdorff's distance, taken at the nodes.
pub fn between(a: &DropState, b: &DropState) -> f64 {
    to_nearest(a, std::slice::from_ref(b)).max(to_nearest(b, std::slice::from_ref(a)))
}

pub fn of_centroids(a: &DropState, b: &DropState) -> f64 {
    (place(&a.centroid) - place(&b.centroid)).norm()
}
