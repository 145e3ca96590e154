import type { DataCheck, Origin, PortDelay } from "../../constraints/model.ts";
import type { Check } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { IntList, lowerBound } from "../../support/columns.ts";
import { EDGES, type Edge, FALL, LATE, opposite, RISE } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import { referenceEntries, referenceLatency } from "../arrivals/launches.ts";
import { LOADS, loadNode } from "../graph/graph.ts";
import type { FoundPath } from "../paths/search.ts";
import type { SideContext } from "../side-context.ts";
import type { CheckKind } from "../types.ts";
import { findGates, type Gate, gatingSettings } from "./gating.ts";

/** What one edge at an endpoint must meet, whichever path brings it. */
export interface Requirement {
  readonly kind: CheckKind;
  readonly edge: Edge;
  /** A clock entry, or NONE if no clock captures. */
  readonly capture: number;
  /** From the capturing clock's edge to the check's reference pin. */
  readonly latency: number;
  readonly margin: number;
  readonly check?: Check;
  readonly marginOrigin?: Origin;
  readonly portDelay?: PortDelay;
  /** For a latch's setup check, the clock entry that opens it. */
  readonly opening?: number;
  /** For a data check, the path to the related pin. */
  readonly related?: FoundPath;
}

/** The worst paths, on the other side, to an edge at a data check's related pin. */
export type RelatedPaths = (pin: number, edge: Edge) => FoundPath[];

export function noRequirement(edge: Edge): Requirement {
  return { kind: "none", edge, capture: NONE, latency: 0, margin: 0 };
}

/** Knows the endpoints, and what each requires on one side. */
export class Requirements {
  /** Sorted. */
  readonly endpoints: Int32Array;
  readonly latchPins: number[] = [];
  /** Whether some check depends on the other side's data arrivals. */
  readonly hasDataChecks: boolean;
  private readonly context: SideContext;
  private readonly relatedPaths: RelatedPaths;
  private readonly gates: Map<number, Gate[]>;
  private readonly uncheckedGates: number[] = [];
  private readonly dataChecks = new Map<number, DataCheck[]>();

  constructor(context: SideContext, relatedPaths: RelatedPaths) {
    const { live, constraints, breaks } = context;
    const { graph } = live;
    const { netlist } = graph;
    this.context = context;
    this.relatedPaths = relatedPaths;
    this.gates = findGates(context);
    for (const [pin, gates] of context.rules.strictChecks ? [] : this.gates) {
      if (!gates.every(({ definesClock }) => definesClock)) continue;
      this.gates.delete(pin);
      this.uncheckedGates.push(pin);
    }
    for (const check of constraints.dataChecks.values()) appendTo(this.dataChecks, check.to, check);
    this.hasDataChecks =
      this.dataChecks.size > 0 ||
      live.models.some(({ cell }) => cell.checks.some(({ role }) => role.startsWith("non_sequential")));

    const pins = new IntList();
    const checkedPorts = live.models.map(({ isCheckedPin }) =>
      isCheckedPin.flatMap((isChecked, port) => (isChecked ? [port] : [])),
    );
    const latchPorts = live.models.map(({ outputs, cell }) => [
      ...new Set(outputs.flatMap(({ latchData }) => latchData.map((arc) => cell.arcs[arc].from))),
    ]);
    for (let instance = 1; instance < netlist.instanceCount; instance++) {
      const model = live.instanceModel[instance];
      if (checkedPorts[model].length === 0) continue;
      for (const port of checkedPorts[model]) pins.push(netlist.instanceFirstPin[instance] + port);
      for (const port of latchPorts[model]) this.latchPins.push(netlist.instanceFirstPin[instance] + port);
    }
    netlist.cellOf(TOP).ports.forEach((_, port) => {
      if (graph.roleOf(netlist.instanceFirstPin[TOP] + port) & LOADS) pins.push(netlist.instanceFirstPin[TOP] + port);
    });
    const delayed = [...constraints.outputDelays.entries()].map(([pin]) => pin);
    for (const pin of [...this.gates.keys(), ...this.dataChecks.keys(), ...breaks.ends, ...delayed])
      if (graph.roleOf(pin) !== 0) pins.push(pin);
    this.endpoints = pins
      .view()
      .sort()
      .filter((pin, at, all) => at === 0 || pin !== all[at - 1]);
  }

