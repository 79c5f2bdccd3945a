//! A multifrontal LDL^T solver, tuned for what a moving interface asks of it.
//!
//! The elements are split in halves, recursively (nested dissection), and each box of the tree
//! eliminates the unknowns that no other box touches. Three things make it fast:
//! - boxes of the same shape and material share one factor, so a uniform mesh stores few;
//! - when materials change, only the boxes that hold them are factorised again;
//! - a solve visits only the boxes that hold the load and the wanted answer.

mod dense;
mod dissection;
mod factor;
mod separator;
mod substitute;
mod tile;

pub use dissection::{Pattern, REMOTE};
pub use separator::short_cut;

use crate::budget;
use dense::{Place, Symmetric};
use dissection::{Dissection, Parts};
use factor::{Factor, Usage};
use std::{collections::HashMap, rc::Rc};
use tile::Tile;
use wide::f64x2;

/// A small box's time goes on waiting for its scattered parts. So a solve first touches those of this
/// many boxes, whose fetches then overlap. Touching more than a factor's start is slower.
const BATCH: usize = 16;
/// What it costs a solve to visit a box at all, in multiplications.
const BOX_WORK: usize = 300;

/// A pivot was zero or not finite.
#[derive(Clone, Copy, Debug)]
pub struct Singular;

/// Whether a solve visits each box.
pub struct Reach(Vec<bool>);

impl Reach {
    fn boxes(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&index| self.0[index]).collect()
    }
}

#[derive(Clone)]
struct Factored {
    factor: Rc<Factor>,
    /// What the box passes to its parent; kept only while it may be needed again.
    complement: Option<Rc<Symmetric>>,
    /// The stamp of all its elements, if they agree.
    uniform: Option<u64>,
}

pub struct Frontal {
    tree: Dissection,
    /// Whether the factors are laid out for a system that exceeds the cache.
    is_large: bool,
    factored: Vec<Option<Factored>>,
    /// Factors of uniform boxes, by shape and stamp.
    shared: HashMap<(u32, u64), Factored>,
    /// Of what is factorised; empty if nothing is.
    stamps: Vec<u64>,
    /// The loads, then the solutions, in elimination order. Fixed unknowns share the last slot.
    loads: Vec<Vec<f64>>,
    /// Buffers that every box uses in turn.
    matrix: Symmetric,
    places: Vec<Place>,
    panel: Vec<Tile>,
    spare: Vec<Symmetric>,
    local: Vec<f64x2>,
}

impl Frontal {
    pub fn new(pattern: &Pattern) -> Self {
        let tree = Dissection::new(pattern);
        let sizes = tree.fronts.iter().map(|front| [front.own.len(), front.boundary.len()]);
        let (matrix, panel) = Symmetric::with_room(sizes);
        Self {
            is_large: false,
            factored: vec![None; tree.fronts.len()],
            shared: HashMap::new(),
            stamps: Vec::new(),
            matrix,
            loads: Vec::new(),
            places: Vec::new(),
            panel,
            spare: Vec::new(),
            local: Vec::new(),
            tree,
        }
    }

    pub fn large(self, is_large: bool) -> Self {
        Self { is_large, ..self }
    }

    /// Gives back the factors' memory, and drops whatever a failed box left in the shared matrix.
    fn release(&mut self) {
        self.matrix = Symmetric::default();
        self.factored.fill(None);
        self.invalidate();
    }

    /// Marks all factors as wrong, for when the elements have changed shape.
    pub fn invalidate(&mut self) {
        self.shared.clear();
        self.stamps.clear();
    }

    /// Factorises the sum of what `matrix` writes for each element, and tells whether anything had changed. An
    /// element's stamp stands for its material: the work of an earlier call is reused where the
    /// stamps are the same, and `incremental` says whether to prepare for that.
    pub fn factorise<const N: usize>(
        &mut self,
        stamps: &[u64],
        incremental: bool,
        matrix: impl Fn(usize, &mut [[f64; N]; N]),
    ) -> Result<bool, Singular> {
        if stamps == self.stamps {
            return Ok(false);
        }
        let is_stale = |&e: &usize| self.stamps.get(e) != Some(&stamps[e]);
        let mut stale = self.reach((0..stamps.len()).filter(is_stale));
        // Half of a stale box can be left as it is only if its complement was kept.
        for (index, front) in self.tree.fronts.iter().enumerate().rev() {
            stale.0[index] |= front.parent.is_some_and(|parent| stale.0[parent as usize])
                && self.factored[index].as_ref().is_none_or(|half| half.complement.is_none());
        }
        self.stamps = stamps.to_vec();
        let mut entries = [[0.0; N]; N];
        for index in stale.boxes() {
            match self.factorise_front(index, incremental, &matrix, &mut entries) {
                Ok(factored) => self.factored[index] = Some(factored),
                Err(error) => {
                    self.release();
                    return Err(error);
                }
            }
        }
        // Materials that no box has any more must not pile up.
        self.shared.retain(|_, factored| Rc::strong_count(&factored.factor) > 1);
        Ok(true)
    }

