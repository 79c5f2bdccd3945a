//! The counts of nodes that a triangulated sphere can have.
//!
//! It is an icosahedron whose edges are each divided into k arcs, which gives it 10 k^2 + 2 nodes.

/// The nodes for this many arcs an edge.
pub fn nodes(arcs: f64) -> f64 {
    10.0 * arcs * arcs + 2.0
}

/// The arcs an edge that come nearest to this many nodes.
pub fn arcs_near(nodes: f64) -> f64 {
    (nodes / 10.0).sqrt().round().max(1.0)
}

/// The most arcs an edge that take no more than this many nodes.
pub fn arcs_within(nodes: f64) -> f64 {
    ((nodes - 2.0) / 10.0).sqrt().floor()
}
