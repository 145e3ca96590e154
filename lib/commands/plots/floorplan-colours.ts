import { clockArrivalLayer, densityLayer, type FloorplanLayer, slackLayer } from "../../analysis/explore/floorplan.ts";
import { clockArrivals, instanceSlacks, provenanceOf, type TimedDesign } from "../../analysis/explore/timed-design.ts";
import type { Landmark, Placement } from "../../design/placement.ts";
import type { Session } from "../../session/session.ts";
import { checkName } from "../../support/edges.ts";
import type { Provenance } from "../../views/format.ts";
import { CELL_COLOURS } from "../power/rail/cell-maps.ts";
import type { RailMapChoice } from "../power/rail/map-options.ts";

export interface FloorplanColouring {
  readonly layer: FloorplanLayer;
  readonly provenance?: Provenance;
  readonly notes?: readonly string[];
  readonly landmarks?: readonly Landmark[];
}

export type FloorplanColour = (
  design: TimedDesign & { readonly placement: Placement },
  session: Session,
  choice?: RailMapChoice,
) => FloorplanColouring;

/** The values of `plot_floorplan -color`, which the explorer offers too. One that has nothing to show throws. */
export const FLOORPLAN_COLOURS: Readonly<Record<string, FloorplanColour>> = {
  slack: (design) => ({
    layer: slackLayer(instanceSlacks(design), checkName(design.side)),
    provenance: provenanceOf(design),
  }),
  density: ({ placement }) => ({ layer: densityLayer(placement) }),
  clock_arrival: (design) => ({ layer: clockArrivalLayer(clockArrivals(design)), provenance: provenanceOf(design) }),
  power: (_, session, choice = {}) => CELL_COLOURS.power(session, choice),
  ir_drop: (_, session, choice = {}) => CELL_COLOURS.ir_drop(session, choice),
  path_resistance: (_, session, choice = {}) => CELL_COLOURS.path_resistance(session, choice),
};
