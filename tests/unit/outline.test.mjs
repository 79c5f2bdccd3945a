import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../../api/core.ts";
import { readOutline, readOutlines } from "../../api/outline.ts";
import { outlinesVtk } from "../../api/writers.ts";
import { generator } from "./random.mjs";

const POINTS = [
  [0.25, 0.3],
  [0.75, -0.5],
  [0.5, 1],
];

test("tables as common programs write them", () => {
  const files = {
    "numpy.savetxt": "# x y\n2.5e-01 3.0e-01\n7.5e-01 -5.0e-01\n5.0e-01 1.0e+00\n",
    "numpy.savetxt of [x, y]": "0.25 0.75 0.5\n0.3 -0.5 1\n",
    "two rows with a separator after each cell": "0.25,0.75,0.5,\n0.3,-0.5,1,\n",
    "NumPy's print": "[[ 0.25  0.3 ]\n [ 0.75 -0.5 ]\n [ 0.5   1.  ]]",
    JSON: "[[0.25, 0.3], [0.75, -0.5], [0.5, 1]]",
    "pandas with its index": ",0,1\n0,0.25,0.3\n1,0.75,-0.5\n2,0.5,1.0\n",
    "R's write.table": '"x" "y"\n"1" 0.25 0.3\n"2" 0.75 -0.5\n"3" 0.5 1\n',
    "a German spreadsheet":
      "sep=;\r\nTropfen 3;\r\nX (mm);Y (mm)\r\n0,25;0,3\r\n;\r\n0,75;−0,5\r\n0,5;1\r\n",
    "decimal commas in quotes": 'x,y\n"0,25","0,3"\n"0,75","-0,5"\n"0,5",1',
    ParaView: '"Points:0","Points:1","Points:2"\n0.25,0.3,0\n0.75,-0.5,0\n0.5,1,0',
    "a constant z": "0.25 0.3 0\n0.75 -0.5 0\n0.5 1 0",
    "columns in another order": "note,z,r\na,0.3,0.25\nb,-0.5,0.75\nc,1,0.5",
    "a title with numbers": "Frame 3 of 12\nx y\n0.25 0.3\n0.75 -0.5\n0.5 1",
    "a Markdown fence": "```csv\n0.25,0.3\n0.75,-0.5\n0.5,1\n```",
  };
  for (const [name, text] of Object.entries(files))
    assert.deepEqual(readOutline(text), POINTS, name);
});

test("random tables in random dialects read back exactly", () => {
  const random = generator(11);
  const pick = (...list) => list[Math.floor(random() * list.length)];
  for (let trial = 0; trial < 400; trial++) {
    const number = () => (random() - 0.3) * 10 ** pick(-9, 0, 0, 2, 4);
    const points = Array.from({ length: pick(3, 4, 40) }, () => [number(), number()]);
    const separator = pick(",", ", ", ";", "\t", " ", "   ");
    const mark = separator.includes(",") ? "." : pick(".", ",");
    const [quote, indexed] = [pick("", "", '"'), pick(false, true)];
    const header = pick([], [["x", "y"]], [["X[µm]", "Y[µm]"]], [["left", "up"]]);
    const rows = [...header, ...points].map((row, k) => {
      const cells = indexed ? [k < header.length ? "n" : k, ...row] : row;
      return cells.map((cell) => quote + String(cell).replace(".", mark) + quote).join(separator);
    });
    const text = [...pick([], ["# traced"], ["A drop", ""]), ...rows, ""].join(
      pick("\n", "\r\n", "\r"),
    );
    const wide = Buffer.from(pick("", "\ufeff") + text, "utf16le");
    const swapped = Buffer.from(wide).swap16();
    const file = pick(
      text,
      Buffer.from(`\ufeff${text}`),
      Buffer.from(text, "latin1"),
      wide,
      swapped,
    );
    assert.deepEqual(readOutline(file), points, text);
  }
});

