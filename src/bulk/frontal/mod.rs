//! A multifrontal LDL^T solver, tuned for what a moving interface asks of it.
//!
//! The elements are split in halves, recursively (nested dissection), and each box of the tree
//! eliminates the unknowns that no other box touches. Three things make it fast:
//! - boxes of the same shape and coefficient share one factor, so a uniform mesh stores few;
//! - when coefficients change, only the boxes that hold them are factorised again;
//! - a solve visits only the boxes that hold the load and the wanted answer.

mod dense;
mod dissection;

pub use dissection::Pattern;

use dense::{Factor, Symmetric};
use dissection::{Dissection, Parts};
use std::{collections::HashMap, rc::Rc};

/// A pivot was zero or not finite.
#[derive(Clone, Copy, Debug)]
pub struct Singular;

/// The boxes that a solve visits, children first.
pub struct Reach(Vec<u32>);

#[derive(Clone)]
struct Factored {
    factor: Rc<Factor>,
    /// What the box passes to its parent; kept only while it may be needed again.
    complement: Option<Rc<Symmetric>>,
    /// The coefficient of all its elements, if they agree.
    uniform: Option<f64>,
}

pub struct Frontal {
    tree: Dissection,
    factored: Vec<Option<Factored>>,
    /// Factors of uniform boxes, by shape and the bits of the coefficient.
    shared: HashMap<(u32, u64), Factored>,
    coefficients: Vec<f64>,
    /// The load, then the solution, in elimination order. Fixed unknowns share the last slot.
    values: Vec<f64>,
    scratch: dense::Scratch,
}

impl Frontal {
    pub fn new(pattern: &Pattern) -> Self {
        let tree = Dissection::new(pattern);
        Self {
            factored: vec![None; tree.fronts.len()],
            shared: HashMap::new(),
            coefficients: vec![f64::NAN; tree.leaf_of.len()],
            values: vec![0.0; tree.slots],
            scratch: dense::Scratch::default(),
            tree,
        }
    }

    /// Forgets all factors, for when the elements have changed shape.
    pub fn invalidate(&mut self) {
        self.factored.fill(None);
        self.shared.clear();
        self.coefficients.fill(f64::NAN);
    }

    /// Factorises the sum of `matrix(element, coefficient)`. The work of an earlier call is reused
    /// where the coefficients are the same; `incremental` says whether to prepare for that.
    pub fn factorise<const N: usize>(
        &mut self,
        coefficients: &[f64],
        incremental: bool,
        matrix: impl Fn(usize, f64) -> [[f64; N]; N],
    ) -> Result<(), Singular> {
        let changed = (0..coefficients.len()).filter(|&e| coefficients[e] != self.coefficients[e]);
        let stale = self.reach(changed);
        self.coefficients.copy_from_slice(coefficients);
        for &index in &stale.0 {
            self.factored[index as usize] = None;
            match self.factorise_front(index as usize, incremental, &matrix) {
                Ok(factored) => self.factored[index as usize] = Some(factored),
                Err(error) => {
                    self.invalidate();
                    return Err(error);
                }
            }
        }
        // Coefficients that no box has any more must not pile up.
        self.shared.retain(|_, factored| Rc::strong_count(&factored.factor) > 1);
        Ok(())
    }