    fn factorise_front<const N: usize>(
        &mut self,
        index: usize,
        incremental: bool,
        matrix: impl Fn(usize, &mut [[f64; N]; N]),
        entries: &mut [[f64; N]; N],
    ) -> Result<Factored, Singular> {
        let old = self.factored[index].take();
        let front = &self.tree.fronts[index];
        let shape = &self.tree.shapes[front.shape as usize];
        let child = |index: u32| self.factored[index as usize].as_ref().ok_or(Singular);
        let uniform = match &front.parts {
            Parts::Elements(elements) => {
                let first = self.stamps[elements[0] as usize];
                elements.iter().all(|&e| self.stamps[e as usize] == first).then_some(first)
            }
            Parts::Boxes([a, b]) => {
                let (a, b) = (child(*a)?.uniform, child(*b)?.uniform);
                a.filter(|_| a == b)
            }
        };
        // Complements take more memory than factors, so none is kept for a box that should not change.
        let keeps = incremental && !(front.is_remote && uniform.is_some());
        let is_shared = keeps || (incremental && shape.uses > 1);
        let key = uniform.filter(|_| is_shared).map(|stamp| (front.shape, stamp));
        if let Some(known) = key.and_then(|key| self.shared.get(&key)) {
            return Ok(known.clone());
        }
        let sum = &mut self.matrix;
        sum.start(shape.eliminated, front.boundary.len());
        match &front.parts {
            Parts::Elements(elements) => {
                let targets = shape.targets.chunks(dense::target_count(N));
                for (&element, targets) in elements.iter().zip(targets) {
                    matrix(element as usize, entries);
                    sum.add_element(entries, targets);
                }
            }
            Parts::Boxes(children) => {
                let first = self.tree.fronts[children[0] as usize].boundary.len();
                for (&index, map) in
                    children.iter().zip([&shape.rows[..first], &shape.rows[first..]])
                {
                    let part = self.factored[index as usize].as_mut().ok_or(Singular)?;
                    let kept = if keeps { part.complement.clone() } else { part.complement.take() };
                    sum.add_complement(kept.as_deref().ok_or(Singular)?, map, &mut self.places);
                    self.spare.extend(kept.filter(|_| !incremental).and_then(Rc::into_inner));
                }
            }
        }
        let (factor, complement) = old.map_or((None, None), |old| {
            (Rc::into_inner(old.factor), old.complement.and_then(Rc::into_inner))
        });
        let spent = (
            factor.unwrap_or_default(),
            complement.or_else(|| self.spare.pop()).unwrap_or_default(),
        );
        let usage = Usage { is_large: self.is_large, is_shared: key.is_some() };
        let (factor, complement) =
            sum.eliminate(shape.eliminated, usage, spent, &mut self.panel).ok_or(Singular)?;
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
        Reach(visited)
    }

