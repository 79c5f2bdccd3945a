//! The interface: one closed, anticlockwise polygon a drop.

pub mod contact;
pub mod curvature;
pub mod cyclic;
pub mod polygon;
pub mod shapes;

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

/// The nodes of all drops in one numbering. Segment k runs from node k to the next in its drop.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub nodes: Vec<Point>,
    /// The nodes of each drop.
    pub ranges: Vec<Range<usize>>,
}

impl Interface {
    pub fn new(polygons: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut interface = Self { nodes: Vec::new(), ranges: Vec::new() };
        for polygon in polygons {
            let start = interface.nodes.len();
            interface.nodes.extend(polygon);
            interface.ranges.push(start..interface.nodes.len());
        }
        interface
    }

    /// The same drops with node k at `place(k)`.
    pub fn moved(&self, place: impl Fn(usize) -> Point) -> Self {
        Self { nodes: (0..self.nodes.len()).map(place).collect(), ranges: self.ranges.clone() }
    }

    pub fn drops(&self) -> impl Iterator<Item = &[Point]> {
        self.ranges.iter().map(|range| &self.nodes[range.clone()])
    }

    /// The two nodes of every segment, in order.
    pub fn segments(&self) -> impl Iterator<Item = [usize; 2]> {
        self.ranges
            .iter()
            .flat_map(|r| r.clone().map(move |k| [k, if k + 1 == r.end { r.start } else { k + 1 }]))
    }

    pub fn drop_of(&self, node: usize) -> usize {
        self.ranges.partition_point(|range| range.end <= node)
    }

    pub fn length(&self) -> f64 {
        self.drops().map(polygon::length).sum()
    }

    pub fn area(&self, drop: usize) -> f64 {
        polygon::area(&self.nodes[self.ranges[drop].clone()])
    }

    pub fn areas(&self) -> Vec<f64> {
        self.drops().map(polygon::area).collect()
    }
}
