// What scripts/build-www.mjs supplies.

/** The solver's wasm, gzipped and then written in base64. */
declare const PACKED_WASM: string;
/** The bundled text of solver/worker.ts. */
declare const WORKER_SOURCE: string;

declare module "*.css" {
  const text: string;
  export default text;
}
