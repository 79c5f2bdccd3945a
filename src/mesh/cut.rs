//! How an interface cuts the uniform mesh.
//!
//! Nothing here decides which side of the interface a mesh vertex is on. Every result is a
//! continuous function of the nodes, so a node on an edge or a vertex needs no special case.

use super::{Piece, grid::Grid};
use crate::{
    interface::{Interface, Point},
    scenario::CutCells,
    sort,
};

/// A share of a triangle closer than this to 0 or 1 is round-off.
const SLIVER: f64 = 1e-13;

#[derive(Clone)]
pub struct Cut {
    pub pieces: Vec<Piece>,
    /// Each triangle's share of the inner phase.
    pub inside: Vec<f64>,
}

/// A piece within its cell, in coordinates that run from 0 to 1 across it.
#[derive(Clone, Copy)]
struct Crossing {
    cell: [usize; 2],
    is_right: bool,
    ends: [Point; 2],
}

pub fn cut(grid: &Grid, triangle_count: usize, curve: &Interface, rule: CutCells) -> Cut {
    let (mut pieces, mut crossings, mut breaks) = (Vec::new(), Vec::new(), Vec::new());
    for segment in curve.sides() {
        let [from, to] = segment.map(|node| grid.coordinates(curve.nodes[node]));
        find_breaks(from, to, &mut breaks);
        for pair in breaks.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|t| from + (to - from) * t);
            let middle = (a + b) / 2.0;
            let cell = [0, 1].map(|axis| (middle[axis] as usize).min(grid.cells[axis] - 1));
            let corner = Point::from(cell.map(|index| index as f64));
            let ends = [a - corner, b - corner];
            let rises = grid.rises(cell[0], cell[1]);
            let [before, after] = ends.map(|p| p.x - diagonal(rises, p.y));
            let turn = if before * after < 0.0 { before / (before - after) } else { 1.0 };
            for part in [[0.0, turn], [turn, 1.0]].into_iter().filter(|part| part[0] < part[1]) {
                let is_right = before + (after - before) * (part[0] + part[1]) / 2.0 > 0.0;
                let ends = part.map(|s| ends[0] + (ends[1] - ends[0]) * s);
                crossings.push(Crossing { cell, is_right, ends });
                if let Some(triangles) =
                    grid.triangles(cell[0], cell[1]).filter(|_| curve.is_segment(segment))
                {
                    let span = part.map(|s| pair[0] + (pair[1] - pair[0]) * s);
                    pieces.push(Piece {
                        segment,
                        span,
                        triangle: triangles[usize::from(is_right)],
                    });
                }
            }
        }
    }
    Cut { pieces, inside: shares(grid, triangle_count, crossings, rule) }
}

/// 0, 1 and every parameter between them at which the segment meets a grid line, in order.
fn find_breaks(from: Point, to: Point, breaks: &mut Vec<f64>) {
    breaks.clear();
    breaks.push(0.0);
    for (a, b) in [(from.x, to.x), (from.y, to.y)] {
        let lines =
            (a.min(b) as usize + 1..).map(|line| line as f64).take_while(|&line| line < a.max(b));
        breaks.extend(lines.map(|line| (line - a) / (b - a)));
    }
    if breaks.len() > 2 {
        sort::ascending(&mut breaks[1..]);
    }
    breaks.push(1.0);
}

/// Where a cell's diagonal is at height y.
fn diagonal(rises: bool, y: f64) -> f64 {
    if rises { y } else { 1.0 - y }
}

/// Green's theorem along each row of cells: a piece going down adds, and one going up takes away,
/// all area to its right over the heights it spans.
fn shares(
    grid: &Grid,
    triangle_count: usize,
    mut crossings: Vec<Crossing>,
    rule: CutCells,
) -> Vec<f64> {
    let mut inside = vec![0.0; triangle_count];
    let cell_number = |c: &Crossing| c.cell[1] * grid.cells[0] + c.cell[0];
    sort::by_key(&mut crossings, |c| (2 * cell_number(c) + usize::from(c.is_right)) as f64);
    for row in crossings.chunk_by(|a, b| a.cell[1] == b.cell[1]) {
        let [first, j] = row[0].cell;
        let mut remaining = row.iter().peekable();
        // The integrals of 1 and y over the heights at which the row is inside so far.
        let (mut height, mut moment) = (0.0, 0.0);
        for (i, is_right) in
            (first..=row[row.len() - 1].cell[0]).flat_map(|i| [(i, false), (i, true)])
        {
            let rises = grid.rises(i, j);
            let mut area = if rises == is_right { height - moment } else { moment };
            let mut is_cut = false;
            while let Some(crossing) =
                remaining.next_if(|c| (c.cell[0], c.is_right) == (i, is_right))
            {
                let [a, b] = crossing.ends;
                let (descent, middle) = (a.y - b.y, (a + b) / 2.0);
                let right_side = if is_right { 1.0 } else { diagonal(rises, middle.y) };
                area += descent * (right_side - middle.x);
                height += descent;
                moment += descent * middle.y;
                is_cut = true;
            }
            let share = 2.0 * area;
            if let Some(triangles) = grid.triangles(i, j) {
                inside[triangles[usize::from(is_right)]] = match rule {
                    _ if !is_cut || !(SLIVER..1.0 - SLIVER).contains(&share) => {
                        f64::from(share > 0.5)
                    }
                    CutCells::Fraction | CutCells::Layered | CutCells::Jump => share,
                    CutCells::Mean => 0.5,
                };
            }
        }
    }
    inside
}
