import { XzReadableStream } from "xz-decompress";
import { initWith } from "../../api/core.ts";
import { givesKnownAnswer } from "../../api/known-answer.ts";
import { fromBase64, pipe } from "../base/bytes.ts";
import { LabError } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { lacks, obstacle } from "../base/support.ts";

/** The smallest module with a SIMD type: one function type that returns a v128. */
const SIMD_MODULE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

let compiling: Promise<WebAssembly.Module> | undefined;
let starting: Promise<void> | undefined;
let loading: Promise<void> | undefined;

function unavailable(message: string): LabError {
  return new LabError({ code: "unavailable", message });
}

function explain(error: unknown): string {
  if (/security.policy|CSP|unsafe-eval/i.test(String(error))) {
    return t(
      "This page's content security policy forbids WebAssembly, which the solver needs. Add 'wasm-unsafe-eval' to its script-src, or embed the figure as an iframe.",
    );
  }
  if (!WebAssembly.validate(new Uint8Array(SIMD_MODULE))) return lacks("WebAssembly SIMD");
  return t("This browser could not load the solver ({error}).", { error: String(error) });
}

/** Undoes scripts/xz, which moves the variables' numbers and the memory offsets out of the code. */
function withOperandsBack(parted: Uint8Array): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parted.length - 4);
  const end = 4 + new DataView(parted.buffer, parted.byteOffset).getUint32(0, true);
  for (let at = 0, front = 4, offset = end, local = parted.length - 1; front < end; front++) {
    const byte = parted[front];
    whole[at++] = byte;
    if (byte >= 0x20 && byte <= 0x22) whole[at++] = parted[local--];
    else if (byte <= 4 && front > 5) {
      const opcode = parted[front - 1];
      const isPlain = byte <= 3 && opcode >= 0x28 && opcode <= 0x3e;
      if (isPlain || (opcode <= 0x0b && parted[front - 2] === 0xfd)) {
        do whole[at] = parted[offset++];
        while (whole[at++] >= 0x80);
      }
    }
  }
  return whole;
}

/** The solver for workers, compiled once for the whole page. */
export function compiledWasm(): Promise<WebAssembly.Module> {
  compiling ??= pipe(fromBase64(PACKED_WASM), (packed) => new XzReadableStream(packed)).then(
    (parted) => WebAssembly.compile(withOperandsBack(parted)),
  );
  return compiling;
}

async function start(): Promise<void> {
  const reason = obstacle();
  if (reason) throw unavailable(reason);
  await compiledWasm()
    .then(initWith)
    .catch((error) => Promise.reject(unavailable(explain(error))));
}

/** Readies this thread to check scenarios. No result may be shown before `loadWasm` has resolved. */
export function startWasm(): Promise<void> {
  starting ??= start();
  return loading ?? starting;
}

/** The same, and tests the solver. That is quick once a worker has had its code compiled. */
export function loadWasm(): Promise<void> {
  loading ??= startWasm().then(() => {
    if (givesKnownAnswer()) return;
    throw unavailable(
      t(
        "This browser got a known answer wrong, so its results cannot be trusted. Update it, or use another.",
      ),
    );
  });
  return loading;
}