    fn factorise_front<const N: usize>(
        &mut self,
        index: usize,
        incremental: bool,
        matrix: impl Fn(usize, f64) -> [[f64; N]; N],
    ) -> Result<Factored, Singular> {
        let front = &self.tree.fronts[index];
        let shape = &self.tree.shapes[front.shape as usize];
        let child = |index: u32| self.factored[index as usize].as_ref().ok_or(Singular);
        let uniform = match &front.parts {
            Parts::Elements(elements) => {
                let first = self.coefficients[elements[0] as usize];
                elements.iter().all(|&e| self.coefficients[e as usize] == first).then_some(first)
            }
            Parts::Boxes([a, b]) => {
                let (a, b) = (child(*a)?.uniform, child(*b)?.uniform);
                a.filter(|_| a == b)
            }
        };
        let key = uniform.filter(|_| incremental).map(|value| (front.shape, value.to_bits()));
        if let Some(known) = key.and_then(|key| self.shared.get(&key)) {
            return Ok(known.clone());
        }
        let sum = self.scratch.start(shape.eliminated, front.boundary.len());
        match &front.parts {
            Parts::Elements(elements) => {
                for (&element, map) in elements.iter().zip(&shape.maps) {
                    let element = element as usize;
                    sum.add_element(&matrix(element, self.coefficients[element]), map);
                }
            }
            Parts::Boxes(children) => {
                for (&index, map) in children.iter().zip(&shape.maps) {
                    let part = self.factored[index as usize].as_mut().ok_or(Singular)?;
                    let kept =
                        if incremental { part.complement.clone() } else { part.complement.take() };
                    sum.add_complement(kept.as_deref().ok_or(Singular)?, map);
                }
            }
        }
        let (factor, complement) = self.scratch.eliminate(shape.eliminated).ok_or(Singular)?;
        let factored =
            Factored { factor: Rc::new(factor), complement: Some(Rc::new(complement)), uniform };
        if let Some(key) = key {
            self.shared.insert(key, factored.clone());
        }
        Ok(factored)
    }

    /// The boxes needed to load and to read the unknowns of these elements.
    pub fn reach(&self, elements: impl IntoIterator<Item = usize>) -> Reach {
        let mut visited = vec![false; self.tree.fronts.len()];
        for element in elements {
            let mut next = Some(self.tree.leaf_of[element]);
            while let Some(front) = next.filter(|&front| !visited[front as usize]) {
                visited[front as usize] = true;
                next = self.tree.fronts[front as usize].parent;
            }
        }
        Reach((0..visited.len() as u32).filter(|&front| visited[front as usize]).collect())
    }

    pub fn everywhere(&self) -> Reach {
        Reach((0..self.tree.fronts.len() as u32).collect())
    }

    /// Solves for the load that `fill` adds, which must lie within reach. Only values within reach
    /// may be read from the result; fixed unknowns read as zero.
    ///
    /// # Panics
    /// If the last factorisation did not succeed.
    pub fn solve(&mut self, reach: &Reach, fill: impl FnOnce(&mut Values)) -> Values<'_> {
        let Self { tree, factored, values, scratch, .. } = self;
        let fronts = reach.0.iter().map(|&index| {
            let factor = &factored[index as usize].as_ref().expect("factorised").factor;
            (&tree.fronts[index as usize], factor)
        });
        for (front, _) in fronts.clone() {
            values[front.own.clone()].fill(0.0);
        }
        fill(&mut Values { values, slot: &tree.slot });
        for (front, factor) in fronts.clone() {
            factor.forward(values, front.own.clone(), &front.boundary, scratch);
        }
        values[tree.slots - 1] = 0.0;
        for (front, factor) in fronts.rev() {
            factor.backward(values, front.own.clone(), &front.boundary, scratch);
        }
        Values { values, slot: &tree.slot }
    }
}

/// A load or a solution, indexed by unknown.
pub struct Values<'a> {
    values: &'a mut [f64],
    slot: &'a [u32],
}

impl Values<'_> {
    /// Moves the prescribed values of an element's first unknowns to the load.
    pub fn lift<const N: usize>(
        &mut self,
        unknowns: &[usize; N],
        given: &[f64],
        matrix: impl FnOnce() -> [[f64; N]; N],
    ) {
        if given.iter().any(|&value| value != 0.0) {
            for (row, &unknown) in matrix().iter().zip(unknowns) {
                self[unknown] -=
                    row.iter().zip(given).map(|(entry, value)| entry * value).sum::<f64>();
            }
        }
    }
}

impl std::ops::Index<usize> for Values<'_> {
    type Output = f64;

    fn index(&self, unknown: usize) -> &f64 {
        &self.values[self.slot[unknown] as usize]
    }
}

impl std::ops::IndexMut<usize> for Values<'_> {
    fn index_mut(&mut self, unknown: usize) -> &mut f64 {
        &mut self.values[self.slot[unknown] as usize]
    }
}
