//! Constrained Delaunay meshes, graded from the interface's segments up to the cell size.

use crate::{
    interface::{Interface, Point, Region, polygon},
    mesh::{Mesh, Triangle},
    sort,
};
use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation,
    handles::FixedVertexHandle,
};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// How fast a wall's edges may grow with distance from the interface.
const GRADING: f64 = 0.4;
/// Refinement aims at this smallest angle, in degrees; above 30 it need not end.
const ANGLE: f64 = 29.0;

/// The interface's nodes become the first vertices, in their order.
pub fn mesh(region: &Region, curve: &Interface, h: f64) -> Option<Mesh> {
    let mut delaunay = Delaunay::new();
    for (index, &node) in curve.nodes.iter().enumerate() {
        insert(&mut delaunay, node).filter(|vertex| vertex.index() == index)?;
    }
    for ends in curve.segments() {
        connect(&mut delaunay, ends.map(FixedVertexHandle::from_index))?;
    }
    let ends = curve.segments().map(|ends| ends.map(|node| curve.nodes[node]));
    let sides: Vec<(Point, f64)> = ends.map(|[a, b]| ((a + b) / 2.0, (b - a).norm())).collect();
    let size = |p: Point| {
        sides.iter().map(|(at, length)| length + GRADING * (p - at).norm()).fold(h, f64::min)
    };
    // The axis comes last among the box's sides and runs downwards, from pole to pole.
    let mut poles: Vec<usize> = curve.poles().collect();
    sort::by_key(&mut poles, |&pole| -curve.nodes[pole].y);
    let outer =
        region.outer.corners().into_iter().chain(poles.iter().map(|&pole| curve.nodes[pole]));
    constrain(&mut delaunay, &divide(&outer.collect::<Vec<_>>(), h, size))?;
    if let Some(hole) = region.hole {
        constrain(&mut delaunay, &divide(&hole.corners(), h, size))?;
    }
    let wall_vertices = curve.nodes.len()..delaunay.num_vertices();
    let budget =
        8 * (region.outer.size().product() / (h * h)) as usize + 50 * delaunay.num_vertices();
    delaunay.refine(
        RefinementParameters::new()
            .with_angle_limit(AngleLimit::from_deg(ANGLE))
            .with_max_allowed_area(0.6 * h * h)
            .with_max_additional_vertices(budget)
            .keep_constraint_edges(),
    );
    // A triangle with no vertex off the walls would carry a spurious pressure mode. A vertex at
    // its centroid removes it, and every triangle that the insertion makes has that vertex.
    let on_walls = |(corners, _): &([usize; 3], Triangle)| {
        corners.iter().all(|v| wall_vertices.contains(v) || poles.contains(v))
    };
    let stranded: Vec<_> = triangles(&delaunay, region).filter(on_walls).collect();
    for (_, triangle) in stranded {
        insert(&mut delaunay, triangle.centroid())?;
    }
    Some(extract(&delaunay, region, curve))
}

fn insert(delaunay: &mut Delaunay, point: Point) -> Option<FixedVertexHandle> {
    delaunay.insert(spade::mitigate_underflow(Point2::new(point.x, point.y))).ok()
}

fn connect(delaunay: &mut Delaunay, [from, to]: [FixedVertexHandle; 2]) -> Option<()> {
    (delaunay.try_add_constraint(from, to).len() == 1).then_some(())
}

fn constrain(delaunay: &mut Delaunay, outline: &[Point]) -> Option<()> {
    let handles: Vec<_> = outline.iter().map(|&p| insert(delaunay, p)).collect::<Option<_>>()?;
    (0..handles.len())
        .try_for_each(|k| connect(delaunay, [handles[k], handles[(k + 1) % handles.len()]]))
}

/// The points along a wall: equal edges of about `h`, halved until each suits `size`.
fn divide(corners: &[Point], h: f64, size: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut points = Vec::new();
    for (from, to) in polygon::sides(corners) {
        let length = (to - from).norm();
        let count = (length / h).round().max(2.0) as usize;
        let at = |t: f64| from + (to - from) * t;
        let mut pending: Vec<_> =
            (0..count).rev().map(|k| (k as f64 / count as f64, 1.0 / count as f64)).collect();
        while let Some((start, span)) = pending.pop() {
            if span * length > 1.3 * size(at(start + span / 2.0)) {
                pending.extend([(start + span / 2.0, span / 2.0), (start, span / 2.0)]);
            } else {
                points.push(at(start));
            }
        }
    }
    points
}

/// The triangles outside the hole.
fn triangles(delaunay: &Delaunay, region: &Region) -> impl Iterator<Item = ([usize; 3], Triangle)> {
    let all = delaunay.inner_faces().map(|face| {
        let corners = face.positions().map(|p| Point::new(p.x, p.y));
        (face.vertices().map(|vertex| vertex.index()), Triangle(corners))
    });
    all.filter(|(_, triangle)| !region.hole.is_some_and(|hole| hole.contains(triangle.centroid())))
}

fn extract(delaunay: &Delaunay, region: &Region, curve: &Interface) -> Mesh {
    let mut vertices = curve.nodes.clone();
    let mut numbers: Vec<Option<u32>> = (0..vertices.len() as u32).map(Some).collect();
    numbers.resize(delaunay.num_vertices(), None);
    let mut numbered = Vec::new();
    for (corners, triangle) in triangles(delaunay, region) {
        numbered.push([0, 1, 2].map(|corner| {
            *numbers[corners[corner]].get_or_insert_with(|| {
                vertices.push(triangle.0[corner]);
                vertices.len() as u32 - 1
            })
        }));
    }
    Mesh::irregular(vertices, &numbered)
}