test("what cannot be read for certain is refused with its line and cause", () => {
  const rest = "\n0.75,0.5\n0.5,1\n0.1,0.9";
  for (const [file, message] of [
    ["", /no line with two numbers/],
    ["0,0\n1,1", /fewer than three points/],
    [`x,y\nNaN,0.3${rest}`, /Line 2 .*“NaN”/],
    [`0.25,oops${rest}`, /Line 1 .*“oops”/],
    [`#DIV/0!,0.3${rest}`, /Line 1 .*“#DIV\/0!”/],
    [`x,y${rest}\n0.2,`, /Line 5 .*nothing/],
    [`x,y${rest}\n1e999,0`, /Line 5 .*“1e999”/],
    ["x,y\n0,25,0,3\n0,75,0,5\n0,5,1,0", /Line 2 .*Decimal commas need semicolons/],
    ["0,25,0,3\n0,75,0,5\n0,5,1,0", /two columns/],
    ["x\n0,25\n0,75\n0,5", /only one column/],
    ["1,250\t3\n2,500\t4\n7\t1,000", /Line 1 .*“1,250”.*ambiguous/],
    ["0,5;1.250\n1;2\n3;1", /ambiguous/],
    ["x;y\n1.250,5;0,3\n0,75;0,5\n0,5;1,5", /Line 2 .*“1.250,5”/],
    [Buffer.from("PK\x03\x04\x14\0\0\0"), /Save it as CSV/],
    [[[0, 1]], /string or a Uint8Array/],
  ]) {
    assert.throws(() => readOutline(file), {
      name: "StokesError",
      code: "invalid-argument",
      message,
    });
  }
  assert.throws(() => readOutline("0 1\n".repeat(2 ** 19)), { code: "too-large" });
});

test("a column named drop parts several outlines", () => {
  const text = `drop,x,y\n${[1, 2].flatMap((d) => POINTS.map((p) => [d, ...p])).join("\n")}`;
  assert.deepEqual(readOutlines(text), [POINTS, POINTS]);
  assert.throws(() => readOutline(text), /several drops/);
});

test("data sets side by side are several outlines, of any lengths", () => {
  const square = [
    [2, 2],
    [3, 2],
    [3, 3],
    [2, 3],
  ];
  const body = square.map((point, k) => [...(POINTS[k] ?? ["", ""]), ...point]).join("\n");
  for (const header of [
    "X,Y,X,Y",
    "Dataset 1,,Dataset 2,\nX,Y,X,Y",
    "x (mm),y (mm),x (mm),y (mm)",
    "x,y,x.1,y.1",
    "x1,y1,x2,y2",
    "x,y,x2,y2",
    "r_1,z_1,r_2,z_2",
    "x_left,y_left,x_right,y_right",
  ]) {
    assert.deepEqual(readOutlines(`${header}\n${body}`), [POINTS, square], header);
    assert.throws(() => readOutline(`${header}\n${body}`), /several drops, side by side/);
  }
  const annotated = POINTS.map((point) => [...point, 7, 8]).join("\n");
  for (const header of [
    "x,y,x_err,y_err",
    "x (mm),y (mm),x (px),y (px)",
    "x_mm,y_mm,x_px,y_px",
    "x,y,xi,yield",
  ]) {
    assert.deepEqual(readOutline(`${header}\n${annotated}`), POINTS, header);
  }
  assert.throws(() => readOutlines(`x,y,y,n\n${annotated}`), /Line 1 .*x 1 and y 2 times/);
  assert.throws(
    () => readOutlines("x,y,x,y\n0,0,5,5\n1,0,,\n1,1,6,6\n0,1,5,6"),
    /Line 3 .*nothing/,
  );
});

test("one flat line is a list of points", () => {
  const corners = [
    [20, 20],
    [80, 20],
    [80, 60],
    [20, 60],
  ];
  for (const text of [
    "20,20,80,20,80,60,20,60",
    "# mask 3\r\n20 20 80 20 80 60 20 60\r\n",
    "[[20, 20, 80, 20, 80, 60, 20, 60]]",
    "20,20 80,20 80,60 20,60",
    "20.0,20.0;80.0,20.0;80.0,60.0;20.0,60.0",
    "[(20, 20), (80, 20), (80, 60), (20, 60)]",
    '"20","20","80","20","80","60","20","60",',
  ]) {
    assert.deepEqual(readOutline(text), corners, text);
  }
  assert.deepEqual(readOutline("0,25;0,3;0,75;-0,5;0,5;1"), POINTS);
  assert.deepEqual(readOutline('"0,25","0,3","0,75","-0,5","0,5",1'), POINTS);
  assert.deepEqual(readOutline("7 0.2 0.2 0.8 0.2 0.5 1"), [
    [0.2, 0.2],
    [0.8, 0.2],
    [0.5, 1],
  ]);
  for (const [text, cause] of [
    ["20,20,80,20,80,60,20", /odd count/],
    ["20,20,80,,20,80,60,,20,60", /nothing where a number/],
    ["NaN,20,80,20,80,60,20,60", /“NaN”/],
    ["20,20,80,2O,80,60,20,60", /“2O”/],
    ["0,25 0,3 0,75 0,5 0,5 1,5", /may be a point or a number/],
  ]) {
    assert.throws(() => readOutline(text), cause, text);
  }
});

test("any text gives finite points or a StokesError", () => {
  const random = generator(12);
  const pieces = [
    "1",
    "0.5",
    "2,5",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    "\n",
    '"',
    "#",
    "x",
    "y",
    "-",
    "[",
    "]",
  ];
  let read = 0;
  for (let trial = 0; trial < 3000; trial++) {
    const lines = ["x,y", "0,1", "0.5,2", "3,4", "5,1"].map((line) =>
      line.replace(/./g, (c) =>
        random() < 0.1 ? pieces[Math.floor(random() * pieces.length)] : c,
      ),
    );
    let points;
    try {
      points = readOutline(lines.join("\n"));
    } catch (error) {
      assert.equal(error.name, "StokesError", error.stack);
      continue;
    }
    assert.ok(points.length >= 3 && points.flat().every(Number.isFinite));
    read++;
  }
  assert.ok(read > 300 && read < 2700, `${read} were read`);
});

const ring = (count, [x, y], radius) =>
  Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * k) / count;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
