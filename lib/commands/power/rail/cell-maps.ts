import type { FloorplanLayer } from "../../../analysis/explore/floorplan.ts";
import { scenePower } from "../../../analysis/power/scene-power.ts";
import { pinResistances } from "../../../analysis/rail/resistance.ts";
import { byInstance, chosenNets, effectiveDrops, requireLayout, solvedNets } from "../../../analysis/rail/results.ts";
import { railState } from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import type { Session } from "../../../session/session.ts";
import { selectScene } from "../../framework/index.ts";
import type { FloorplanColouring } from "../../plots/floorplan-colours.ts";
import { activityNote } from "../activity.ts";
import { dropName, MILLI, netNames, type RailMapChoice, severity, tapLandmarks } from "./map-options.ts";
import { pathsOf } from "./resistance.ts";
import { checkedResult, describedResult } from "./shared.ts";

/** W/µm² in mW/mm². */
const POWER_DENSITY = 1e9;

function powerColouring(session: Session, choice: RailMapChoice): FloorplanColouring {
  const scene = selectScene(choice, { session });
  const loads = railState(session).loads && new SupplyNetwork(session, scene).loads();
  const power = scenePower(session, scene);
  const values = Float64Array.from(
    power.internal,
    (_, instance) => POWER_DENSITY * (loads?.wattsOf(instance) ?? power.totalOf(instance)),
  );
  return {
    layer: { quantity: { name: "power density", unit: "mW/mm²", scale: "severity" }, values, combine: "per_area" },
    provenance: { scene: scene.name },
    notes: [activityNote(power.activity), ...(loads ? ["With assigned and scaled power."] : [])],
  };
}

function dropColouring(session: Session, choice: RailMapChoice): FloorplanColouring {
  const { result, notes } = describedResult(session, choice.result);
  const nets = solvedNets(result, netNames(choice));
  const drops = effectiveDrops(requireLayout(result), nets);
  const name = dropName(nets, "effective drop");
  const landmarks = tapLandmarks(result.taps, choice.supply_net);
  if (choice.compare_to === undefined)
    return {
      layer: { quantity: severity(name, "mV"), values: drops.map((drop) => drop * MILLI), combine: "max" },
      notes,
      landmarks,
    };
  const other = checkedResult(session, choice.compare_to);
  const before = effectiveDrops(
    requireLayout(other),
    solvedNets(
      other,
      nets.map(({ circuit }) => circuit.grid.net),
    ),
  );
  const gains = drops.map((drop, instance) => (before[instance] - drop) * MILLI);
  // The map shows the change in the direction in which it is largest.
  const [least, most] = [Math.min, Math.max].map((pick) =>
    gains.reduce((extreme, gain) => pick(extreme, gain || 0), 0),
  );
  const layer: FloorplanLayer =
    most >= -least
      ? {
          quantity: {
            name: `relief of ${name}`,
            unit: "mV",
            scale: "amount",
            missing: "not fed",
          },
          values: gains,
          combine: "max",
        }
      : {
          quantity: severity(`growth of ${name}`, "mV"),
          values: gains.map((gain) => -gain),
          combine: "max",
        };
  return { layer, notes: [`Against result ${other.name}.`, ...notes], landmarks };
}

function resistanceColouring(session: Session, choice: RailMapChoice): FloorplanColouring {
  const { result, notes } = describedResult(session, choice.result);
  const values = byInstance(requireLayout(result), chosenNets(result, netNames(choice)), (net) =>
    pinResistances(net.circuit.grid, pathsOf(net, session).ohms),
  );
  const layer: FloorplanLayer = { quantity: severity("minimum path resistance", "Ω"), values, combine: "max" };
  return { layer, notes, landmarks: tapLandmarks(result.taps, choice.supply_net) };
}

/** The colours that give each cell a figure. */
export const CELL_COLOURS = { power: powerColouring, ir_drop: dropColouring, path_resistance: resistanceColouring };
