//! The unit sphere, as an icosahedron whose edges are each divided into equal arcs.

use super::Point;
use crate::scenario::sphere;

/// The triangulation whose number of nodes is nearest to `wish`.
pub fn geodesic(wish: usize) -> (Vec<Point>, Vec<[usize; 3]>) {
    let arcs = sphere::arcs_near(wish as f64) as usize;
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let corner = |k: usize| {
        let signed = |bit: usize, size: f64| if k & bit == 0 { size } else { -size };
        let place = [0.0, signed(1, 1.0), signed(2, golden)];
        Point::from_fn(|axis, _| place[(axis + k / 4) % 3])
    };
    let are_neighbours = |a: usize, b: usize| a < b && corner(a).dot(&corner(b)) > 0.0;
    let faces = (0..12 * 12 * 12).map(|k| [k / 144, k / 12 % 12, k % 12]);

    let (mut nodes, mut triangles) = (Vec::new(), Vec::new());
    // The nodes on the icosahedron's edges, by the corners that they weigh.
    let mut shared: Vec<([usize; 12], usize)> = Vec::new();
    for [a, mut b, mut c] in faces {
        if !(are_neighbours(a, b) && are_neighbours(b, c) && are_neighbours(a, c)) {
            continue;
        }
        if corner(a).dot(&corner(b).cross(&corner(c))) < 0.0 {
            (b, c) = (c, b);
        }
        let mut above = Vec::new();
        for i in 0..=arcs {
            let mut row = Vec::new();
            for j in 0..=i {
                let mut weights = [0; 12];
                (weights[a], weights[b], weights[c]) = (arcs - i, i - j, j);
                let is_shared = i == arcs || j == 0 || j == i;
                let known = shared.iter().find(|(own, _)| is_shared && *own == weights);
                row.push(known.map_or(nodes.len(), |&(_, node)| node));
                if row[j] == nodes.len() {
                    shared.extend(is_shared.then_some((weights, nodes.len())));
                    // An edge spans the angle atan 2, and the sines divide it equally.
                    let pull = |k: usize| {
                        corner(k)
                            * (1.107_148_717_794_090_4 * weights[k] as f64 / arcs as f64).sin()
                    };
                    nodes.push((pull(a) + pull(b) + pull(c)).normalize());
                }
            }
            for j in 0..i {
                triangles.push([above[j], row[j], row[j + 1]]);
                triangles.extend((j > 0).then(|| [above[j - 1], row[j], above[j]]));
            }
            above = row;
        }
    }
    (nodes, triangles)
}
