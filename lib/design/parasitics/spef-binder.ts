import { GroupedWarnings } from "../../formats/input/grouped-warnings.ts";
import type { SpefHeader } from "../../formats/spef/header.ts";
import type { NameMap } from "../../formats/spef/name-map.ts";
import {
  HAS_FLOATING_PARTS,
  HAS_INDUCTORS,
  HAS_LOOPS,
  IS_REDUCED,
  NET_FIELDS,
  NET_FLAGS,
  NET_LINE,
  NET_NAME,
  NET_NAME_END,
  NET_NODES_END,
  NET_PINS_END,
  type NetBatch,
  PIN_FIELDS,
  PIN_NAME,
  PIN_NAME_END,
  PIN_NODE,
} from "../../formats/spef/net-batch.ts";
import { NO_PARENT, RcNetwork } from "../../formats/spef/rc-network.ts";
import type { SpefSink } from "../../formats/spef/reader.ts";
import { IntList } from "../../support/columns.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import type { RcParasitics } from "./rc-parasitics.ts";
import { SpefNames } from "./spef-names.ts";

const APPROXIMATIONS: readonly (readonly [flag: number, what: string, effect: string])[] = [
  [HAS_LOOPS, "has a loop of resistors", "One resistor of each loop is left out, which overstates the wire's delay."],
  [
    HAS_FLOATING_PARTS,
    "has nodes that no resistor joins to its driver",
    "They count as lying at the driver, which understates the wire's delay.",
  ],
  [HAS_INDUCTORS, "has inductors", "They count as plain connections."],
  [
    IS_REDUCED,
    "is given in reduced form",
    "Every load counts as lying at the far end of the pi model; the file's own wire delays are not used.",
  ],
];
const STALE = "Check that the file was extracted from this netlist; for a block's file, give -path.";

export interface BinderOptions {
  readonly path: string;
  /** The instance of the module that the file describes. */
  readonly scope: number;
  readonly includesPins: boolean;
}

/** Gives the nets of a SPEF file to those of a netlist. */
export class SpefBinder implements SpefSink {
  readonly warnings = new GroupedWarnings();
  netCount = 0;
  matchedCount = 0;
  pinCapacitance: SpefHeader["pinCapacitance"] = "none";
  private readonly netlist: Netlist;
  private readonly parasitics: RcParasitics;
  private readonly options: BinderOptions;
  private names!: SpefNames;
  /** Of the net in hand: each pin, or NONE. */
  private readonly pins = new IntList();

  constructor(netlist: Netlist, parasitics: RcParasitics, options: BinderOptions) {
    this.netlist = netlist;
    this.parasitics = parasitics;
    this.options = options;
  }

  begin(header: SpefHeader, map: NameMap): void {
    this.names = new SpefNames(this.netlist, this.options.scope, header, map);
    this.pinCapacitance = this.options.includesPins ? "all" : header.pinCapacitance;
  }

  addNets(batch: NetBatch): void {
    const { nets } = batch;
    const base = this.parasitics.trees.count;
    this.parasitics.trees.append(batch.trees);
    for (let net = 0, firstNode = 0, firstPin = 0; net < nets.length; net += NET_FIELDS) {
      this.addNet(batch, net, firstPin, base + firstNode, nets[net + NET_NODES_END] - firstNode);
      firstNode = nets[net + NET_NODES_END];
      firstPin = nets[net + NET_PINS_END];
    }
  }

  /**
   * Finds the loads that their net's tree leaves out. On a wire that runs through a module's pin they may be in
   * another file, and those of added instances came after the extraction: both kinds keep their capacitance.
   */
  finish(): void {
    const { netlist, parasitics } = this;
    const { pinNet, netRoot, pinInstance } = netlist;
    const omitted = new Map<number, number>();
    for (let pin = 0; pin < netlist.pinCount; pin++) {
      const net = pinNet[pin] === NONE ? NONE : netRoot[pinNet[pin]];
      if (net === NONE || !parasitics.has(net) || parasitics.placeOf(net, pin) !== NONE) continue;
      if (
        netlist.portOf(pin).direction === "input" &&
        netlist.sourceOf(pinInstance[pin]) &&
        !netlist.isHierarchicalPin(pin)
      )
        omitted.set(pin, net);
    }
    const moved = new Set(netlist.edits.flatMap((edit) => (edit.kind === "connect" ? edit.pin : [])));
    const split = new Set<number>();
    for (const instance of netlist.scopes.keys()) {
      for (const pin of instance === TOP ? [] : netlist.pinsOf(instance)) {
        const net = this.wireOf(pin);
        if (net !== NONE && parasitics.placeOf(net, pin) !== NONE) split.add(net);
      }
    }
    for (const [pin, net] of omitted) {
      if (split.has(net) || moved.has(pin)) omitted.delete(pin);
      else {
        this.warnings.add("omitted", () => ({
          message: `Net ${netlist.netName(net)} lacks its load ${netlist.pinName(pin)}, which therefore adds no capacitance and has no wire delay.`,
          location: { file: this.options.path },
          fix: "Setup slacks there are optimistic: extract this netlist again. report_parasitic_annotation lists the pins.",
        }));
      }
    }
    parasitics.omittedPins = omitted.size > 0 ? omitted : undefined;
  }