const table = (points, separator = ",") => points.map((point) => point.join(separator)).join("\n");

test("contours as OpenCV prints them, and shapes as napari saves them", () => {
  const one = JSON.parse("[[12, 10], [12, 40], [55, 40]]");
  const other = JSON.parse("[[80, 80], [80, 99], [99, 99]]");
  const repr = (points) =>
    `array([${points.map((p) => `[[${p.join(", ")}]]`).join(",\n\n       ")}], dtype=int32)`;
  for (const text of [
    "[[[12 10]] [[12 40]] [[55 40]]]",
    "[[[ 12  10]]\n\n [[ 12  40]]\n\n [[ 55  40]]]\n",
    "[[[12, 10]], [[12, 40]], [[55, 40]]]",
    repr(one),
    `(${repr(one)},)`,
    "index,axis-0,axis-1\n0,10,12\n1,40,12\n2,40,55",
  ]) {
    assert.deepEqual(readOutline(text), one, text);
  }
  for (const text of [`(${repr(one)}, ${repr(other)})`, JSON.stringify([one, other])]) {
    assert.deepEqual(readOutlines(text), [one, other], text);
  }
  assert.throws(() => readOutline("[[[1 2]]\n [[3 4]]\n ...\n [[5 0]]]"), /Line 3 .*savetxt/);

  const shapes = [
    ["polygon", one],
    ["ellipse", JSON.parse("[[0, 0], [4, 0], [4, 2], [0, 2]]")],
  ];
  const rows = shapes.flatMap(([kind, points], i) =>
    points.map(([x, y], k) => [i, kind, k, 7, y, x]),
  );
  const [polygon, ellipse] = readOutlines(
    `index,shape-type,vertex-index,axis-0,axis-1,axis-2\n${table(rows)}`,
  );
  assert.deepEqual(polygon, one);
  for (const [x, y] of ellipse) assert.ok(Math.abs(Math.hypot(x / 2 - 1, y - 1) - 1) < 1e-12);
});

