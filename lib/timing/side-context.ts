import type { Constraints } from "../constraints/model.ts";
import type { TimingRules } from "../constraints/timing-rules.ts";
import type { Corner } from "../design/corner.ts";
import type { Side } from "../support/edges.ts";
import type { Monitor } from "../support/monitor.ts";
import type { ClockNetwork } from "./clocks/clock-network.ts";
import type { Pessimism } from "./clocks/pessimism.ts";
import type { ClockRelations } from "./clocks/relations.ts";
import type { Delays } from "./delay/delays.ts";
import type { Derates } from "./delay/derates.ts";
import type { Overrides } from "./delay/overrides.ts";
import type { PathBreaks } from "./exceptions/path-breaks.ts";
import type { LiveGraph } from "./graph/live-graph.ts";

/** All that the setup (late) or the hold (early) analysis works from. */
export interface SideContext {
  readonly side: Side;
  readonly live: LiveGraph;
  readonly constraints: Constraints;
  readonly corner: Corner;
  readonly rules: TimingRules;
  readonly overrides: Overrides;
  readonly derates: Derates;
  /** Of the data paths and the launching clock. */
  readonly delays: Delays;
  /** Of the capturing clock; calculated only if some clock is propagated. */
  readonly captureDelays: Delays;
  readonly network: ClockNetwork;
  readonly pessimism: Pessimism;
  readonly relations: ClockRelations;
  readonly breaks: PathBreaks;
  readonly monitor: Monitor;
}
