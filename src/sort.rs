//! Sorting, through one instance of the library's algorithm. Each further instance would add some
//! kilobytes to every page that loads the solver.

#[inline(never)]
fn sort_keys(keys: &mut [(i64, u32)]) {
    keys.sort_unstable();
}

/// Sorts by a number, and keeps the order of equals.
pub fn by_key<T: Copy>(items: &mut [T], key: impl Fn(&T) -> f64) {
    // The bits of a negative number count the wrong way.
    let ordered = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
    let mut keys: Vec<_> =
        items.iter().map(|item| ordered(key(item).to_bits() as i64)).zip(0..).collect();
    sort_keys(&mut keys);
    let unsorted = items.to_vec();
    items.iter_mut().zip(keys).for_each(|(item, (_, index))| *item = unsorted[index as usize]);
}

pub fn ascending(values: &mut [f64]) {
    by_key(values, |&value| value);
}

#[test]
fn signs_and_equals_are_in_order() {
    let mut items = [(2.5, 'a'), (-1.0, 'b'), (0.0, 'c'), (-3.0, 'd'), (2.5, 'e'), (1e-300, 'f')];
    by_key(&mut items, |item| item.0);
    assert_eq!(String::from_iter(items.map(|item| item.1)), "dbcfae");
}