test("a file of another format is refused by its name, with what to export", () => {
  const stl = Buffer.alloc(84 + 50);
  stl.writeUInt32LE(1, 80);
  for (const [name, file] of [
    ["SVG", '<?xml version="1.0"?>\n<svg><path d="M 0,0 1,0 1,1 z"/></svg>'],
    ["DXF", "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nLWPOLYLINE\r\n 10\r\n0.5\r\n"],
    ["GeoJSON", '{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}'],
    ["WKT", "POLYGON ((0 0, 1 0, 1 1, 0 0))"],
    ["STL", "solid a\n facet normal 0 0 1\n  outer loop\n   vertex 0 0 0\n   vertex 1 0 0\n"],
    ["STL", stl],
    ["OBJ", "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1//1 2//1 3//1"],
    ["VTK", outlinesVtk(new Simulation().state())],
    ["NumPy", Buffer.from("\x93NUMPY\x01\0v\0{'descr'", "latin1")],
    ["picture", Buffer.from("\x89PNG\r\n\x1a\n", "latin1")],
    ["not text", Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 1, 2])],
  ]) {
    assert.throws(() => readOutline(file), new RegExp(`${name}.*\\. .*(CSV|savetxt)`), name);
  }
});

test("no heading, count or constant column becomes a point or a coordinate", () => {
  const circle = ring(12, [0.5, 0.5], 0.25);
  for (const text of [
    `0,1\n${table(circle)}`,
    `12\n${table(circle)}`,
    `12\n${table(circle, " ")}`,
    `A drop\n12,\nx,y\n${table(circle)}`,
    `12 2\n${table(circle, " ")}`,
    `x,y,z\n${table(circle.map(([x, z]) => [x, 2, z]))}`,
    `x,y,z\n${table(circle.map(([y, z]) => [2, y, z]))}`,
    table(circle.map(([x, z]) => [x, 0, z])),
  ]) {
    assert.deepEqual(readOutline(text), circle, text);
  }
  for (const typed of [
    "0,1\n0,0\n1,0\n1,1",
    "0,1\n-1,0\n0,-1\n1,0",
    "0,1\n0.2,0.3\n0.3,0\n0.4,0.4",
    "4 2\n0 0\n1 0\n1 1\n0 1",
  ]) {
    assert.equal(readOutline(typed).length, typed.split("\n").length, typed);
  }
  for (const body of ["0.3,0.3\n0.7,0.3\n0.7,0.7\n0.3,0.7", "90,90\n120,90\n120,130\n90,130"]) {
    assert.throws(() => readOutline(`0,1\n${body}`), /Line 1 .*pandas/);
    assert.equal(readOutline(`x,y\n0,1\n${body}`).length, 5);
  }
  assert.throws(() => readOutline(`13\n${table(circle)}`), /Line 1 .*12 points follow/);
});

test("outlines one after another are told from one outline with a stray break", () => {
  const random = generator(13);
  for (let trial = 0; trial < 200; trial++) {
    const counts = [0, 1, 2].map(() => 6 + Math.floor(random() * 30));
    const rings = counts.map((count, i) => ring(count, [3 * i, random()], 0.3 + random() / 2));
    const labelled = (label) => table(rings.flatMap((points, i) => points.map((p) => label(p, i))));
    for (const text of [
      rings.map((points) => table(points)).join("\n\n"),
      rings.map((points) => `x y\n${table(points, " ")}`).join("\n"),
      rings.map((points) => `${points.length}\n${table(points, " ")}`).join("\n"),
      rings.map((points, i) => `# drop ${i}\n${table(points)}`).join("\n"),
      `label,x,y\n${labelled((p, i) => ["abc"[i], ...p])}`,
      labelled((p, i) => [i + 1, ...p]),
      labelled((p, i) => [...p, i + 1]),
    ]) {
      assert.deepEqual(readOutlines(text), rings, text);
    }
    const [one] = rings;
    const at = 1 + Math.floor(random() * (one.length - 1));
    for (const text of [
      `${table(one.slice(0, at))}\n\n${table(one.slice(at))}`,
      table(one).replaceAll("\n", "\r\r\n"),
      `x,y,side\n${table(one.map((p, k) => [...p, k < at ? "top" : "bottom"]))}`,
    ]) {
      assert.deepEqual(readOutline(text), one, text);
    }
  }
  const touching = "0.5,0.2\n1,1\n1,0.5\n1,0\n\n1.2,0\n2,0\n2,1";
  assert.throws(() => readOutlines(touching), /Line 6 .*second outline/);
});
