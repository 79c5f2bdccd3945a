//! The tree of boxes, and which unknowns each eliminates.

use super::dense::{ABSENT, padded, targets};
use std::{collections::HashMap, ops::Range};

/// A leaf holds elements with at most this many unknowns between them.
const LEAF_UNKNOWNS: usize = 128;

/// In a path, the mark of an element whose material is not expected to change.
pub const REMOTE: u64 = 1 << 63;

/// The structure of a symmetric finite element system.
pub struct Pattern<'a> {
    /// The unknowns of each element in turn, the same number for all.
    pub unknowns: Vec<u32>,
    /// Which unknowns are held at zero.
    pub fixed: Vec<bool>,
    /// Elements of one class have the same matrix for the same stamp. `None` if no two are alike.
    pub classes: Option<&'a [u32]>,
    /// A box is cut in two by the highest bit in which its elements' paths differ.
    pub paths: &'a [u64],
    /// Unknowns from here on have a zero diagonal, so a box takes them last.
    pub first_pressure: usize,
    /// For an edge's velocity, the constant pressures on its two sides. A closed box leaves the
    /// level of such pressures open, so each connected piece of it passes one on to its parent.
    pub links: Vec<Option<[u32; 2]>>,
}

impl Pattern<'_> {
    fn of(&self, element: u32) -> &[u32] {
        let width = self.unknowns.len() / self.paths.len();
        &self.unknowns[element as usize * width..][..width]
    }

    /// Two parts, unless the box is a leaf. Both keep their order, so that equal boxes come out equal.
    fn split(&self, elements: &[u32]) -> Option<[Vec<u32>; 2]> {
        if elements.len() * self.of(0).len() <= LEAF_UNKNOWNS {
            return None;
        }
        let path = |element: u32| self.paths[element as usize];
        let differing = elements.iter().fold(0, |bits, &e| bits | (path(e) ^ path(elements[0])));
        let Some(bit) = differing.checked_ilog2() else {
            let (low, high) = elements.split_at(elements.len() / 2);
            return Some([low.to_vec(), high.to_vec()]);
        };
        let (low, high) = elements.iter().partition(|&&e| path(e) >> bit & 1 == 0);
        Some([low, high])
    }
}

pub enum Parts {
    Elements(Vec<u32>),
    Boxes([u32; 2]),
}

pub struct Front {
    pub shape: u32,
    pub parts: Parts,
    pub parent: Option<u32>,
    /// Whether all its elements are [`REMOTE`].
    pub is_remote: bool,
    /// The slots of the unknowns eliminated here.
    pub own: Range<usize>,
    /// The slots of the unknowns passed to the parent.
    pub boundary: Vec<u32>,
}

/// All that a box's factor depends on, besides the stamps.
#[derive(PartialEq, Eq, Hash)]
struct Plan {
    is_leaf: bool,
    /// The classes of the elements, or the shapes of the two halves.
    kinds: Vec<u32>,
    eliminated: usize,
    /// For each part in turn, the row of this box's matrix that each of its unknowns takes.
    rows: Vec<u32>,
}

/// A plan, in the form that assembly reads.
pub struct Shape {
    /// How many boxes have it.
    pub uses: u32,
    pub eliminated: usize,
    /// The rows of the two halves; or else the [`targets`] of each element in turn.
    pub rows: Vec<u32>,
    pub targets: Vec<u16>,
}

impl Plan {
    fn shape(&self) -> Shape {
        let Self { eliminated, ref rows, .. } = *self;
        if self.is_leaf {
            let targets = targets(rows, rows.len() / self.kinds.len());
            Shape { uses: 0, eliminated, rows: Vec::new(), targets }
        } else {
            Shape { uses: 0, eliminated, rows: rows.clone(), targets: Vec::new() }
        }
    }
}

pub struct Dissection {
    /// Each box straight after its two halves. Solves keep this order, in which they find their
    /// values in the cache. Taking the boxes that share a factor together is slower.
    pub fronts: Vec<Front>,
    pub shapes: Vec<Shape>,
    pub leaf_of: Vec<u32>,
    /// Each unknown's place in the order of elimination; the last slot if it is held at zero.
    pub slot: Vec<u32>,
    pub slots: usize,
}

/// An unknown, and how many of its elements a box holds.
type Seen = (u32, u32);

struct Builder<'a> {
    pattern: &'a Pattern<'a>,
    /// How many elements a box must hold to eliminate each unknown.
    needed: Vec<u32>,
    /// Union-find over linked pressures; a root is not yet eliminated.
    leader: Vec<u32>,
    /// Each unknown's row in the box being built.
    row: Vec<u32>,
    shape_ids: HashMap<Plan, u32>,
    tree: Dissection,
}

