// What scripts/build-www.mjs supplies.

/** The solver's wasm, packed by scripts/xz and then written in base64. */
declare const PACKED_WASM: string;
/** The bundled text of solver/worker.ts. */
declare const WORKER_SOURCE: string;
/** The function that holds all of stokes-lab.js. Its text is how a figure copies its own script. */
declare function THIS_SCRIPT(): void;
/** The label tables of labels/, by language. */
declare const LABEL_TABLES: Record<string, Record<string, string>>;
/** The keys of `LABEL_TABLES`, for a bundle that needs no table. */
declare const LANGUAGES: string[];

declare module "*.css" {
  const text: string;
  export default text;
}
