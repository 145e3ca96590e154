import type * as Arquero from "arquero";
import type { Shell } from "../commands/framework/index.ts";
import { type ConstraintsApi, constraintsApi } from "./constraints.ts";
import { type Course, courseApi } from "./course.ts";
import { type Gowin, gowinApi } from "./gowin.ts";
import { type PictureGlobals, pictureGlobals } from "./plot.ts";
import { type PowerTables, powerTables } from "./power.ts";
import { type RailTables, railTables } from "./rail.ts";
import { type Synthesis, synthesisApi } from "./synthesis.ts";
import { arquero } from "./tables.ts";
import { type TclTag, tclTag } from "./tcl-tag.ts";
import { type TimingTables, timingTables } from "./timing.ts";

/** The TypeScript API of one workspace; in a `%%ts` cell, these are the global names. */
export interface CellGlobals extends PictureGlobals {
  /** Runs Tcl. Each `${value}` is one word, whatever it holds. */
  readonly tcl: TclTag;
  readonly constraints: ConstraintsApi;
  /** Small circuits and graded exercises. */
  readonly course: Course;
  readonly gowin: Gowin;
  /** Activity and power, as Arquero tables. */
  readonly power: PowerTables;
  /** The results of rail analysis, as Arquero tables. */
  readonly rail: RailTables;
  /** Clocks, resources and utilisation of the last build from RTL. */
  readonly synthesis: Synthesis;
  /** Endpoints, paths, cells, nets, clocks and every analysis of timing, as Arquero tables. */
  readonly timing: TimingTables;
  readonly aq: typeof Arquero;
  readonly op: typeof Arquero.op;
}

export function createGlobals(shell: Shell): CellGlobals {
  return {
    tcl: tclTag(shell),
    constraints: constraintsApi(shell),
    course: courseApi(shell),
    ...pictureGlobals(shell),
    gowin: gowinApi(shell),
    power: powerTables(shell),
    rail: railTables(shell),
    synthesis: synthesisApi(shell),
    timing: timingTables(shell),
    get aq() {
      return arquero();
    },
    get op() {
      return arquero().op;
    },
  };
}
