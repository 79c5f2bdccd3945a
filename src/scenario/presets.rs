//! The named scenarios, each as its changes to the default.
//!
//! Teaching presets have about 1.5 nodes a cell and at most about 2,000 cells, and end while that
//! resolves them. The `paper/` ones carry the parameters of section 4 of the paper.

/// What a key means when a file of version 1 lacks it. No value here may ever change, and a new key
/// takes the value that does what earlier releases did.
pub(super) const VERSION_1: &str = r#"{
    "version": 1, "flow": "stokes",
    "domain": {
        "x": [0, 1], "y": [0, 1], "walls": "no-slip", "hole": null, "geometry": "planar", "slip": []
    },
    "mesh": {
        "kind": "unfitted", "h": 0.03125, "pressure": "P1+P0", "xfem": true, "cutCells": "fraction"
    },
    "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]}, "nodes": 64}],
    "inside": {"viscosity": 2, "density": 0},
    "outside": {"viscosity": 2, "density": 0},
    "surfaceTension": 5, "surfactant": null, "membrane": null,
    "gravity": [0, 0], "inertia": false, "adapt": false,
    "method": "bgn", "scheme": "euler", "preserve": "both", "predictor": "bgn",
    "dt": 0.01, "endTime": 2
}"#;

/// The `ellipse` preset.
pub(super) const DEFAULT: &str = r#"{"version": 1, "mesh": {"cutCells": "jump"}}"#;

