import type { Constraints } from "../constraints/model.ts";
import type { Cell } from "../design/library/library.ts";
import { type NetlistEdit, NONE } from "../design/netlist/netlist.ts";
import type { ClockNetwork } from "./clocks/clock-network.ts";
import { launches } from "./graph/cell-model.ts";
import type { Graph } from "./graph/graph.ts";
import type { LiveGraph } from "./graph/live-graph.ts";

/** What a run of edits comes to, against the graph as it was before them. */
export interface Rewiring {
  readonly replaced: readonly number[];
  readonly added: readonly number[];
  readonly deleted: readonly number[];
  /** The root nets that gained or lost a pin. */
  readonly nets: ReadonlySet<number>;
  /** The pins that were or are on those nets, and those of the added and deleted instances. */
  readonly pins: ReadonlySet<number>;
  /** False if cells were only replaced. */
  readonly isStructural: boolean;
}

export function summarizeEdits(graph: Graph, edits: readonly NetlistEdit[]): Rewiring {
  const { netlist } = graph;
  const [instances, nets, pins] = [new Set<number>(), new Set<number>(), new Set<number>()];
  for (const edit of edits) {
    if ("instance" in edit) instances.add(edit.instance);
    else if ("pin" in edit) {
      pins.add(edit.pin);
      for (const net of [edit.net, netlist.innerNet(edit.pin)]) if (net !== NONE) nets.add(netlist.netRoot[net]);
    }
  }
  const [replaced, added, deleted]: number[][] = [[], [], []];
  for (const instance of instances) {
    const [before, after] = [graph.instanceCell[instance] ?? NONE, netlist.instanceCell[instance]];
    if (before === after) continue;
    (before === NONE ? added : after === NONE ? deleted : replaced).push(instance);
    if (before !== NONE && after !== NONE) continue;
    const { ports } = netlist.cells[Math.max(before, after)];
    for (let port = 0; port < ports.length; port++) pins.add(netlist.instanceFirstPin[instance] + port);
  }
  for (const net of nets) if (net < graph.netCount) for (const pin of graph.pinsOn(net)) pins.add(pin);
  return { replaced, added, deleted, nets, pins, isStructural: edits.some(({ kind }) => kind !== "replace_cell") };
}

/**
 * Whether the edits only rearrange plain data logic, as in buffering or cloning a gate. Then no constant, clock or
 * endpoint comes or goes, and the stages that hold those can stay. Any doubt means no: all is then worked out afresh.
 */
export function movesOnlyData({ added, deleted, nets, pins }: Rewiring, live: LiveGraph, reach: ClockNetwork): boolean {
  const { graph, constants } = live;
  const { netlist } = graph;
  // A constraint on a module's pin stands for whatever loads lie behind it.
  const isLocal = (net: number): boolean =>
    netlist.scopes.size === 1 ||
    netlist.namesOfWire(net).every((name) => netlist.netScope[name] === netlist.netScope[net]);
  const isData = (pin: number): boolean =>
    pin >= graph.pinCount || !(constants.has(pin) || reach.firstAt(pin) !== NONE || netlist.innerNet(pin) !== NONE);
  return (
    // A propagated master's way to its generated clock runs through registers, and so over data nets.
    !reach.clocks.some(({ master }) => master?.isPropagated) &&
    // An instance that is made again under its old id may have constraints waiting for it.
    added.every((instance) => instance >= live.instanceModel.length && isPlainGate(netlist.cellOf(instance))) &&
    deleted.every((instance) => isPlainGate(live.modelOf(instance).cell)) &&
    [...nets].every((net) => netlist.netConstant[net] === NONE && isLocal(net)) &&
    [...pins].every(isData)
  );
}

/** An exception on a net stands for the pins that it had when the arrivals were begun. */
export function movesExceptions({ nets }: Rewiring, { exceptions }: Constraints, { netlist }: Graph): boolean {
  if (nets.size === 0) return false;
  return [...exceptions.values()].some(({ from, throughs, to }) =>
    [from, ...throughs, to].some((points) => points?.nets.some((net) => nets.has(netlist.netRoot[net]))),
  );
}

function isPlainGate({ kind, ports, arcs, checks }: Cell): boolean {
  const isTie = ports.some((port) => port.function?.op === "constant");
  return kind === "leaf" && checks.length === 0 && !isTie && !arcs.some(launches);
}
