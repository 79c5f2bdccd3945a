// Links. zlib's checksum is what tells a truncated or mistyped link from a whole one.

import { resolveScenario } from "../../api/core.ts";
import { fromBase64, pipe, toBase64 } from "../base/bytes.ts";
import { invalid, LabError } from "../base/failure.ts";
import { t } from "../base/labels.ts";
import { comparison, isTree, mainOf, makeScenarios, type Scenarios } from "./scenarios.ts";
import { DEFAULT_VIEW, type View, withSaved } from "./view.ts";

/** All that a link or a snippet says about a figure. */
export interface FigureSpec {
  scenarios: Scenarios;
  view: View;
}

const VERSION = 1;
/** The solver's limit on a scenario file. */
export const MAX_BYTES = 2 ** 20;

function fragment(link: string): string {
  return link.slice(link.indexOf("#") + 1);
}

export function isLink(text: string): boolean {
  return /^v\d+\./.test(fragment(text));
}

/** The link's fragment, without its `#`. */
export async function encodeLink({ scenarios, view }: FigureSpec): Promise<string> {
  const json = JSON.stringify({
    scenario: mainOf(scenarios),
    compare: comparison(scenarios),
    view,
  });
  const bytes = await pipe(new TextEncoder().encode(json), (plain) =>
    plain.pipeThrough(new CompressionStream("deflate")),
  );
  const text = toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `v${VERSION}.${text}`;
}

function damaged(): LabError {
  const message = t(
    "This link is damaged: part of it is missing or altered. Copy the whole link again.",
  );
  return new LabError({ code: "damaged-link", message });
}

async function unpack(text: string): Promise<unknown> {
  let size = 0;
  // A short link can unpack to gigabytes, so it is stopped on the way.
  const limit = new TransformStream<Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MAX_BYTES) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const bytes = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
    const json = await pipe(bytes, (packed) =>
      packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
    );
    return JSON.parse(new TextDecoder().decode(json));
  } catch {
    if (size <= MAX_BYTES) throw damaged();
    throw new LabError({ code: "too-large", message: t("This link holds more than 1 MB.") });
  }
}

export async function decodeLink(link: string): Promise<FigureSpec> {
  // A link copied from a sentence often brings its punctuation along.
  const [, version, text] = /^v(\d+)\.(.*?)[\s.,;)>]*$/s.exec(fragment(link)) ?? [];
  if (Number(version) > VERSION) {
    throw invalid(
      t("This link has version {version}; this page reads {known}. Use a newer page.", {
        version,
        known: VERSION,
      }),
    );
  }
  const content = Number(version) === VERSION ? await unpack(text) : null;
  if (!isTree(content) || !isTree(content.scenario) || !isTree(content.view)) throw damaged();
  const view = withSaved(DEFAULT_VIEW, content.view);
  const scenario = resolveScenario(content.scenario);
  return { scenarios: makeScenarios(scenario, content.compare ?? null), view };
}
