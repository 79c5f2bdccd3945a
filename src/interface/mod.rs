//! The interface: one anticlockwise polygon a drop, or in `polyhedra` one triangulated surface.

pub mod adapt;
pub mod banded;
pub mod bumps;
pub mod contact;
mod curvature;
mod cyclic;
pub mod field;
pub mod film;
pub mod frames;
mod geometry;
pub mod polygon;
pub mod polyhedra;
pub mod roughness;
pub mod shapes;
pub mod split;
mod surface;

pub use surface::{Operators, Position, Row, Surface, Vector, largest};

use crate::scenario::{Domain, Geometry};
use bumps::Bumps;
use contact::Contact;
use cyclic::Factors;
use field::Field;
use std::ops::Range;

pub type Point = nalgebra::Vector2<f64>;

/// An axis-parallel rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub low: Point,
    pub high: Point,
}

impl Rectangle {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { low: Point::repeat(f64::INFINITY), high: Point::repeat(-f64::INFINITY) };
        points.into_iter().fold(empty, |r, p| Self { low: r.low.inf(&p), high: r.high.sup(&p) })
    }

    pub fn size(&self) -> Point {
        self.high - self.low
    }

    pub fn center(&self) -> Point {
        (self.low + self.high) / 2.0
    }

    /// Whether the point is strictly inside.
    pub fn contains(&self, p: Point) -> bool {
        self.low.x < p.x && p.x < self.high.x && self.low.y < p.y && p.y < self.high.y
    }

    /// Anticlockwise from the lower left.
    pub fn corners(&self) -> [Point; 4] {
        let Self { low, high } = *self;
        [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)]
    }
}

/// Where the fluids are: a box, perhaps with a hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub outer: Rectangle,
    pub hole: Option<Rectangle>,
}

impl Region {
    /// The domain, in coordinates relative to `origin`.
    pub fn new(domain: &Domain, origin: Point) -> Self {
        let rectangle = |x: [f64; 2], y: [f64; 2]| Rectangle {
            low: Point::new(x[0], y[0]) - origin,
            high: Point::new(x[1], y[1]) - origin,
        };
        let hole = domain.hole.map(|hole| rectangle(hole.x, hole.y));
        Self { outer: rectangle(domain.x, domain.y), hole }
    }
}

/// The nodes of all drops in one numbering. Segment k runs from node k to the next in its drop.
/// A drop on the axis runs from its lower pole to its upper, and has no segment back.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub nodes: Vec<Point>,
    /// The nodes of each drop.
    pub ranges: Vec<Range<usize>>,
    pub geometry: Geometry,
    /// What the law keeps on the segments. A constant tension keeps nothing.
    pub fields: Vec<Field>,
}

/// Most loops over a curve run through this. Nested adaptors took several times as long in the wasm.
struct Sides<'a> {
    curve: &'a Interface,
    drops: std::slice::Iter<'a, Range<usize>>,
    /// The present drop's first node, and those of its nodes that are still to come.
    start: usize,
    left: Range<usize>,
    skips_axis: bool,
}

impl Sides<'_> {
    /// The side that closes a drop, or else the first of the next drop.
    #[cold]
    fn turn(&mut self) -> Option<[usize; 2]> {
        let closing = self.left.next().map(|last| [last, self.start]);
        closing.filter(|&side| !self.skips_axis || self.curve.is_segment(side)).or_else(|| {
            let drop = self.drops.next()?;
            (self.start, self.left) = (drop.start, drop.start + 1..drop.end);
            Some([drop.start, drop.start + 1])
        })
    }
}

impl Iterator for Sides<'_> {
    type Item = [usize; 2];

    #[inline]
    fn next(&mut self) -> Option<[usize; 2]> {
        let from = self.left.start;
        if from + 1 >= self.left.end {
            return self.turn();
        }
        self.left.start += 1;
        Some([from, from + 1])
    }
}

impl Interface {
    pub fn new(geometry: Geometry, polygons: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut interface =
            Self { nodes: Vec::new(), ranges: Vec::new(), geometry, fields: Vec::new() };
        for polygon in polygons {
            let start = interface.nodes.len();
            interface.nodes.extend(polygon);
            interface.ranges.push(start..interface.nodes.len());
        }
        interface
    }

    pub fn drops(&self) -> impl Iterator<Item = &[Point]> {
        self.ranges.iter().map(|range| &self.nodes[range.clone()])
    }

    /// The two nodes of every side of the polygons, in order, those along the axis included.
    pub fn sides(&self) -> impl Iterator<Item = [usize; 2]> {
        Sides { curve: self, drops: self.ranges.iter(), start: 0, left: 0..0, skips_axis: false }
    }

    /// Whether a side is part of the interface, and not of the axis.
    pub fn is_segment(&self, [from, to]: [usize; 2]) -> bool {
        from < to || !self.geometry.is_on_axis(&self.nodes[to..=from])
    }

    pub fn segments(&self) -> impl Iterator<Item = [usize; 2]> {
        Sides { curve: self, drops: self.ranges.iter(), start: 0, left: 0..0, skips_axis: true }
    }