    /// Solves for several loads in one pass. `fill` adds each load, which must lie within its
    /// reach, and the first reach must hold the others. Only values within reach may be read from
    /// a solution; fixed unknowns read as zero.
    ///
    /// # Panics
    /// If the last factorisation did not succeed.
    pub fn solve(
        &mut self,
        reaches: &[&Reach],
        fill: &dyn Fn(usize, &mut Values),
    ) -> Vec<Values<'_>> {
        let mut boxes = reaches[0].boxes();
        let Self { tree, factored, loads, local, .. } = self;
        let slot = &tree.slot[..];
        let work = |&index: &usize| {
            let front = &tree.fronts[index];
            (front.own.len() * (front.own.len() + 2 * front.boundary.len()) + BOX_WORK) as f64
        };
        budget::spend_on_solve(boxes.iter().map(work).sum(), budget::DIRECT_SOLVES);
        loads.resize_with(loads.len().max(reaches.len()), || vec![0.0; tree.slots]);
        let loads = &mut loads[..reaches.len()];
        for (load, values) in loads.iter_mut().enumerate() {
            boxes.iter().for_each(|&index| values[tree.fronts[index].own.clone()].fill(0.0));
            fill(load, &mut Values { values, slot });
        }
        let mut visit = |loads: &mut [Vec<f64>], index: usize, is_forward: bool| {
            let front = &tree.fronts[index];
            let factor = &factored[index].as_ref().expect("factorised").factor;
            let mut reaching = loads.iter_mut().zip(reaches).filter(|(_, reach)| reach.0[index]);
            while let Some((a, _)) = reaching.next() {
                match (reaching.next(), is_forward) {
                    (Some((b, _)), true) => substitute::forward(front, factor, [a, b], local),
                    (Some((b, _)), false) => substitute::backward(front, factor, [a, b], local),
                    (None, true) => substitute::forward(front, factor, [a], local),
                    (None, false) => substitute::backward(front, factor, [a], local),
                }
            }
        };
        for is_forward in [true, false] {
            for batch in boxes.chunks(BATCH) {
                let touch = |bits: u64, &index: &usize| {
                    let slot =
                        tree.fronts[index].boundary.first().map_or(0, |&slot| u64::from(slot));
                    bits ^ slot
                        ^ factored[index].as_ref().map_or(0, |own| own.factor.touch(is_forward))
                };
                std::hint::black_box(batch.iter().fold(0, touch));
                batch.iter().for_each(|&index| visit(loads, index, is_forward));
            }
            loads.iter_mut().for_each(|values| values[tree.slots - 1] = 0.0);
            boxes.reverse();
        }
        loads.iter_mut().map(|values| Values { values, slot }).collect()
    }

    /// Whether an unknown is held at zero.
    pub fn is_fixed(&self, unknown: usize) -> bool {
        self.tree.slot[unknown] as usize == self.tree.slots - 1
    }

    pub fn everywhere(&self) -> Reach {
        Reach(vec![true; self.tree.fronts.len()])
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

    #[inline]
    fn index(&self, unknown: usize) -> &f64 {
        &self.values[self.slot[unknown] as usize]
    }
}

impl std::ops::IndexMut<usize> for Values<'_> {
    #[inline]
    fn index_mut(&mut self, unknown: usize) -> &mut f64 {
        &mut self.values[self.slot[unknown] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPRINGS: usize = 200;

    fn chain(paths: &[u64]) -> Frontal {
        Frontal::new(&Pattern {
            unknowns: (0..SPRINGS as u32).flat_map(|i| [i, i + 1]).collect(),
            fixed: (0..=SPRINGS).map(|i| i == 0).collect(),
            classes: None,
            paths,
            first_pressure: SPRINGS + 1,
            links: vec![None; SPRINGS + 1],
        })
    }

    fn spring(stiffness: f64) -> [[f64; 2]; 2] {
        [[stiffness, -stiffness], [-stiffness, stiffness]]
    }

    /// A chain of unit springs, held at one end and pulled at the other by a unit force, stretches
    /// by one for each spring.
    fn assert_stretches(mut solver: Frontal) {
        assert!(solver.factorise(&[0; SPRINGS], false, |_, matrix| *matrix = spring(1.0)).is_ok());
        let reach = solver.everywhere();
        let solutions = solver.solve(&[&reach], &|_, load| load[SPRINGS] = 1.0);
        assert!((0..=SPRINGS).all(|i| (solutions[0][i] - i as f64).abs() < 1e-9));
    }

    #[test]
    fn a_failed_factorisation_leaves_nothing_behind() {
        let mut solver = chain(&(0..SPRINGS as u64).collect::<Vec<_>>());
        let broken =
            |index, matrix: &mut _| *matrix = spring(if index == 70 { f64::NAN } else { 1.0 });
        assert!(solver.factorise(&[0; SPRINGS], false, broken).is_err());
        assert_stretches(solver);
    }

    /// Springs in series stretch by the sum of their compliances.
    #[test]
    fn a_change_among_remote_elements_is_not_lost() {
        let paths: Vec<u64> =
            (0..SPRINGS as u64).map(|i| if i < 40 { i } else { i | REMOTE }).collect();
        let (mut solver, mut stamps) = (chain(&paths), [1; SPRINGS]);
        for changed in [10, 150, 20, 60, 150] {
            stamps[changed] += 1;
            let matrix = |index: usize, matrix: &mut _| *matrix = spring(stamps[index] as f64);
            assert!(solver.factorise(&stamps, true, matrix).is_ok());
            let reach = solver.everywhere();
            let stretch = solver.solve(&[&reach], &|_, load| load[SPRINGS] = 1.0)[0][SPRINGS];
            assert!((stretch - stamps.iter().map(|&k| 1.0 / k as f64).sum::<f64>()).abs() < 1e-9);
        }
    }

    #[test]
    fn elements_with_one_path_are_still_divided() {
        let solver = chain(&[0; SPRINGS]);
        assert!(solver.tree.fronts.len() > 1);
        assert_stretches(solver);
    }
}
