// The published types of `stokes-lab/react`: the same script, with the element known to React's JSX.

import type { DetailedHTMLProps, HTMLAttributes } from "react";
import type { Scenario, ScenarioInput } from "../../api/index.ts";
import type { ErrorDetail, StepDetail, StokesLabElement } from "./element.ts";

export interface StokesLabProps
  extends DetailedHTMLProps<HTMLAttributes<StokesLabElement>, StokesLabElement> {
  preset?: string;
  scenario?: ScenarioInput | string;
  scheme?: Scenario["scheme"];
  preserve?: Scenario["preserve"];
  dt?: number | string;
  "end-time"?: number | string;
  "surface-tension"?: number | string;
  h?: number | string;
  mesh?: Scenario["mesh"]["kind"];
  xfem?: boolean | "true" | "false";
  compare?: ScenarioInput | string | boolean;
  ask?: boolean;
  controls?: string;
  plots?: string;
  layers?: string;
  overlay?: boolean;
  speed?: number | string;
  autoplay?: boolean;
  text?: "normal" | "large";
  bare?: boolean;
  follow?: boolean;
  spin?: number | string;
  tilt?: number | string;
  time?: number | string;
  theme?: "light" | "dark" | "auto";
  "link-base"?: string;
  "onstokes-step"?: (event: CustomEvent<StepDetail>) => void;
  "onstokes-change"?: (event: CustomEvent<Scenario>) => void;
  "onstokes-end"?: (event: CustomEvent<null>) => void;
  "onstokes-error"?: (event: CustomEvent<ErrorDetail>) => void;
}

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "stokes-lab": StokesLabProps;
    }
  }
}
