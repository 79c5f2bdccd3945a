// The rows of `npm run bench -- --only rivals`: costs at the default size, in built-in steps.

const [TURNS, STEPS] = [12, 50];

/** @type {(work: () => unknown) => number} */
function processorMs(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e3;
}

export async function printRivals() {
  const { init, Simulation } = await import("../dist/index.js");
  await init();
  /** @type {(scenario: import("../dist/index.js").ScenarioInput, asks?: boolean) => number} */
  const cost = (scenario, asks = false) => {
    const simulation = new Simulation({ preset: "ellipse", ...scenario });
    let total = 0;
    for (let step = 0; step < STEPS; step++) {
      // Each matrix stands for those of ten steps.
      if (asks && step % 10 === 1) total += 10 * processorMs(() => simulation.mobility());
      const ms = processorMs(() => simulation.step());
      if (!asks) total += ms;
    }
    simulation.free();
    return total / STEPS;
  };
  /** @type {Record<string, () => number>} */
  const cases = { "The default step": () => cost({}), bgn: () => cost({ preserve: "none" }) };
  for (const method of /** @type {const} */ ([
    "explicit",
    "dziuk",
    "weighted-normals",
    "rescaled",
  ])) {
    cases[method] = () => cost({ method });
  }
  cases["mobility()"] = () => cost({}, true);
  // They take turns, because a machine's speed drifts.
  const turns = Array.from({ length: TURNS }, () => Object.values(cases).map((each) => each()));
  console.log("\n| At the default size | ms | Times the default step |\n|---|---|---|");
  /** @type {(values: number[]) => number} */
  const median = (values) => Number(values.sort((a, b) => a - b)[TURNS / 2].toPrecision(3));
  for (const [index, name] of Object.keys(cases).entries()) {
    const [ms, ratio] = [
      turns.map((turn) => turn[index]),
      turns.map((turn) => turn[index] / turn[0]),
    ];
    console.log(`| ${name} | ${median(ms)} | ${median(ratio)} |`);
  }
}