  /** An edge that nothing checks gets a requirement of kind "none", which a max or min delay can still time. */
  at(pin: number): Requirement[] {
    const found: Requirement[] = [];
    if (this.context.live.isDead(pin)) return found;
    this.addLibraryChecks(pin, found, true);
    this.addOutputDelays(pin, found);
    for (const gate of this.gates.get(pin) ?? []) this.addGatingChecks(pin, gate, found);
    for (const { from, clock, margins } of this.dataChecks.get(pin) ?? []) {
      margins.forEach((pair, slot) => {
        const setting = pair?.[this.context.side];
        if (setting)
          this.addDataCheck(
            from,
            (slot >> 1) as Edge,
            { edge: (slot & 1) as Edge, margin: setting.value, marginOrigin: setting.origin },
            clock,
            found,
          );
      });
    }
    // Only the release of a reset is checked; its other edge is no path to report.
    if (found.length > 0 && this.context.live.isCheckedPin(pin)) return found;
    return [...found, ...EDGES.filter((edge) => !found.some((other) => other.edge === edge)).map(noRequirement)];
  }

  isEndpoint(pin: number): boolean {
    return this.endpoints[lowerBound(this.endpoints, pin)] === pin;
  }

  /** The enables that go unchecked, and those held only up to a rising source edge: see `TimingRules.strictChecks`. */
  lenientGates(): { readonly unchecked: readonly number[]; readonly held: readonly number[] } {
    const { network } = this.context;
    const closesOnRise = ({ clockPin, activeLevel }: Gate): boolean =>
      network
        .entriesAt(clockPin)
        .some(
          (entry) => network.entries.pinEdge[entry] === activeLevel && (network.entries.clockEdge[entry] & 1) === RISE,
        );
    return {
      unchecked: this.uncheckedGates,
      held: [...this.gates].flatMap(([pin, gates]) => (gates.some(closesOnRise) ? [pin] : [])),
    };
  }

  latchChecksAt(pin: number): Requirement[] {
    const found: Requirement[] = [];
    if (!this.context.live.isDead(pin)) this.addLibraryChecks(pin, found, false);
    return found.filter(({ opening }) => opening !== undefined);
  }

  /** Before derating. NaN if nothing gives the check a figure. */
  marginOf(
    instance: number,
    index: number,
    delays = this.context.delays,
    captureDelays = this.context.captureDelays,
  ): number {
    const { live, corner, overrides, network, rules } = this.context;
    const { netlist } = live.graph;
    const first = netlist.instanceFirstPin[instance];
    const check = netlist.cellOf(instance).checks[index];
    const assigned = overrides.margin(check, first, delays.side);
    if (!Number.isNaN(assigned)) return assigned;
    // Under on-chip variation SDF's max figure serves for every check, as in other timers.
    for (const side of corner.annotations
      ? ([rules.analysisType === "on_chip_variation" ? LATE : delays.side, delays.side] as const)
      : []) {
      const annotated = corner.annotations?.checks.get(instance, index, side) ?? Number.NaN;
      if (!Number.isNaN(annotated)) return annotated;
    }
    const table = delays.stage.cells.of(netlist.instanceCell[instance]).margins[index];
    if (!table) return Number.NaN;
    const reference = first + check.reference;
    const ideal = network.idealSlew(reference, check.referenceEdge, captureDelays.side);
    const real = network.firstAt(reference) === NONE ? delays : captureDelays;
    const referenceSlew = Number.isNaN(ideal) ? real.loadSlew(reference, check.referenceEdge) : ideal;
    return table.lookup(
      referenceSlew,
      check.data === check.reference ? referenceSlew : delays.loadSlew(first + check.data, check.dataEdge),
    );
  }

  /** A latch's setup time with the sides swapped: with it the latest data gets through, so it caps what is passed on. */
  passingMargin(pin: number, { check, edge, margin }: Requirement): number {
    const { live, delays, captureDelays, derates, side } = this.context;
    const instance = live.graph.netlist.pinInstance[pin];
    if (!check) return margin;
    captureDelays.update(this.context.monitor);
    const index = live.modelOf(instance).cell.checks.indexOf(check);
    return Math.min(
      margin,
      this.marginOf(instance, index, captureDelays, delays) * derates.check(instance, edge, opposite(side)),
    );
  }

