//! Stopping a run and going on with it.

use crate::{identities::SCHEMES, measure::*};
use serde_json::{Value, json};
use stokes_lab::{ErrorCode, Simulation};

fn cases() -> Vec<Value> {
    let bubble = json!({"preset": "rising-bubble", "mesh": {"h": 0.1}, "drops": [ellipse([0.5, 0.5], [0.3, 0.2], 30)], "dt": 0.04});
    vec![
        with(&bubble, json!({"inside": {"viscosity": 0.2}, "dt": 0.005})),
        with(&bubble, json!({"mesh": {"kind": "fitted", "h": 0.2}, "adapt": true})),
        with(&bubble, json!({"inertia": true, "domain": {"slip": ["left"]}})),
        json!({"preset": "thread", "mesh": {"h": 0.0625}, "dt": 0.2}),
        bubble,
    ]
}

#[test]
fn a_restored_run_goes_on_as_if_unbroken() {
    for (case, scheme) in cases().iter().flat_map(|case| SCHEMES.map(|scheme| (case, scheme))) {
        let mut unbroken = start(&with(case, json!({"scheme": scheme})));
        for steps in [0, 7, 7] {
            (0..steps).for_each(|_| drop(unbroken.step().unwrap()));
            let mut restored = Simulation::restore(&unbroken.snapshot()).unwrap();
            let probes = [0.1, 0.4, 0.3, 0.6];
            assert_eq!((restored.state(), restored.mesh()), (unbroken.state(), unbroken.mesh()));
            assert!(
                distance(
                    &restored.velocity_at(&probes).unwrap(),
                    &unbroken.velocity_at(&probes).unwrap()
                ) < 1e-10
            );
            assert!(
                distance(
                    &restored.pressure_at(&probes).unwrap(),
                    &unbroken.pressure_at(&probes).unwrap()
                ) < 1e-8
            );
            for _ in 0..4 {
                assert_eq!(restored.step().unwrap(), unbroken.step().unwrap(), "{scheme} {case}");
            }
            assert_eq!(restored.snapshot(), unbroken.snapshot());
        }
    }
}

/// From 25,000 triangles the solver keeps a window around the drop, which an edit may outdate.
#[test]
fn so_does_one_on_a_large_mesh() {
    let large =
        json!({"mesh": {"h": 0.0125}, "drops": [ellipse([0.5, 0.5], [0.15, 0.1], 40)], "dt": 0.01});
    let mut unbroken = start(&with(&cases()[0], large));
    for edit in [json!({}), json!({"inside": {"viscosity": 1}}), json!({"mesh": {"h": 0.012}})] {
        unbroken.update(unbroken.scenario().with_json(&edit.to_string()).unwrap()).unwrap();
        unbroken.step().unwrap();
        let mut restored = Simulation::restore(&unbroken.snapshot()).unwrap();
        assert_eq!(restored.step().unwrap(), unbroken.step().unwrap(), "{edit}");
        assert_eq!(restored.snapshot(), unbroken.snapshot());
    }
}

#[test]
fn damage_anywhere_is_a_clear_error() {
    let bytes = start(&cases()[0]).snapshot();
    for at in (0..bytes.len()).step_by(7) {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped[..], &bytes[..at]] {
            let error = Simulation::restore(damaged).err().unwrap();
            assert!(
                error.code == ErrorCode::InvalidArgument && error.message.contains("snapshot"),
                "{error}"
            );
        }
    }
    let mut newer = bytes;
    newer[12] = 3;
    assert!(Simulation::restore(&newer).err().unwrap().message.contains("newer release"));
}

/// The snapshot with its sections, each a tag, a count and numbers, passed through `change`.
fn with_sections(bytes: &[u8], change: impl Fn(&mut Vec<Vec<u8>>)) -> Vec<u8> {
    let count = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    let (first, mut sections) = (20 + count(16), Vec::new());
    let mut at = first;
    while at < bytes.len() - 4 {
        let end = at + 8 + 8 * count(at + 4);
        sections.push(bytes[at..end].to_vec());
        at = end;
    }
    change(&mut sections);
    let mut changed = [&bytes[..first], &sections.concat()].concat();
    changed.extend(adler2::adler32_slice(&changed).to_le_bytes());
    changed
}

/// Expected values: the same runs, unbroken.
#[test]
fn the_tuning_is_a_cache_that_may_be_lost() {
    for case in cases() {
        let mut unbroken = start(&with(&case, json!({"scheme": "bdf2"})));
        (0..7).for_each(|_| drop(unbroken.step().unwrap()));
        let whole = unbroken.snapshot();
        let bare = with_sections(&whole, |all| all.retain(|part| part[0].is_ascii_uppercase()));
        assert!(bare.len() < whole.len());
        let mut restored = Simulation::restore(&bare).unwrap();
        for _ in 0..3 {
            assert_eq!(restored.step().unwrap().enforced, unbroken.step().unwrap().enforced);
        }
        assert!(distance(&nodes(&restored), &nodes(&unbroken)) < 1e-9, "{case}");
    }
}

#[test]
fn an_unknown_section_is_skipped_only_if_it_is_a_cache() {
    let bytes = start(&cases()[0]).snapshot();
    let with_tag = |tag: &[u8]| with_sections(&bytes, |all| all.insert(1, [tag, &[0; 4]].concat()));
    assert_eq!(Simulation::restore(&with_tag(b"next")).unwrap().snapshot(), bytes);
    let refusal = Simulation::restore(&with_tag(b"NEXT")).err().unwrap();
    assert!(refusal.message.contains("newer release"), "{refusal}");
    let without_curve = with_sections(&bytes, |all| all.retain(|part| !part.starts_with(b"CURV")));
    assert!(Simulation::restore(&without_curve).err().unwrap().message.contains("damaged"));
}

/// Expected values: the same runs, unbroken. The files were saved after three BDF2 steps by the
/// release that brought snapshots, and must never be saved again.
#[test]
fn released_snapshots_still_open() {
    let files: [&[u8]; 3] = [
        include_bytes!("../data/unfitted.snapshot"),
        include_bytes!("../data/fitted.snapshot"),
        include_bytes!("../data/inertia.snapshot"),
    ];
    for bytes in files {
        let mut restored = Simulation::restore(bytes).unwrap();
        let mut unbroken = Simulation::new(restored.scenario().clone()).unwrap();
        (0..3).for_each(|_| drop(unbroken.step().unwrap()));
        let (ours, theirs) = (restored.step().unwrap(), unbroken.step().unwrap());
        let gap = distance(&nodes(&restored), &nodes(&unbroken));
        let [dissipated, kinetic] = [
            ours.dissipated / theirs.dissipated - 1.0,
            (ours.kinetic_energy - theirs.kinetic_energy) / theirs.kinetic_energy.max(1e-300),
        ];
        println!("nodes {gap:.1e}, dissipated {dissipated:.1e}, kinetic energy {kinetic:.1e}");
        // With inertia the three saved steps were taken with sqrt(rho) u as the state, which was
        // wrong. A lost velocity would leave a sixteenth of the kinetic energy.
        let [far, off] = if ours.kinetic_energy > 0.0 { [1e-5, 1e-3] } else { [1e-10, 1e-8] };
        assert!(ours.step == 4 && gap < far && largest([dissipated, kinetic]) < off);
    }
}
