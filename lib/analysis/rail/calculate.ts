import { NONE } from "../../design/netlist/netlist.ts";
import type { Scene, Session } from "../../session/session.ts";
import type { Monitor } from "../../support/monitor.ts";
import { someNames } from "../../support/wording.ts";
import { basisOf } from "./basis.ts";
import { Circuit } from "./circuit.ts";
import type { DeckNet } from "./deck-grids.ts";
import { describeNode, type Grid } from "./grid.ts";
import type { RailLoads } from "./loads.ts";
import { leastPaths } from "./resistance.ts";
import { type NetResult, type RailResult, solveNet } from "./results.ts";
import { railState } from "./state.ts";
import { chooseByName, SupplyNetwork } from "./supply-network.ts";

export interface RailRequest {
  readonly name: string;
  /** By default all. */
  readonly nets?: readonly string[];
  readonly scene: Scene;
  readonly wantsVoltages: boolean;
  readonly wantsPaths: boolean;
}

const deckCircuits = new WeakMap<DeckNet, Circuit>();

function deckCircuit(net: DeckNet, monitor: Monitor): Circuit {
  const circuit = deckCircuits.get(net) ?? new Circuit(net.grid, net.sources, monitor);
  deckCircuits.set(net, circuit);
  return circuit;
}

/** Of the deck if there is one, else of the DEF. */
export function circuitsOf(session: Session, names: readonly string[] | undefined): Circuit[] {
  const { deck } = railState(session);
  if (deck) return chooseByName(deck, ({ grid }) => grid.net, names).map((net) => deckCircuit(net, session.monitor));
  const network = new SupplyNetwork(session);
  return network.nets(names).map((net) => network.circuitOf(net));
}

export function calculateRail(
  session: Session,
  { name, nets: names, scene, wantsVoltages, wantsPaths }: RailRequest,
): RailResult {
  const { monitor } = session;
  const { deck, taps, loads: changes } = railState(session);
  const analyse = (circuit: Circuit, amperes: Float64Array | undefined): NetResult => ({
    circuit,
    solution: amperes && solveNet(circuit, amperes),
    paths: wantsPaths ? leastPaths(circuit, monitor) : undefined,
  });
  if (deck) {
    const nets = chooseByName(deck, ({ grid }) => grid.net, names).map((net) =>
      analyse(deckCircuit(net, monitor), wantsVoltages ? net.amperes : undefined),
    );
    if (taps.length > 0 || changes)
      monitor.warn({
        message: "The deck has its own sources and loads, so taps and assigned power are not used.",
        fix: "extract_supply_parasitics returns to the DEF's grid.",
      });
    return {
      name,
      nets,
      taps: [],
      loads: "the deck's current sources",
      basis: basisOf(session, scene.name, ["the SPICE deck"]),
    };
  }
  const network = new SupplyNetwork(session, scene);
  const circuits = network.nets(names).map((net) => network.circuitOf(net));
  const loads = wantsVoltages ? network.loads() : undefined;
  const currents =
    loads &&
    pinCurrents(
      loads,
      circuits.map(({ grid }) => grid),
      monitor,
    );
  const nets = circuits.map((circuit, at) => analyse(circuit, currents?.[at]));
  for (const net of nets) warnOfIslands(net, monitor);
  return {
    name,
    nets,
    taps: taps.filter((tap) => circuits.some(({ grid }) => grid.net === tap.net)),
    layout: network.layout,
    scene: scene.name,
    loads:
      loads &&
      `power${changes ? ", partly assigned or scaled," : ""} with activity ${loads.power.activity.describe().join("; ") || "of clocks alone"}`,
    basis: basisOf(session, scene.name),
  };
}

/** By grid and pin. Warns of power that no grid carries. */
function pinCurrents(loads: RailLoads, grids: readonly Grid[], monitor: Monitor): Float64Array[] {
  const { supplies, power } = loads;
  const { instanceOf } = supplies.layout;
  const currents = grids.map(({ pins }) => new Float64Array(pins.count));
  // Every grid lists its pins by component, so one pass serves them all.
  const next = grids.map(() => 0);
  const isCarried = new Uint8Array(power.internal.length);
  for (let component = 0; component < instanceOf.length; component++) {
    if ((component & 0xffff) === 0) monitor.poll();
    const draws = instanceOf[component] === NONE ? [] : loads.drawsOf(instanceOf[component]);
    if (draws.length > 0 && draws.every(({ net, watts }) => net || watts === 0)) isCarried[instanceOf[component]] = 1;
    grids.forEach(({ pins: { owners } }, grid) => {
      for (; owners?.component[next[grid]] === component; next[grid]++) {
        const name = owners.pinName(next[grid]);
        currents[grid][next[grid]] = draws.find(({ pin }) => pin === name)?.amperes ?? 0;
      }
    });
  }
  const lost = power.leaves.filter((instance) => !isCarried[instance] && loads.wattsOf(instance) > 0);
  if (lost.length > 0) {
    const watts = lost.reduce((sum, instance) => sum + loads.wattsOf(instance), 0);
    const cells = someNames(lost, (instance) => power.activity.scene.netlist.instanceName(instance));
    monitor.warn({
      message: `${watts.toPrecision(3)} W is missing from the grid's load, of cells that the DEF does not join to its supply nets: ${cells}.`,
      fix: "report_rail_checks lists them.",
    });
  }
  return currents;
}

function warnOfIslands({ circuit: { grid, isFed }, solution }: NetResult, monitor: Monitor): void {
  const fix = "check_supply_net_integrity lists every floating shape and pin.";
  const pins = solution ? [...solution.pinDrops.keys()].filter((pin) => Number.isNaN(solution.pinDrops[pin])) : [];
  if (solution && pins.length > 0) {
    const amperes = pins.reduce((sum, pin) => sum + solution.pinAmperes[pin], 0);
    const node =
      grid.pins.start[pins[0]] < grid.pins.start[pins[0] + 1] ? grid.pins.node[grid.pins.start[pins[0]]] : NONE;
    const first = `${grid.pins.nameOf(pins[0])} ${node === NONE ? "(unplaced)" : `at ${describeNode(grid, node)}`}`;
    const more = pins.length > 1 ? ` and ${pins.length - 1} more pins` : "";
    monitor.warn({
      message: `No tap of ${grid.net} feeds ${first}${more}: their ${amperes.toPrecision(3)} A is left out.`,
      fix,
    });
  } else if (isFed.includes(0))
    monitor.warn({
      message: `Metal of ${grid.net} with no route to a tap is left out, as at ${describeNode(grid, isFed.indexOf(0))}.`,
      fix,
    });
}
