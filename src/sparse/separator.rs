//! A short line that divides some triangles about evenly, for nested dissection.

use crate::sort;

/// How many straight cuts are pulled tight.
const TRIES: usize = 6;
/// Tightening a cut stops after this many moves in vain.
const PATIENCE: usize = 16;

/// Each triangle's side of the best of some straight cuts, once those are pulled tight. `height`
/// gives a triangle's place along each of so many `directions`. `counts` is room for each vertex.
pub fn short_cut(
    triangles: &[[u32; 3]],
    directions: usize,
    height: &dyn Fn(usize, usize) -> f64,
    counts: &mut [[i32; 2]],
) -> Vec<bool> {
    let (count, mut cuts) = (triangles.len(), Vec::new());
    let sorted = |direction| {
        let mut order: Vec<usize> = (0..count).collect();
        sort::by_key(&mut order, |&k| height(direction, k));
        order
    };
    let orders: Vec<_> = (0..directions).map(sorted).collect();
    for order in &orders {
        let mut cut = Cut::new(triangles, vec![true; count], counts);
        order[..count / 4].iter().for_each(|&k| cut.flip(k));
        // On a graded mesh it pays to look off the middle: each fifth of the middle half has a say.
        let places: Vec<usize> = (count / 4..3 * count / 4).collect();
        for stretch in places.chunks(count.div_ceil(10)) {
            let mut best = (f64::INFINITY, &order[..0]);
            for &place in stretch {
                if cut.cost() < best.0 {
                    best = (cut.cost(), &order[place..]);
                }
                cut.flip(order[place]);
            }
            cuts.push(best);
        }
    }
    let mut ranks: Vec<usize> = (0..cuts.len()).collect();
    sort::by_key(&mut ranks, |&k| cuts[k].0);
    let mut best = (f64::INFINITY, Vec::new());
    for &rank in &ranks[..TRIES] {
        let mut sides = vec![false; count];
        cuts[rank].1.iter().for_each(|&k| sides[k] = true);
        let tight = Cut::new(triangles, sides, counts).tighten();
        if tight.0 < best.0 {
            best = tight;
        }
    }
    Cut::new(triangles, best.1, counts).tighten().1
}

struct Cut<'a> {
    triangles: &'a [[u32; 3]],
    sides: Vec<bool>,
    /// How many of each vertex's triangles each side has.
    counts: &'a mut [[i32; 2]],
    /// How many vertices lie on the cut, and how many triangles on each side.
    length: i32,
    sizes: [i32; 2],
}

impl<'a> Cut<'a> {
    fn new(triangles: &'a [[u32; 3]], sides: Vec<bool>, counts: &'a mut [[i32; 2]]) -> Self {
        triangles.as_flattened().iter().for_each(|&vertex| counts[vertex as usize] = [0; 2]);
        let (mut length, mut sizes) = (0, [0; 2]);
        for (corners, side) in triangles.iter().zip(sides.iter().map(|&side| usize::from(side))) {
            sizes[side] += 1;
            for &vertex in corners {
                let count = &mut counts[vertex as usize];
                length += i32::from((count[side] == 0) & (count[1 - side] > 0));
                count[side] += 1;
            }
        }
        Self { triangles, sides, counts, length, sizes }
    }

    /// Its length, weighed against how evenly it divides.
    fn cost(&self) -> f64 {
        let [low, high] = self.sizes.map(f64::from);
        (f64::from(self.length) - 0.5).max(0.25) / (low * high)
    }

    /// How much longer it gets if this triangle changes sides.
    fn growth(&self, triangle: usize) -> i32 {
        let from = usize::from(self.sides[triangle]);
        let counts = self.triangles[triangle].iter().map(|&vertex| self.counts[vertex as usize]);
        counts.map(|count| i32::from(count[from] > 1) - i32::from(count[1 - from] > 0)).sum()
    }

    fn flip(&mut self, triangle: usize) {
        self.length += self.growth(triangle);
        let from = usize::from(self.sides[triangle]);
        let shift = |count: &mut [i32; 2]| {
            count[from] -= 1;
            count[1 - from] += 1;
        };
        self.triangles[triangle].iter().for_each(|&v| shift(&mut self.counts[v as usize]));
        shift(&mut self.sizes);
        self.sides[triangle] ^= true;
    }

    /// Moves triangles across, the most helpful first and each once, as Fiduccia and Mattheyses do.
    /// Gives the cost and the sides of the best cut met.
    fn tighten(mut self) -> (f64, Vec<bool>) {
        let is_on_cut = |&vertex: &u32| !self.counts[vertex as usize].contains(&0);
        let all = 0..self.triangles.len();
        let mut candidates: Vec<usize> =
            all.filter(|&k| self.triangles[k].iter().any(is_on_cut)).collect();
        let (mut moved, mut best) = (Vec::new(), (self.cost(), 0));
        while moved.len() < best.1 + PATIENCE.min(self.triangles.len() / 4) {
            let Some((_, at)) = candidates.iter().map(|&k| self.growth(k)).zip(0..).min() else {
                break;
            };
            let triangle = candidates.swap_remove(at);
            self.flip(triangle);
            moved.push(triangle);
            if self.cost() < best.0 {
                best = (self.cost(), moved.len());
            }
        }
        moved[best.1..].iter().for_each(|&k| self.sides[k] ^= true);
        (best.0, self.sides)
    }
}