pub(super) const PRESETS: [(&str, &str); 30] = [
    ("ellipse", "{}"),
    (
        "rising-bubble",
        r#"{
            "domain": {"y": [0, 2]},
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}, "nodes": 120}],
            "inside": {"density": 0.1}, "outside": {"density": 100},
            "surfaceTension": 0.1, "gravity": [0, -0.981], "endTime": 2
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
            "adapt": true, "dt": 0.005, "endTime": 1
        }"#,
    ),
    (
        "horseshoe",
        r#"{
            "drops": [{"nodes": 144, "polygon": [
                [0.2,0.8],[0.2,0.35],[0.35,0.2],[0.65,0.2],[0.8,0.35],[0.8,0.8],
                [0.66,0.8],[0.66,0.41],[0.59,0.34],[0.41,0.34],[0.34,0.41],[0.34,0.8]
            ]}],
            "adapt": true, "dt": 0.005, "endTime": 2
        }"#,
    ),
    // Coarse and without XFEM, so that the classical scheme's loss shows. The shear keeps the drop
    // from ever being round, and an even node count keeps it centred.
    (
        "leak",
        r#"{
            "domain": {"x": [0, 2], "y": [0, 2], "walls": {"shear": 3}},
            "mesh": {"h": 0.125, "xfem": false},
            "drops": [{"ellipse": {"center": [1, 1], "semiAxes": [0.7, 0.4]}, "nodes": 42}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "surfaceTension": 14, "dt": 0.025, "endTime": 8
        }"#,
    ),
    (
        "spheroid",
        r#"{
            "domain": {"x": [0, 0.5], "geometry": "axisymmetric"},
            "drops": [{"ellipse": {"center": [0, 0.5], "semiAxes": [0.14, 0.38]}, "nodes": 41}],
            "endTime": 0.6
        }"#,
    ),
    (
        "tube-bubble",
        r#"{
            "domain": {"x": [0, 0.5], "y": [0, 2], "geometry": "axisymmetric"},
            "drops": [{"ellipse": {"center": [0, 0.45], "semiAxes": [0.27, 0.27]}, "nodes": 41}],
            "inside": {"viscosity": 0.2}, "outside": {"density": 100},
            "surfaceTension": 0.4, "gravity": [0, -1], "adapt": true, "endTime": 2.5
        }"#,
    ),
    // The outline is r = 0.1 (1 - 0.4 cos(2 pi z / 1.2)) sqrt(1 - (z / 1.2)^16).
    (
        "thread",
        r#"{
            "domain": {"x": [0, 0.375], "y": [-1.5, 1.5], "geometry": "axisymmetric"},
            "drops": [{"nodes": 121, "polygon": [
                0,-1.2, 0.0088,-1.1984, 0.0174,-1.1934, 0.0255,-1.1852, 0.0329,-1.1738,
                0.0397,-1.1591, 0.046,-1.1413, 0.0518,-1.1203, 0.0575,-1.0963, 0.0633,-1.0692,
                0.0696,-1.0392, 0.0765,-1.0064, 0.0841,-0.9708, 0.0924,-0.9326, 0.1013,-0.8918,
                0.1104,-0.8485, 0.1194,-0.803, 0.1275,-0.7552, 0.1341,-0.7053, 0.1384,-0.6536,
                0.14,-0.6, 0.1383,-0.5448, 0.1333,-0.4881, 0.1252,-0.43, 0.1145,-0.3708,
                0.1022,-0.3106, 0.0895,-0.2495, 0.0778,-0.1877, 0.0683,-0.1254, 0.0621,-0.0628,
                0.06,0, 0.0621,0.0628, 0.0683,0.1254, 0.0778,0.1877, 0.0895,0.2495,
                0.1022,0.3106, 0.1145,0.3708, 0.1252,0.43, 0.1333,0.4881, 0.1383,0.5448,
                0.14,0.6, 0.1384,0.6536, 0.1341,0.7053, 0.1275,0.7552, 0.1194,0.803,
                0.1104,0.8485, 0.1013,0.8918, 0.0924,0.9326, 0.0841,0.9708, 0.0765,1.0064,
                0.0696,1.0392, 0.0633,1.0692, 0.0575,1.0963, 0.0518,1.1203, 0.046,1.1413,
                0.0397,1.1591, 0.0329,1.1738, 0.0255,1.1852, 0.0174,1.1934, 0.0088,1.1984,
                0,1.2
            ]}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "surfaceTension": 1, "adapt": true, "dt": 0.025, "endTime": 6
        }"#,
    ),
    (
        "ringing-drop",
        r#"{
            "domain": {"x": [-2, 2], "y": [-2, 2]}, "mesh": {"h": 0.2},
            "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [1.25, 0.8]}, "nodes": 40}],
            "inside": {"viscosity": 0.01, "density": 1},
            "outside": {"viscosity": 0.001, "density": 0.1},
            "surfaceTension": 1, "inertia": true, "scheme": "cn", "dt": 0.1, "endTime": 12
        }"#,
    ),
    // In SI units: a millimetre across, weightless, and ringing about 340 times a second. The mesh
    // damps it too fast, and it warns of that.
    (
        "water-drop",
        r#"{
            "domain": {"x": [0, 1e-3], "y": [-1e-3, 1e-3], "geometry": "axisymmetric"},
            "mesh": {"h": 6.25e-5},
            "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [4.68e-4, 5.7e-4]}, "nodes": 37}],
            "inside": {"viscosity": 1e-3, "density": 998},
            "outside": {"viscosity": 1.8e-5, "density": 1.2},
            "surfaceTension": 0.0728, "inertia": true, "scheme": "cn", "dt": 5e-5, "endTime": 0.0075
        }"#,
    ),
    // Water, two millimetres across, in the first twentieth of a second of its fall through air.
    (
        "raindrop",
        r#"{
            "domain": {"x": [0, 0.0032], "y": [0, 0.016], "geometry": "axisymmetric", "slip": ["right"]},
            "mesh": {"h": 2e-4},
            "drops": [{"ellipse": {"center": [0, 0.0143], "semiAxes": [0.001, 0.001]}, "nodes": 25}],
            "inside": {"viscosity": 1e-3, "density": 998},
            "outside": {"viscosity": 1.8e-5, "density": 1.2},
            "surfaceTension": 0.0728, "gravity": [0, -9.81],
            "inertia": true, "scheme": "cn", "dt": 2.5e-4, "endTime": 0.05
        }"#,
    ),
    // Air in a 19 mm tube of olive oil, for which Bugg and Saad (2002) measured 0.131 m/s.
    (
        "taylor-bubble",
        r#"{
            "domain": {"x": [0, 0.0095], "y": [0, 0.0665], "geometry": "axisymmetric"},
            "mesh": {"h": "0.0095/16"},
            "drops": [{"nodes": 85, "polygon": [
                0,0.008, 0.003,0.008, 0.005,0.0083, 0.0062,0.009, 0.007,0.0102, 0.0073,0.012,
                0.0073,0.018, 0.0071,0.023, 0.0067,0.0265, 0.0061,0.029, 0.0052,0.0312,
                0.004,0.0329, 0.0027,0.0341, 0.0014,0.0348, 0,0.035
            ]}],
            "inside": {"viscosity": 1.8e-5, "density": 1.2},
            "outside": {"viscosity": 0.084, "density": 911},
            "surfaceTension": 0.0328, "gravity": [0, -9.81], "adapt": true,
            "inertia": true, "scheme": "cn", "dt": 0.001, "endTime": 0.2
        }"#,
    ),
    // Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009). The 76-gon has the area of their circle
    // of radius 0.25.
    (
        "hysing-1",
        r#"{
            "domain": {"y": [0, 2], "slip": ["left", "right"]},
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.2501425, 0.2501425]}, "nodes": 76}],
            "inside": {"viscosity": 1, "density": 100}, "outside": {"viscosity": 10, "density": 1000},
            "surfaceTension": 24.5, "gravity": [0, -0.98],
            "inertia": true, "scheme": "cn", "dt": 0.02, "endTime": 3
        }"#,
    ),
    (
        "hysing-2",
        r#"{
            "preset": "hysing-1", "inside": {"viscosity": 0.1, "density": 1},
            "surfaceTension": 1.96, "adapt": true, "endTime": 1.5
        }"#,
    ),
    (
        "ellipsoid",
        r#"{
            "domain": {"x": [-3, 3], "y": [-3, 3], "z": [-3, 3], "geometry": "3d"},
            "mesh": {"h": 0.25},
            "drops": [{"ellipsoid": {"center": [0, 0, 0], "semiAxes": [1.5, 0.7, 1]}, "nodes": 642}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "surfaceTension": 1, "scheme": "cn", "dt": 0.1, "endTime": 6
        }"#,
    ),
    // With unit radius, viscosity and tension, the shear rate is the capillary number. A sphere's
    // first steps would fall back, so it starts as an ellipsoid of that volume.
    (
        "sheared-drop",
        r#"{
            "preset": "ellipsoid",
            "domain": {"x": [-4, 4], "y": [-2, 2], "z": [-2, 2], "walls": {"shear": 0.25}},
            "drops": [{"ellipsoid": {"center": [0, 0, 0], "semiAxes": [1.1, 0.91, 1]}, "nodes": 642}],
            "dt": 0.2, "endTime": 15
        }"#,
    ),
    (
        "soapy-shear",
        r#"{
            "domain": {"x": [0, 2], "y": [0, 2], "walls": {"shear": 0.6}}, "mesh": {"h": 0.0625},
            "drops": [{"ellipse": {"center": [1, 1], "semiAxes": [0.4, 0.4]}, "nodes": 64}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1}, "surfaceTension": 1,
            "surfactant": {"coverage": 0.4, "elasticity": 0.4, "diffusivity": 0.01},
            "scheme": "cn", "dt": 0.05, "endTime": 6
        }"#,
    ),
    (
        "soapy-bubble",
        r#"{
            "domain": {"x": [0, 0.5], "y": [0, 2], "geometry": "axisymmetric"}, "mesh": {"h": 0.025},
            "drops": [{"ellipse": {"center": [0, 0.4], "semiAxes": [0.2, 0.2]}, "nodes": 41}],
            "inside": {"viscosity": 0.1}, "outside": {"viscosity": 1, "density": 0.2},
            "surfaceTension": 1, "gravity": [0, -100],
            "surfactant": {"coverage": 0.2, "elasticity": 0.3, "diffusivity": 0.0005},
            "scheme": "bdf2", "dt": 0.1, "endTime": 7.5
        }"#,
    ),
    // The steps are long, so that the classical scheme's gain of length and area shows.
    (
        "vesicle",
        r#"{
            "domain": {"x": [0, 3], "y": [0, 2], "walls": {"shear": 1}}, "mesh": {"h": 0.0625},
            "drops": [{"ellipse": {"center": [1.5, 1], "semiAxes": [0.55, 0.3]}, "nodes": 64}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "membrane": {"bending": 0.004}, "scheme": "cn", "dt": 0.2, "endTime": 20
        }"#,
    ),
    (
        "tumbling-vesicle",
        r#"{
            "domain": {"x": [0, 2.25], "y": [0, 2.25], "walls": {"shear": 1}}, "mesh": {"h": 0.05},
            "drops": [{"ellipse": {"center": [1.125, 1.125], "semiAxes": [0.52, 0.32]}, "nodes": 72}],
            "inside": {"viscosity": 30}, "outside": {"viscosity": 1},
            "membrane": {"bending": 0.004}, "scheme": "cn", "dt": 0.1, "endTime": 8
        }"#,
    ),
    (
        "red-cell",
        r#"{
            "domain": {"x": [0, 2], "y": [0, 1.5]}, "mesh": {"h": 0.05},
            "drops": [{"ellipse": {"center": [1, 0.75], "semiAxes": [0.7, 0.18]}, "nodes": 88}],
            "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
            "membrane": {"bending": 0.01}, "scheme": "bdf2", "dt": 0.05, "endTime": 8
        }"#,
    ),
    // It would vanish at t = 0.034, and is round only just before.
    (
        "curve-shortening",
        r#"{
            "preset": "horseshoe", "flow": "curve-shortening", "surfaceTension": 1,
            "adapt": false, "scheme": "bdf2", "dt": 1e-4, "endTime": 0.028
        }"#,
    ),
    (
        "surface-diffusion",
        r#"{
            "flow": "surface-diffusion", "surfaceTension": 1e-3,
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.42, 0.1]}, "nodes": 96}],
            "scheme": "bdf2", "dt": 0.002, "endTime": 0.6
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
