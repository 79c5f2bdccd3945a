// Files that hold a shape but are no table of points, and what to export instead.

const FROM_GIS = "Export the polygon’s vertices as CSV, as with QGIS’s “Extract vertices”";
const FROM_SOLID = "Slice it, and save the points of the section in order as CSV";
const FROM_TABLE = "Save it as CSV";

/** The name of each format, what marks its text, and the advice. */
const FORMATS: [string, RegExp, string][] = [
  ["a workbook or another zip archive", /^PK\cC\cD/, FROM_TABLE],
  ["a NumPy array", /^.NUMPY/, "Save it with numpy.savetxt"],
  ["a MATLAB file", /^MATLAB \d.\d MAT-file/, "Save it with writematrix"],
  ["an ImageJ region", /^Iout/, "Save it with File, Save As, XY Coordinates"],
  [
    "a picture",
    /^(.PNG|GIF8|.{1,8}(JFIF|Exif)|II\*|MM\*|%PDF)/s,
    "Trace it, and save the points as CSV",
  ],
  ["an SVG drawing", /<(svg|path|polygon|polyline)[\s>]/, "Export the path’s points as CSV"],
  [
    "a DXF drawing",
    /^\s*SECTION\s+2\s+[A-Z]+\s*$|^AutoCAD Binary DXF/m,
    "Export the polyline’s vertices as CSV",
  ],
  ["GeoJSON", /"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Polygon|LineString))"/, FROM_GIS],
  ["WKT", /\b(MULTI)?(POLYGON|LINESTRING|LINEARRING) ?Z?M? ?\(/, FROM_GIS],
  ["an STL surface", /^\s*facet normal/m, FROM_SOLID],
  ["an OBJ model", /^[fl] \d+(\/\d*)* \d/m, FROM_SOLID],
  ["a PLY model", /^ply\s+format/, FROM_SOLID],
  [
    "a VTK file",
    /^# vtk DataFile|<VTKFile/,
    "Save the outline as CSV, from Share or from ParaView",
  ],
];

/** A header of 80 bytes, the count of triangles, and 50 bytes for each. */
function isBinaryStl(file: Uint8Array): boolean {
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength);
  return file.length > 84 && file.length === 84 + 50 * view.getUint32(80, true);
}

/**
 * For a file of such a format, the rest of a sentence that names it.
 * @internal
 */
export function foreignFormat(text: string, file: string | Uint8Array = text): string | undefined {
  const isStl = typeof file !== "string" && isBinaryStl(file);
  const found = FORMATS.find(([name, mark]) => (isStl ? name.includes("STL") : mark.test(text)));
  return found && `is ${found[0]}, not a table of points. ${found[2]}`;
}