impl Dissection {
    pub fn new(pattern: &Pattern) -> Self {
        let (count, elements) = (pattern.fixed.len(), pattern.paths.len());
        let mut needed = vec![0; count];
        for &unknown in &pattern.unknowns {
            needed[unknown as usize] += 1;
        }
        for &pressure in pattern.links.iter().flatten().flatten() {
            needed[pressure as usize] = u32::MAX;
        }
        let mut builder = Builder {
            pattern,
            needed,
            leader: (0..count as u32).collect(),
            row: vec![ABSENT; count],
            shape_ids: HashMap::new(),
            tree: Self {
                fronts: Vec::new(),
                shapes: Vec::new(),
                leaf_of: vec![0; elements],
                slot: vec![ABSENT; count],
                slots: 0,
            },
        };
        builder.build((0..elements as u32).collect());
        let mut tree = builder.tree;
        // The pressure level that the root leaves open is held at zero too.
        let last = tree.slots as u32;
        tree.slots += 1;
        tree.slot.iter_mut().for_each(|slot| *slot = last.min(*slot));
        for unknown in tree.fronts.iter_mut().flat_map(|front| &mut front.boundary) {
            *unknown = tree.slot[*unknown as usize];
        }
        tree
    }
}

impl Builder<'_> {
    /// Adds the box of these elements; returns its index and the unknowns it passes on.
    fn build(&mut self, elements: Vec<u32>) -> (u32, Vec<Seen>) {
        if let Some(halves) = self.pattern.split(&elements) {
            let [(a, first), (b, second)] = halves.map(|half| self.build(half));
            let kinds = [a, b].map(|front| self.tree.fronts[front as usize].shape).to_vec();
            let built = self.merge(Parts::Boxes([a, b]), kinds, &[first, second].concat());
            for child in [a, b] {
                self.tree.fronts[child as usize].parent = Some(built.0);
            }
            return built;
        }
        let mut given = Vec::with_capacity(LEAF_UNKNOWNS);
        let kinds = elements
            .iter()
            .map(|&e| self.pattern.classes.map_or(e, |classes| classes[e as usize]))
            .collect();
        for &element in &elements {
            self.tree.leaf_of[element as usize] = self.tree.fronts.len() as u32;
            given.extend(self.pattern.of(element).iter().map(|&unknown| (unknown, 1)));
        }
        self.merge(Parts::Elements(elements), kinds, &given)
    }

    /// `given` has the unknowns of each part in turn.
    fn merge(&mut self, parts: Parts, kinds: Vec<u32>, given: &[Seen]) -> (u32, Vec<Seen>) {
        let mut all: Vec<Seen> = Vec::with_capacity(given.len());
        for &(unknown, count) in given {
            let row = &mut self.row[unknown as usize];
            if *row != ABSENT {
                all[*row as usize].1 += count;
            } else if !self.pattern.fixed[unknown as usize] {
                *row = all.len() as u32;
                all.push((unknown, count));
            }
        }
        for &(unknown, count) in &all {
            if let Some(&Some(pair)) = self.pattern.links.get(unknown as usize)
                && count == self.needed[unknown as usize]
            {
                let [a, b] = pair.map(|pressure| self.find(pressure));
                self.leader[a.max(b) as usize] = a.min(b);
            }
        }
        // Pressures come last: they need their pivots, and would part the velocities' pairs.
        let [mut own, mut passed] = [(); 2].map(|()| Vec::with_capacity(all.len()));
        for is_pressure in [false, true] {
            for &seen @ (unknown, count) in &all {
                let index = unknown as usize;
                if (index >= self.pattern.first_pressure) == is_pressure {
                    let is_own = count == self.needed[index] || self.leader[index] != unknown;
                    (if is_own { &mut own } else { &mut passed }).push(seen);
                }
            }
        }

        let start = self.tree.slots;
        self.tree.slots += padded(own.len());
        for (row, &(unknown, _)) in own.iter().enumerate() {
            self.row[unknown as usize] = row as u32;
            self.tree.slot[unknown as usize] = (start + row) as u32;
        }
        for (row, &(unknown, _)) in passed.iter().enumerate() {
            self.row[unknown as usize] = (padded(own.len()) + row) as u32;
        }
        let plan = Plan {
            is_leaf: matches!(parts, Parts::Elements(_)),
            kinds,
            eliminated: own.len(),
            rows: given.iter().map(|seen| self.row[seen.0 as usize]).collect(),
        };
        all.iter().for_each(|seen| self.row[seen.0 as usize] = ABSENT);

        let shapes = &mut self.tree.shapes;
        let mut add = |plan: &Plan| {
            shapes.push(plan.shape());
            shapes.len() as u32 - 1
        };
        let shape = match self.pattern.classes {
            Some(_) => *self.shape_ids.entry(plan).or_insert_with_key(add),
            None => add(&plan),
        };
        shapes[shape as usize].uses += 1;
        let is_remote = match &parts {
            Parts::Elements(all) => all.iter().all(|&e| self.pattern.paths[e as usize] >= REMOTE),
            Parts::Boxes(both) => {
                both.iter().all(|&half| self.tree.fronts[half as usize].is_remote)
            }
        };
        let boundary = passed.iter().map(|seen| seen.0).collect();
        let own = start..self.tree.slots;
        self.tree.fronts.push(Front { shape, parts, parent: None, is_remote, own, boundary });
        (self.tree.fronts.len() as u32 - 1, passed)
    }

    fn find(&self, mut pressure: u32) -> u32 {
        while self.leader[pressure as usize] != pressure {
            pressure = self.leader[pressure as usize];
        }
        pressure
    }
}
