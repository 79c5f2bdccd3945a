// Call-outs, as GitHub (`> [!NOTE]`) and MyST, Pandoc and Quarto (`:::{note}`) write them.

import { alert } from "@mdit/plugin-alert";
import { container } from "@mdit/plugin-container";

/** @typedef {import("markdown-it/lib/token.mjs").default} Token */

/** The kind, and then a title as an attribute or as the rest of the line. */
const HEAD = /^\s*\{?\s*(?:#\S+\s+)?\.?(?:callout-|prf:)?([\w-]+)(?:[^{}]*\})?\s*(.*)/;
/** MyST also takes these after backticks. */
const FENCED = /^\{(admonition|note|tip|hint|important|warning|caution|attention|danger|seealso)\}/;
/** MyST's options, which say only how a call-out looks. */
const OPTIONS = /^(:[\w-]+:.*(\n|$))+/;

/** @type {import("markdown-it").PluginSimple} */
export function callouts(md) {
  /** @type {(info: string) => string} */
  const open = (info) => {
    const [, kind, rest] = /** @type {string[]} */ (HEAD.exec(info));
    const title = /title="([^"]*)"/.exec(info)?.[1] ?? rest;
    const name = kind[0].toUpperCase() + kind.slice(1).toLowerCase();
    const words = title && info.includes("prf:") ? `${name}: ${title}` : title || name;
    return `<aside class="callout" role="note"><p><strong>${md.renderInline(words)}</strong></p>\n`;
  };
  const closeRender = () => "</aside>\n";
  md.use(alert, {
    deep: true,
    openRender: (/** @type {{ markup: string }[]} */ tokens, /** @type {number} */ i) =>
      open(tokens[i].markup),
    titleRender: () => "",
    closeRender,
  });
  md.use(container, {
    name: "callout",
    validate: (/** @type {string} */ info) => HEAD.test(info),
    openRender: (/** @type {{ info: string }[]} */ tokens, /** @type {number} */ i) =>
      open(tokens[i].info),
    closeRender,
  });
  md.core.ruler.after("block", "callout", (state) => {
    /** @type {(fence: Token) => Token[]} */
    const unfold = ({ info, content, level }) => {
      /** @type {Token[]} */
      const inner = [];
      md.block.parse(`:::::${info}\n${content}:::::`, md, state.env, inner);
      return inner.map((token) => Object.assign(token, { level: token.level + level }));
    };
    state.tokens = state.tokens.flatMap((token) =>
      token.type === "fence" && FENCED.test(token.info) ? unfold(token) : token,
    );
    for (const [i, token] of state.tokens.entries()) {
      if (state.tokens[i - 2]?.type !== "container_callout_open") continue;
      token.content = token.content.replace(OPTIONS, "");
    }
  });
}
