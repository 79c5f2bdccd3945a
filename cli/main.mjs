// The `stokes-lab` command. docs/command.md is its reference.

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { check } from "./check.mjs";
import { course, paper } from "./course.mjs";
import { print } from "./files.mjs";
import { copy, serveSite, site } from "./host.mjs";
import { run } from "./run.mjs";
import { explain, UsageError } from "./terminal.mjs";

/**
 * @typedef {object} Command
 * @property {string} about
 * @property {string[]} operands in brackets if optional
 * @property {Record<string, [value: string, about: string]>} options a switch has no value
 * @property {(operands: string[], options: Record<string, string | undefined>) => void | Promise<void>} action
 */

/** @type {Record<string, Command>} */
const COMMANDS = {
  serve: {
    about: "Serves the lab and its lessons, or the folder DIR, on this computer.",
    operands: ["[DIR]"],
    options: { port: ["N", "The port. By default 8000, or any free one."] },
    action: serveSite,
  },
  copy: {
    about: "Puts the files to host into DIR, beside your notes.",
    operands: ["DIR"],
    options: {},
    action: copy,
  },
  site: {
    about: "Builds the Markdown lessons of the folder LESSONS into a site in OUT.",
    operands: ["LESSONS", "OUT"],
    options: { lang: ["CODE", "The language of the labels: en or de."] },
    action: site,
  },
  course: {
    about: "Copies the manual, the notebooks and the lessons' sources into DIR.",
    operands: ["DIR"],
    options: {},
    action: course,
  },
  paper: {
    about: "Repeats that figure of the paper, as a page and its data. Alone, it lists them.",
    operands: ["[NUMBER]"],
    options: {
      out: ["DIR", "Where to write. By default the folder paper."],
      ranges: ["WHICH", "short, the default, or full for all that the paper runs."],
    },
    action: paper,
  },
  run: {
    about: "Steps a scenario file or a snapshot to its end time, and prints the history as CSV.",
    operands: ["SCENARIO"],
    options: {
      "end-time": ["T", "Stops at this time instead."],
      vtk: ["DIR", "Writes outlines and fields there, for ParaView."],
      every: ["N", "With --vtk, writes every N steps, not only the last."],
      obj: ["FILE", "In three dimensions, saves the last surfaces as Wavefront OBJ."],
      snapshot: ["FILE", "Saves the last state. Run that file to go on."],
    },
    action: run,
  },
  check: {
    about: "Runs a scenario file beside coarser companions, and estimates its error.",
    operands: ["SCENARIO"],
    options: {
      thorough: ["", "Compares with a finer run instead: surer, and slower."],
      json: ["", "Prints the estimate and the resolved scenario as JSON."],
    },
    action: check,
  },
};

/** @type {(name: string) => string} */
function describe(name) {
  const { about, operands, options } = COMMANDS[name];
  const flags = Object.entries(options).map(
    ([flag, [value, text]]) => `  ${`--${flag} ${value}`.padEnd(18)}${text}`,
  );
  return [`stokes-lab ${name} ${operands.join(" ")}`, `  ${about}`, ...flags].join("\n");
}

/** @param {string[]} args */
async function main([name, ...args]) {
  const names = Object.keys(COMMANDS);
  if (name === "--version") {
    const manifest = readFileSync(new URL("../package.json", import.meta.url), "utf8");
    return print(`${JSON.parse(manifest).version}\n`);
  }
  if (["--help", "-h", "help"].includes(name)) {
    return print(`Two-phase Stokes flow for teaching.\n\n${names.map(describe).join("\n\n")}\n`);
  }
  if (!names.includes(name)) {
    const problem = name === undefined ? "Give a command." : `There is no command "${name}".`;
    throw new UsageError(`${problem} The commands are ${names.join(", ")}; --help explains them.`);
  }
  if (args.includes("--help") || args.includes("-h")) return print(`${describe(name)}\n`);
  const { operands, options, action } = COMMANDS[name];
  /** @type {(problem: string) => Error} */
  const misuse = (problem) => new UsageError(`${problem}\n\n${describe(name)}`);
  const { values, positionals } = parseArgs({
    args,
    options: Object.fromEntries(
      Object.entries(options).map(([flag, [value]]) => [
        flag,
        { type: value ? "string" : "boolean" },
      ]),
    ),
    strict: false,
  });
  for (const [flag, value] of Object.entries(values)) {
    if (!Object.hasOwn(options, flag)) throw misuse(`There is no option --${flag}.`);
    if (!options[flag][0]) {
      if (value !== true) throw misuse(`--${flag} takes no value.`);
    } else if (typeof value !== "string" || /^(--|$)/.test(value)) {
      throw misuse(`--${flag} needs a value.`);
    }
  }
  const missing = operands.find((operand, i) => !positionals[i] && !operand.startsWith("["));
  if (missing) throw misuse(`${missing} is missing.`);
  if (positionals.length > operands.length)
    throw misuse(`"${positionals.at(-1)}" is one too many.`);
  await action(positionals, /** @type {Record<string, string>} */ (values));
}

// A terminal that has been closed must not stop the saving.
process.stderr.on("error", () => {});

main(process.argv.slice(2)).catch((error) => {
  console.error(`stokes-lab: ${explain(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
});
