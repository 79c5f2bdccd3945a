//! The named scenarios, each as its changes to the default.
//!
//! Teaching presets have about 1.5 nodes a cell and at most about 2,000 cells, and end before any
//! contact. The `paper/` ones carry the parameters of section 4 of the paper.

/// The `ellipse` preset, which has every key.
pub(super) const DEFAULT: &str = r#"{
    "version": 1,
    "domain": {"x": [0, 1], "y": [0, 1], "walls": "no-slip", "hole": null},
    "mesh": {
        "kind": "unfitted", "h": 0.03125, "pressure": "P1+P0", "xfem": true, "cutCells": "fraction"
    },
    "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]}, "nodes": 64}],
    "inside": {"viscosity": 2, "density": 0},
    "outside": {"viscosity": 2, "density": 0},
    "surfaceTension": 5, "gravity": [0, 0],
    "scheme": "euler", "preserve": "both", "predictor": "bgn", "dt": 0.01, "endTime": 2
}"#;

pub(super) const PRESETS: [(&str, &str); 11] = [
    ("ellipse", "{}"),
    (
        "rising-bubble",
        r#"{
            "domain": {"y": [0, 2]},
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}, "nodes": 80}],
            "inside": {"density": 0.1}, "outside": {"density": 100},
            "surfaceTension": 0.1, "gravity": [0, -0.981], "endTime": 3
        }"#,
    ),
    // A circle's curvature is constant, so the energy multiplier is not determined.
    (
        "expanding-bubble",
        r#"{
            "domain": {
                "x": [-1, 1], "y": [-1, 1], "walls": {"source": 0.2},
                "hole": {"x": [-0.2, 0.2], "y": [-0.2, 0.2]}
            },
            "mesh": {"h": 0.05},
            "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [0.5, 0.5]}, "nodes": 96}],
            "outside": {"viscosity": 5}, "surfaceTension": 0.1, "preserve": "volume", "endTime": 1
        }"#,
    ),
    // Off centre, so that no symmetry of the mesh hides spurious currents.
    (
        "static-drop",
        r#"{
            "drops": [{"ellipse": {"center": [0.47, 0.54], "semiAxes": [0.25, 0.25]}, "nodes": 72}],
            "preserve": "volume", "endTime": 1
        }"#,
    ),
    (
        "shear",
        r#"{
            "domain": {"x": [0, 3], "y": [0, 2], "walls": {"shear": 1}},
            "mesh": {"h": 0.0625},
            "drops": [{"ellipse": {"center": [1.5, 1], "semiAxes": [0.5, 0.5]}, "nodes": 80}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "surfaceTension": 1.5, "dt": 0.02, "endTime": 5
        }"#,
    ),
    (
        "two-drops",
        r#"{
            "domain": {"x": [0, 1.5]},
            "drops": [
                {"ellipse": {"center": [0.4, 0.5], "semiAxes": [0.11, 0.36]}, "nodes": 72},
                {"ellipse": {"center": [1.04, 0.55], "semiAxes": [0.28, 0.09]}, "nodes": 56}
            ]
        }"#,
    ),
    // The outline is r = 0.25 (1 + 0.42 cos 5t).
    (
        "star",
        r#"{
            "drops": [{"nodes": 120, "polygon": [
                [0.500,0.835],[0.536,0.819],[0.563,0.776],[0.577,0.718],[0.580,0.660],[0.580,0.618],
                [0.585,0.597],[0.606,0.598],[0.647,0.612],[0.702,0.627],[0.762,0.631],[0.811,0.619],
                [0.838,0.590],[0.833,0.551],[0.801,0.512],[0.750,0.480],[0.696,0.459],[0.656,0.447],
                [0.638,0.435],[0.645,0.415],[0.671,0.381],[0.702,0.333],[0.725,0.278],[0.728,0.227],
                [0.709,0.193],[0.670,0.185],[0.623,0.204],[0.577,0.242],[0.541,0.287],[0.517,0.322],
                [0.500,0.335],[0.483,0.322],[0.459,0.287],[0.423,0.242],[0.377,0.204],[0.330,0.185],
                [0.291,0.193],[0.272,0.227],[0.275,0.278],[0.298,0.333],[0.329,0.381],[0.355,0.415],
                [0.362,0.435],[0.344,0.447],[0.304,0.459],[0.250,0.480],[0.199,0.512],[0.167,0.551],
                [0.162,0.590],[0.189,0.619],[0.238,0.631],[0.298,0.627],[0.353,0.612],[0.394,0.598],
                [0.415,0.597],[0.420,0.618],[0.420,0.660],[0.423,0.718],[0.437,0.776],[0.464,0.819]
            ]}],
            "dt": 0.005, "endTime": 1
        }"#,
    ),
    (
        "horseshoe",
        r#"{
            "drops": [{"nodes": 144, "polygon": [
                [0.2,0.8],[0.2,0.35],[0.35,0.2],[0.65,0.2],[0.8,0.35],[0.8,0.8],
                [0.66,0.8],[0.66,0.41],[0.59,0.34],[0.41,0.34],[0.34,0.41],[0.34,0.8]
            ]}],
            "endTime": 3
        }"#,
    ),
    // The paper's meshes for this one and the last are fitted. Our `h` suits their node counts.
    (
        "paper/ellipse",
        r#"{
            "mesh": {"h": 0.015625},
            "drops": [{
                "ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]},
                "nodes": 160, "spacing": "angle"
            }],
            "dt": "0.1/2048", "endTime": 0.1
        }"#,
    ),
    (
        "paper/rising-bubble",
        r#"{
            "domain": {"y": [0, 2]}, "mesh": {"h": 0.02},
            "drops": [{
                "ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]},
                "nodes": 240, "spacing": "angle"
            }],
            "inside": {"density": 0.1}, "outside": {"density": 100},
            "surfaceTension": 0.1, "gravity": [0, -0.981], "dt": 0.001, "endTime": 3
        }"#,
    ),
    (
        "paper/expanding-bubble",
        r#"{
            "domain": {
                "x": [-1, 1], "y": [-1, 1], "walls": {"source": 0.2},
                "hole": {"x": [-0.2, 0.2], "y": [-0.2, 0.2]}
            },
            "mesh": {"h": 0.025},
            "drops": [{
                "ellipse": {"center": [0, 0], "semiAxes": [0.5, 0.5]},
                "nodes": 160, "spacing": "angle"
            }],
            "outside": {"viscosity": 5}, "surfaceTension": 0.1, "preserve": "volume",
            "dt": "0.1/2048", "endTime": 0.1
        }"#,
    ),
];