    /// The nodes on the axis.
    pub fn poles(&self) -> impl Iterator<Item = usize> {
        let on_axis =
            |range: &&Range<usize>| self.geometry.is_on_axis(&self.nodes[(*range).clone()]);
        self.ranges.iter().filter(on_axis).flat_map(|range| [range.start, range.end - 1])
    }

    /// The node that is nearest to a point.
    pub fn nearest(&self, at: Point) -> usize {
        let away = |node: usize| (self.nodes[node] - at).norm_squared();
        (0..self.nodes.len())
            .fold(0, |best, node| if away(node) < away(best) { node } else { best })
    }

    pub fn drop_of(&self, node: usize) -> usize {
        self.ranges.partition_point(|range| range.end <= node)
    }

    pub fn outline(&self, drop: usize) -> &[Point] {
        &self.nodes[self.ranges[drop].clone()]
    }
}

impl Surface for Interface {
    type Point = Point;
    type Region = Region;
    type Extra = curvature::Revolution;
    type Factors = Factors;

    const STALE: f64 = 1e-4;

    fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    fn moved(&self, place: impl Fn(usize) -> Point) -> Self {
        Self {
            nodes: (0..self.nodes.len()).map(place).collect(),
            ranges: self.ranges.clone(),
            geometry: self.geometry,
            fields: self.fields.clone(),
        }
    }

    fn extrapolated(&self, older: &Self, share: f64) -> Self {
        let mut ahead = self.moved(|k| self.nodes[k] + (self.nodes[k] - older.nodes[k]) * share);
        for (field, older) in ahead.fields.iter_mut().zip(&older.fields) {
            for (value, older) in field.values.iter_mut().zip(&older.values) {
                *value += (*value - older) * share;
            }
        }
        ahead
    }

    fn check(&self, region: &Region) -> Result<(), Contact> {
        contact::check(self, region)
    }

    fn surface(&self) -> f64 {
        self.drops().map(|outline| self.geometry.surface(outline)).sum()
    }

    fn surface_gradient(&self) -> Vec<Point> {
        let mut gradient = vec![Point::zeros(); self.nodes.len()];
        for [from, to] in self.segments() {
            let (a, b) = (self.nodes[from], self.nodes[to]);
            let length = (b - a).norm();
            let stretching = (b - a) * (self.geometry.weight((a + b) / 2.0) / length);
            let widening = Point::new(self.geometry.slope() * length / 2.0, 0.0);
            gradient[from] += widening - stretching;
            gradient[to] += widening + stretching;
        }
        gradient
    }

    fn volume_gradient(&self) -> Vec<Point> {
        let mut gradient = vec![Point::zeros(); self.nodes.len()];
        for [from, to] in self.segments() {
            let (a, b) = (self.nodes[from], self.nodes[to]);
            let normal = polygon::normal(b - a) / 2.0;
            gradient[from] += normal * self.geometry.weight_near(a, b);
            gradient[to] += normal * self.geometry.weight_near(b, a);
        }
        gradient
    }

    fn volume(&self, drop: usize) -> f64 {
        self.geometry.volume(self.outline(drop))
    }

    fn centroid(&self, drop: usize) -> Point {
        self.geometry.centroid(self.outline(drop))
    }

    fn radius(&self, drop: usize) -> f64 {
        self.geometry.radius(self.outline(drop))
    }

    fn curvature(&self) -> Vec<f64> {
        Self::curvature(self)
    }

    fn bumps(&self, drop: usize) -> Bumps {
        let (curvature, radius) = (Self::curvature(self), self.radius(drop));
        let in_drop = curvature[self.ranges[drop].clone()].iter();
        Bumps::of_outline(&in_drop.map(|kappa| kappa * radius).collect::<Vec<_>>())
    }

    fn edge_ratio(&self) -> f64 {
        let in_drop = |outline: &[Point]| {
            let segments = outline.len() - usize::from(self.geometry.is_on_axis(outline));
            let squares =
                polygon::sides(outline).take(segments).map(|(a, b)| (b - a).norm_squared());
            let (least, most) = squares.fold((f64::MAX, 0.0), |(a, b), x| (x.min(a), x.max(b)));
            (most / least).sqrt()
        };
        self.drops().map(in_drop).fold(1.0, f64::max)
    }

    fn operators(&self) -> Operators<Self> {
        curvature::operators(self)
    }

    fn apply_scalar_stiffness(&self, operators: &Operators<Self>, values: &[f64]) -> Vec<f64> {
        curvature::apply_stiffness(self, &operators.stiffness, values)
    }

    fn apply_stiffness(&self, operators: &Operators<Self>, values: &[Point]) -> Vec<Point> {
        curvature::apply_to_displacement(self, operators, values)
    }

    fn curvature_rows(&self, operators: &Operators<Self>, positions: &[Point]) -> Vec<Point> {
        curvature::rows(self, operators, positions)
    }

    fn factorise(&self, operators: &Operators<Self>, shifts: [f64; 2]) -> Option<Factors> {
        Factors::new(self, operators, shifts)
    }

    fn solve(factors: &Factors, values: &mut [Row<Self>]) {
        factors.solve(values);
    }
}
