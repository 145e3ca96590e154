import type { ColumnTable } from "arquero";
import { sceneDesign } from "../analysis/reports/scene.ts";
import type { Shell } from "../commands/framework/index.ts";
import { type Build, requireBuild } from "../flows/build/build.ts";
import { summarizeBuild } from "../flows/build/summary.ts";
import { tableOfObjects } from "./tables.ts";

/** The last build by `synthesize`, `run` or `synthesis`, as `report_synthesis` shows it. */
export interface Synthesis {
  /** Each clock's `name`, `origin`, `period` and `slack` in ns, `fmax` in MHz, and `levels` of logic. */
  clocks(): ColumnTable;
  /** Each `primitive`, with its `kind` and `count`. */
  primitives(): ColumnTable;
  /** Each `module`, with a column for each kind of resource; it includes the modules below it. */
  modules(): ColumnTable;
  /** Each kind of `site` of the device, with how many are `used` and `available`. */
  utilization(): ColumnTable;
  /** Each step's `name`, `tool`, `seconds`, `wasSkipped` and `logFile`. */
  steps(): ColumnTable;
}

export function synthesisApi({ session }: Shell): Synthesis {
  const table = (rows: (build: Build) => readonly object[]) => (): ColumnTable => {
    session.journal.settle();
    return tableOfObjects(rows(requireBuild(session)));
  };
  return {
    clocks: table((build) =>
      summarizeBuild(build, sceneDesign(session)).clocks.map(({ name, origin, period, fmax, slack, logicLevels }) => ({
        name,
        origin,
        period,
        fmax,
        slack,
        levels: logicLevels,
      })),
    ),
    primitives: table(({ resources }) =>
      resources.primitives.map(({ type, ...rest }) => ({ primitive: type, ...rest })),
    ),
    modules: table(({ resources, top }) =>
      resources.modules.map(({ path, counts }) => ({ module: path || top, ...counts })),
    ),
    utilization: table(({ utilisation }) => utilisation),
    steps: table(({ phases }) => phases),
  };
}
