import { initWith } from "../../api/core.ts";
import { fromBase64, pipe } from "./bytes.ts";
import { LabError } from "./failure.ts";

let loading: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  try {
    const bytes = await pipe(fromBase64(PACKED_WASM), new DecompressionStream("gzip"));
    const module = await WebAssembly.compile(bytes);
    await initWith(module);
    return module;
  } catch (error) {
    const message = /security.policy|CSP|unsafe-eval/i.test(String(error))
      ? "This page's content security policy forbids WebAssembly, which the solver needs. " +
        "Add 'wasm-unsafe-eval' to its script-src, or embed the figure as an iframe."
      : `This browser cannot run the solver, which needs WebAssembly with SIMD (${error}).`;
    throw new LabError({ code: "unavailable", message });
  }
}

/** Compiles the solver once for the whole page, and readies this thread to check scenarios. */
export function loadWasm(): Promise<WebAssembly.Module> {
  loading ??= compile();
  return loading;
}
