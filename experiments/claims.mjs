// Which figure of the paper shows each quantity, and what its text says of it.

/** @type {Record<string, Record<string, Record<string, [figure: number, claim: string]>>>} */
const CLAIMS = {
  expanding: {
    history: {
      lambdaVolume: [4, "1e-5 for Euler, 1e-10 for CN and BDF2"],
      energyDefect: [4, "1e-5 for BGN, 1e-9 for Euler, 1e-12 for CN and BDF2"],
      volumeDefect: [4, "1e-9 for BGN, round-off for the others"],
    },
    space: { interface: [5, "order 2"], velocity: [8, "order 3"], pressure: [8, "order 2"] },
    time: {
      interface: [6, "order 1 or 2, as the scheme"],
      lambdaVolume: [7, "order 1 or 2, as the scheme"],
      velocity: [8, "nearly constant"],
      pressure: [8, "nearly constant"],
    },
  },
  ellipse: {
    history: {
      lambdaEnergy: [10, "from 1e-4 to 1e-6"],
      lambdaVolume: [10, "from 1e-4 to 1e-6"],
      energyDefect: [10, "1e-8 to 1e-5 for BGN, round-off for the others"],
      volumeDefect: [10, "1e-8 to 1e-5 for BGN, round-off for the others"],
    },
    space: {
      lambdaVolume: [12, "a little above order 2"],
      lambdaEnergy: [14, "a little above order 2"],
    },
    time: {
      interface: [11, "the scheme's order, not fully reached by CN and BDF2"],
      lambdaVolume: [13, "the scheme's order, then flat"],
      lambdaEnergy: [15, "the scheme's order, then flat"],
    },
  },
  rising: {
    history: {
      shape: [16, "the schemes look alike"],
      lambdaEnergy: [18, "1e-5 to 1e-7 for Euler, 1e-6 to 1e-12 for CN and BDF2"],
      lambdaVolume: [18, "1e-4 to 1e-6 for Euler, 1e-5 to 1e-10 for CN and BDF2"],
      energyDefect: [18, "1e-8 for BGN, round-off for the others"],
      volumeDefect: [18, "1e-7 to 1e-5 for BGN, round-off for the others"],
    },
  },
};

/** @type {(run: import("./plan.mjs").Run, study: string, quantity: string) => string} for a chart's caption */
export function cite({ experiment, mesh }, study, quantity) {
  const found = CLAIMS[experiment][study]?.[quantity];
  if (!found || mesh === "unfitted") return "Not in the paper";
  const figure = quantity === "shape" && mesh === "plain" ? 17 : found[0];
  return `The paper's figure ${figure}: ${found[1]}`;
}