  /** A net is known by its pins, whatever alias the file calls it by; its name decides only if they disagree. */
  private addNet(batch: NetBatch, fields: number, firstPin: number, firstNode: number, nodeCount: number): void {
    const { parasitics, pins } = this;
    const { text, nets, pins: entries } = batch;
    let net = NONE;
    let agree = true;
    pins.length = 0;
    for (let at = firstPin; at < nets[fields + NET_PINS_END]; at += PIN_FIELDS) {
      const pin = this.names.pin(text, entries[at + PIN_NAME], entries[at + PIN_NAME_END]);
      const own = this.wireOf(pin);
      if (at === firstPin) net = own;
      else if (own !== net) agree = false;
      pins.push(pin);
    }
    this.netCount++;
    if (!agree || net === NONE) net = this.settleByName(batch, fields, firstPin);
    if (net === NONE) return;
    this.matchedCount++;
    if (nets[fields + NET_FLAGS] !== 0) this.noteApproximations(batch, fields);

    const earlier = parasitics.has(net) ? this.earlierPart(net) : undefined;
    for (let at = 0; at < pins.length; at++) {
      if (pins.values[at] === NONE) continue;
      const node = firstNode + entries[firstPin + at * PIN_FIELDS + PIN_NODE];
      parasitics.pinNode[pins.values[at]] = node;
      if (this.pinCapacitance !== "none")
        parasitics.trees.capacitance[node] -= this.includedCapacitance(pins.values[at]);
    }
    if (earlier) this.join(net, earlier, firstNode, nodeCount);
    else parasitics.assign(net, firstNode, nodeCount);
  }

  private wireOf(pin: number): number {
    const { netlist } = this;
    const net = pin === NONE ? NONE : netlist.pinNet[pin] === NONE ? netlist.innerNet(pin) : netlist.pinNet[pin];
    return net === NONE ? NONE : netlist.netRoot[net];
  }

  private settleByName(batch: NetBatch, fields: number, firstPin: number): number {
    const { names, pins } = this;
    const { text, nets, pins: entries } = batch;
    const named = names.net(text, nets[fields + NET_NAME], nets[fields + NET_NAME_END]);
    if (named === NONE) {
      this.warn("net", batch, fields, () => "is not in the design, and is left out", STALE);
      return NONE;
    }
    const net = this.netlist.netRoot[named];
    pins.view().forEach((pin, at) => {
      if (this.wireOf(pin) === net) return;
      const entry = firstPin + at * PIN_FIELDS;
      const cause = pin === NONE ? "is not in the design" : "is not on that net in the design";
      this.warn(
        cause,
        batch,
        fields,
        () =>
          `has the pin ${names.spell(text, entries[entry + PIN_NAME], entries[entry + PIN_NAME_END])}, which ${cause}`,
        STALE,
      );
      pins.values[at] = NONE;
    });
    return net;
  }

  private noteApproximations(batch: NetBatch, fields: number): void {
    const flags = batch.nets[fields + NET_FLAGS];
    for (const [flag, what, effect] of APPROXIMATIONS)
      if (flags & flag) this.warn(what, batch, fields, () => what, effect);
  }

  private warn(kind: string, { text, nets }: NetBatch, fields: number, problem: () => string, fix: string): void {
    this.warnings.add(kind, () => ({
      message: `Net ${this.names.spell(text, nets[fields + NET_NAME], nets[fields + NET_NAME_END])} ${problem()}.`,
      location: { file: this.options.path, line: nets[fields + NET_LINE] },
      fix,
    }));
  }

  /** The timer adds the library's figure for each pin, so that of the file has to come out. */
  private includedCapacitance(pin: number): number {
    const { direction, capacitance } = this.netlist.portOf(pin);
    if (this.pinCapacitance === "inputs" && direction === "output") return 0;
    return capacitance.reduce((sum, each) => sum + each) / capacitance.length;
  }

  /**
   * The nodes of the pins of a wire's present tree, if that is another stretch of the wire than the net in hand:
   * in hierarchical extraction, stretches share only the pins of modules. Otherwise the new tree replaces it.
   */
  private earlierPart(net: number): Map<number, number> | undefined {
    const { netlist, parasitics } = this;
    const isShared = (pin: number): boolean =>
      pin !== NONE && !netlist.isHierarchicalPin(pin) && parasitics.placeOf(net, pin) !== NONE;
    if (netlist.scopes.size === 1 || this.pins.view().some(isShared)) return undefined;
    const all = netlist
      .namesOfWire(net)
      .flatMap((name) => [...netlist.pinsOnNet(name), ...netlist.wires.exitsOf(name)]);
    return new Map(
      all.map((pin) => [pin, parasitics.placeOf(net, pin)] as const).filter(([, place]) => place !== NONE),
    );
  }

  private join(net: number, earlier: ReadonlyMap<number, number>, firstNode: number, nodeCount: number): void {
    const { netlist, parasitics } = this;
    const { trees, pinNode } = parasitics;
    const network = new RcNetwork();
    const copy = (first: number, count: number): void => {
      const offset = network.nodeCount;
      for (let place = 0; place < count; place++) {
        const node = network.addNode();
        network.capacitance[node] = trees.capacitance[first + place];
        if (trees.parent[first + place] !== NO_PARENT)
          network.addResistor(offset + trees.parent[first + place], node, trees.resistance[first + place]);
      }
    };
    copy(parasitics.firstNode[net], parasitics.nodeCount[net]);
    copy(firstNode, nodeCount);
    const nodes = new Map(earlier);
    for (const pin of this.pins.view().filter((each) => each !== NONE)) {
      const node = parasitics.nodeCount[net] + pinNode[pin] - firstNode;
      network.addResistor(nodes.get(pin) ?? node, node, 0);
      nodes.set(pin, node);
    }
    const drives = (pin: number): boolean =>
      !netlist.isHierarchicalPin(pin) &&
      netlist.portOf(pin).direction === (netlist.pinInstance[pin] === TOP ? "input" : "output");
    const first = trees.count;
    network.writeTree([...nodes].find(([pin]) => drives(pin))?.[1] ?? 0, trees);
    for (const [pin, node] of nodes) pinNode[pin] = first + network.place[node];
    parasitics.assign(net, first, network.nodeCount);
  }
}
