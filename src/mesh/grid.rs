//! The uniform mesh: square cells, each split into a left and a right triangle.

use super::Mesh;
use crate::{
    interface::{Point, Rectangle, Region},
    scenario::Geometry,
};

pub struct Grid {
    extent: Rectangle,
    pub cells: [usize; 2],
    /// Each cell's left triangle, which the right one follows; absent in the hole.
    first_triangle: Vec<Option<u32>>,
}

impl Grid {
    pub fn new(region: &Region, cells: [usize; 2], geometry: Geometry) -> (Self, Mesh) {
        let [columns, rows] = cells;
        let mut grid = Self { extent: region.outer, cells, first_triangle: Vec::new() };
        let mut vertices = Vec::new();
        let mut firsts = vec![None; 4 * columns];
        let mut vertex_at = vec![None; (columns + 1) * (rows + 1)];
        let (mut triangles, mut classes, mut anchors) = (Vec::new(), Vec::new(), Vec::new());
        for (i, j) in (0..rows).flat_map(|j| (0..columns).map(move |i| (i, j))) {
            if region
                .hole
                .is_some_and(|hole| hole.contains(grid.point(i as f64 + 0.5, j as f64 + 0.5)))
            {
                grid.first_triangle.push(None);
                continue;
            }
            grid.first_triangle.push(Some(triangles.len() as u32));
            let [a, b, c, d] = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| {
                *vertex_at[j * (columns + 1) + i].get_or_insert_with(|| {
                    vertices.push(grid.point(i as f64, j as f64));
                    vertices.len() as u32 - 1
                })
            });
            let rises = grid.rises(i, j);
            triangles.extend(if rises { [[a, c, d], [a, b, c]] } else { [[a, b, d], [b, c, d]] });
            // When revolved, only triangles at one radius are alike.
            let column = if geometry == Geometry::Planar { 0 } else { 4 * i };
            for kind in if rises { [0, 1] } else { [2, 3] } {
                classes.push(*firsts[column + kind].get_or_insert(classes.len() as u32));
            }
            let [low, high] =
                if rises { [2.0, 1.0] } else { [1.0, 2.0] }.map(|thirds| thirds / 3.0);
            let centroids = [[1.0 / 3.0, low], [2.0 / 3.0, high]];
            let places = centroids.map(|[x, y]| diamonds(Point::new(i as f64 + x, j as f64 + y)));
            anchors.extend(places.map(|place| place.map(|along| (along + 1e-9).floor())));
        }
        (grid, Mesh::new(vertices, &triangles, classes, anchors))
    }

    fn point(&self, i: f64, j: f64) -> Point {
        let share = Point::new(i / self.cells[0] as f64, j / self.cells[1] as f64);
        self.extent.low + self.extent.size().component_mul(&share)
    }

    /// A point's coordinates in cells.
    pub fn coordinates(&self, point: Point) -> Point {
        let cells = Point::from(self.cells.map(|count| count as f64));
        (point - self.extent.low).component_mul(&cells).component_div(&self.extent.size())
    }

    /// The triangle at the point of the box nearest to this one, and the barycentric coordinates
    /// there. `None` in the hole.
    pub fn locate(&self, point: Point) -> Option<(usize, [f64; 3])> {
        let place = self.coordinates(point);
        let [(i, x), (j, y)] = [0, 1].map(|axis| {
            let cell = (place[axis] as usize).min(self.cells[axis] - 1);
            (cell, (place[axis] - cell as f64).clamp(0.0, 1.0))
        });
        let [left, right] = self.triangles(i, j)?;
        Some(match self.rises(i, j) {
            true if x < y => (left, [1.0 - y, x, y - x]),
            true => (right, [1.0 - x, x - y, y]),
            false if x + y < 1.0 => (left, [1.0 - x - y, x, y]),
            false => (right, [1.0 - y, x + y - 1.0, 1.0 - x]),
        })
    }

    pub fn in_diamonds(&self, point: Point) -> Point {
        diamonds(self.coordinates(point))
    }

    /// Whether the cell's diagonal is "/". Diagonals alternate, but always meet the box's corners:
    /// a triangle with all its vertices on walls would add a spurious pressure mode.
    pub fn rises(&self, i: usize, j: usize) -> bool {
        let [last_i, last_j] = self.cells.map(|count| count - 1);
        if (i == 0 || i == last_i) && (j == 0 || j == last_j) {
            return (i == 0) == (j == 0);
        }
        (i + j).is_multiple_of(2)
    }

    /// The cell's left and right triangles.
    pub fn triangles(&self, i: usize, j: usize) -> Option<[usize; 2]> {
        self.first_triangle[j * self.cells[0] + i].map(|left| [left as usize, left as usize + 1])
    }
}

/// The diagonals bound diamonds of four triangles; this is the place among those of a point given in
/// cells. A cut along diagonals is 1.4 times as long for the unknowns on it, so the solver's factors
/// are half as large as with cuts between rows and columns.
fn diamonds(point: Point) -> Point {
    Point::new(point.x + point.y, point.y - point.x) / 2.0
}
