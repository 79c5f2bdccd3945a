// The worker's entry point. Its first message is the compiled solver; the rest are calls.

import { initWith } from "../../api/core.ts";
import { toFailure } from "../base/failure.ts";
import { Host } from "./host.ts";
import type { Call, Reply } from "./protocol.ts";

const host = new Host();

function reply(message: Reply): void {
  postMessage(message);
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Call>): void => {
  if (data instanceof WebAssembly.Module) {
    initWith(data).then(
      () => reply({ result: null }),
      (error: unknown) => reply({ failure: toFailure(error) }),
    );
  } else {
    reply(host.answer(data));
  }
};

self.onmessageerror = (): void => reply({ failure: toFailure("a message could not be read") });
