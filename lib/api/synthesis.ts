import type * as Arquero from "arquero";
import { sceneDesign } from "../analysis/reports/scene.ts";
import type { Shell } from "../commands/framework/index.ts";
import { type Build, requireBuild } from "../flows/build/build.ts";
import { summarizeBuild } from "../flows/build/summary.ts";

/** The last build by `synthesize`, `run` or `synthesis`, as `report_synthesis` shows it. */
export interface Synthesis {
  /** Each clock's `name`, `origin`, `period` and `slack` in ns, `fmax` in MHz, and `logicLevels`. */
  clocks(): Arquero.ColumnTable;
  /** Each `type` of primitive, with its `kind` and `count`. */
  primitives(): Arquero.ColumnTable;
  /** Each `module`, with a column for each kind of resource; it includes the modules below it. */
  modules(): Arquero.ColumnTable;
  /** Each kind of `site` of the device, with how many are `used` and `available`. */
  utilisation(): Arquero.ColumnTable;
  /** Each step's `name`, `tool`, `seconds`, `wasSkipped` and `logFile`. */
  steps(): Arquero.ColumnTable;
}

export function synthesisApi({ session }: Shell, arquero: () => typeof Arquero): Synthesis {
  const table = (rows: (build: Build) => readonly object[]) => (): Arquero.ColumnTable => {
    session.journal.settle();
    return arquero().from(rows(requireBuild(session)));
  };
  return {
    // A table takes its columns from its first row, whose clock may have no paths.
    clocks: table((build) =>
      summarizeBuild(build, sceneDesign(session)).clocks.map(({ name, origin, period, fmax, slack, logicLevels }) => ({
        name,
        origin,
        period,
        fmax,
        slack,
        logicLevels,
      })),
    ),
    primitives: table(({ resources }) => resources.primitives),
    modules: table(({ resources, top }) =>
      resources.modules.map(({ path, counts }) => ({ module: path || top, ...counts })),
    ),
    utilisation: table(({ utilisation }) => utilisation),
    steps: table(({ phases }) => phases),
  };
}