  private addLibraryChecks(pin: number, found: Requirement[], withDataChecks: boolean): void {
    const { live, network, derates, side } = this.context;
    const { entries } = network;
    const instance = live.graph.netlist.pinInstance[pin];
    const first = live.graph.netlist.instanceFirstPin[instance];
    const { cell, checks } = live.modelOf(instance);
    for (const index of checks[pin - first] ?? []) {
      const check = cell.checks[index];
      const { role, dataEdge: edge } = check;
      const isSynchronous = role === (side === LATE ? "setup" : "hold");
      const isDataCheck = role === (side === LATE ? "non_sequential_setup" : "non_sequential_hold");
      if (!isSynchronous && role !== (side === LATE ? "recovery" : "removal") && !(isDataCheck && withDataChecks))
        continue;
      const margin = this.marginOf(instance, index) * derates.check(instance, edge, side);
      if (Number.isNaN(margin)) continue;
      if (isDataCheck) {
        this.addDataCheck(first + check.reference, check.referenceEdge, { edge, margin, check }, undefined, found);
        continue;
      }
      const isLatch = isSynchronous && cell.arcs.some((arc) => arc.role === "latch_data" && arc.from === check.data);
      const kind = isLatch ? "latch" : isSynchronous ? "register" : "asynchronous";
      const head = entries.first(loadNode(first + check.reference));
      if (head === NONE) keepWorse(found, { kind, edge, capture: NONE, latency: 0, margin, check });
      for (let capture = head; capture !== NONE; capture = entries.next[capture]) {
        if (entries.pinEdge[capture] !== check.referenceEdge) continue;
        const opening = isLatch && side === LATE ? this.openingOf(capture, head) : undefined;
        keepWorse(found, {
          kind,
          edge,
          capture,
          latency: network.latency(capture, opposite(side)),
          margin,
          check,
          opening,
        });
      }
    }
  }

  private openingOf(closing: number, head: number): number | undefined {
    const { entries } = this.context.network;
    for (let entry = head; entry !== NONE; entry = entries.next[entry]) {
      if (
        entries.clockEdge[entry] === (entries.clockEdge[closing] ^ 1) &&
        entries.pinEdge[entry] !== entries.pinEdge[closing]
      )
        return entry;
    }
    return undefined;
  }

  private addOutputDelays(pin: number, found: Requirement[]): void {
    const { constraints, network, side } = this.context;
    for (const portDelay of constraints.outputDelays.get(pin) ?? []) {
      const hasClock = portDelay.clock !== undefined || portDelay.referencePin !== undefined;
      for (const edge of EDGES) {
        const setting = portDelay.delays[side * 2 + edge];
        if (!setting) continue;
        const margin = side === LATE ? setting.value : -setting.value;
        for (const capture of hasClock ? referenceEntries(network, portDelay) : [NONE]) {
          const latency = capture === NONE ? 0 : referenceLatency(network, capture, portDelay, opposite(side));
          found.push({ kind: "output", edge, capture, latency, margin, marginOrigin: setting.origin, portDelay });
        }
      }
    }
  }

  /** The enable must settle before the active level begins, and hold until it has ended. */
  private addGatingChecks(pin: number, { clockPin, activeLevel }: Gate, found: Requirement[]): void {
    const { network, side } = this.context;
    const pinEdge = (activeLevel === 1) === (side === LATE) ? RISE : FALL;
    for (const capture of network.entriesAt(clockPin)) {
      if (network.entries.pinEdge[capture] !== pinEdge) continue;
      const settings = gatingSettings(this.context, pin, clockPin, network.clockOf(capture).name);
      for (const edge of EDGES) {
        const setting = settings.map(({ margins }) => margins[side * 2 + edge]).find(Boolean);
        keepWorse(found, {
          kind: "gating",
          edge,
          capture,
          latency: network.latency(capture, opposite(side)),
          margin: setting?.value ?? 0,
          marginOrigin: setting?.origin,
        });
      }
    }
  }

  private addDataCheck(
    from: number,
    fromEdge: Edge,
    check: Pick<Requirement, "edge" | "margin" | "marginOrigin" | "check">,
    clock: string | undefined,
    found: Requirement[],
  ): void {
    const { network, side } = this.context;
    const add = (capture: number, latency: number, related?: FoundPath): void => {
      if (clock === undefined || network.clockOf(capture).name === clock)
        found.push({ ...check, kind: "data", capture, latency, related });
    };
    for (const entry of network.entriesAt(from))
      if (network.entries.pinEdge[entry] === fromEdge) add(entry, network.latency(entry, opposite(side)));
    for (const related of this.relatedPaths(from, fromEdge)) {
      const { clockEntry, kind } = related.launch;
      if (clockEntry !== NONE && kind !== "clock") add(clockEntry, related.arrivals.sign * related.arrival, related);
    }
  }
}

/** Conditional checks of one edge against one clock differ only in their margin. */
function keepWorse(found: Requirement[], added: Requirement): void {
  const at = found.findIndex(
    ({ kind, edge, capture }) => kind === added.kind && edge === added.edge && capture === added.capture,
  );
  if (at < 0) found.push(added);
  else if (added.margin > found[at].margin) found[at] = added;
}
