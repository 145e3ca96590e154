import { EARLY, EDGES, LATE, SIDES, type Side } from "../../support/edges.ts";
import { Annotations } from "../annotations.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { instanceCentre, type Placement } from "../placement.ts";
import { groupOf } from "./catalogue.ts";
import { endsOfWire, forEachWire, isFoldedInverter, leafInstances } from "./cells.ts";
import { type Device, delayTables, gradeFactor } from "./device.ts";
import { loadWireModel, type WireModel } from "./device-data.ts";

/** The terms of the unplaced model, in the order of its weights. */
export const WIRE_TERMS = ["base", "fanout", "fanout on a large die", "block", "pad"] as const;

/** In tiles, for a die that the data does not cover. */
const TYPICAL_HALF_PERIMETER = 76;
/** Of the smallest die. */
const LEAST_HALF_PERIMETER = 31;
const GLOBAL_CLOCK = ["CENT_SPINE_PCLK", "SPINE_TAP_PCLK", "TAP_BRANCH_PCLK", "BRANCH_PCLK"];
/** In the vendor's hold reports, a short wire at the fast corner takes about this share of a typical slow one. */
const FAST_SHARE = 0.4;

/** Tells what kind of connection joins two pins. */
export class WireClassifier {
  private readonly netlist: Netlist;
  private readonly groups: readonly string[];
  private readonly padRegisters = new Map<number, boolean>();
  private readonly packed = new Map<number, number>();
  private readonly folded: ReadonlySet<number>;
  /** In tiles. The placer spreads a design further on a larger die, and its pads are further off. */
  private readonly halfPerimeter: number;

  constructor(netlist: Netlist, { die }: Device) {
    this.halfPerimeter = die ? die.tiles.length + die.tiles[0].length : TYPICAL_HALF_PERIMETER;
    this.netlist = netlist;
    this.groups = netlist.cells.map(({ name }) => groupOf(name) ?? "");
    this.folded = new Set([...leafInstances(netlist)].filter((instance) => isFoldedInverter(netlist, instance)));
  }

  /** True where the silicon joins the pins directly: carry chains, wide multiplexers, I/O blocks and DSP cascades. */
  isDedicated(driver: number, load: number): boolean {
    const { netlist } = this;
    const [from, to] = [this.groupAt(driver), this.groupAt(load)];
    const [output, input] = [netlist.portOf(driver).name, netlist.portOf(load).name];
    const loadType = netlist.cellOf(netlist.pinInstance[load]).name;
    return (
      netlist.pinInstance[driver] === TOP ||
      netlist.pinInstance[load] === TOP ||
      this.folded.has(netlist.pinInstance[driver]) ||
      (output === "COUT" && input === "CIN") ||
      (loadType.startsWith("MUX2") && input !== "S0" && (from === "MUX" || (from === "LUT" && loadType !== "MUX2"))) ||
      (from.startsWith("I/O") && (to.startsWith("I/O") || to === "PLL" || to === "Configuration") && from !== to) ||
      (from === "DSP" && to === "DSP" && /^(CASI|SI|SBI)/.test(input))
    );
  }

  /** True at a clock buffer, a PLL, or an inverter that is folded into clock pins: the network's delay comes after it. */
  entersClockNetwork(load: number): boolean {
    const { netlist } = this;
    const instance = netlist.pinInstance[load];
    if (/^(Clock buffer|PLL)$/.test(this.groupAt(load))) return /^(CLK(IN)?\d?|I)$/.test(netlist.portOf(load).name);
    if (!this.folded.has(instance)) return false;
    const { loads } = endsOfWire(netlist, netlist.pinNet[netlist.pinOf(instance, "O")]);
    return loads.some((pin) => netlist.portOf(pin).isClock);
  }

  /** A register shares a site with the logic that feeds only it, so the links between the two take no time. */
  isPacked(driver: number, load: number): boolean {
    const { pinInstance } = this.netlist;
    if (this.netlist.portOf(load).name === "D") return this.packedLogic(load) === pinInstance[driver];
    return this.packedLogic(driver) === pinInstance[load];
  }

  /** In the order of WIRE_TERMS. */
  terms(driver: number, load: number, fanout: number): number[] {
    const ends = [this.groupAt(driver), this.groupAt(load)];
    const spread = Math.log(fanout);
    const size = Math.log(this.halfPerimeter / LEAST_HALF_PERIMETER);
    return [
      1,
      spread,
      spread * size,
      ends.filter((group) => group === "BSRAM" || group === "DSP").length,
      [driver, load].filter((pin) => this.isAtPad(pin)).length * Math.sqrt(this.halfPerimeter),
    ];
  }

  /** The logic cell that shares the site of the register with this pin, or NONE. */
  private packedLogic(pin: number): number {
    const { netlist } = this;
    if (!/^(Flip-flop|Latch)$/.test(this.groupAt(pin)) || this.isAtPad(pin)) return NONE;
    const instance = netlist.pinInstance[pin];
    let logic = this.packed.get(instance);
    if (logic === undefined) {
      const { drivers, loads } = endsOfWire(netlist, netlist.pinNet[netlist.pinOf(instance, "D")]);
      const isShared = loads.length === 1 && drivers.length === 1 && /^(LUT|ALU|MUX)$/.test(this.groupAt(drivers[0]));
      logic = isShared ? netlist.pinInstance[drivers[0]] : NONE;
      this.packed.set(instance, logic);
    }
    return logic;
  }

  /** The placer moves into a pad's I/O block the only register that samples it, or one that drives nothing else. */
  private isAtPad(pin: number): boolean {
    const { netlist } = this;
    if (this.groupAt(pin) !== "Flip-flop") return this.groupAt(pin).startsWith("I/O");
    const instance = netlist.pinInstance[pin];
    let isAtPad = this.padRegisters.get(instance);
    if (isAtPad === undefined) {
      const [input, output] = ["D", "Q"].map((port) =>
        endsOfWire(netlist, netlist.pinNet[netlist.pinOf(instance, port)]),
      );
      const isOnlyBuffer = (pins: number[]): boolean => pins.length === 1 && this.groupAt(pins[0]) === "I/O buffer";
      const samples = (load: number): boolean =>
        this.groupAt(load) === "Flip-flop" && netlist.portOf(load).name === "D";
      isAtPad = isOnlyBuffer(output.loads) || (isOnlyBuffer(input.drivers) && input.loads.filter(samples).length === 1);
      this.padRegisters.set(instance, isAtPad);
    }
    return isAtPad;
  }

  private groupAt(pin: number): string {
    return this.groups[this.netlist.instanceCell[this.netlist.pinInstance[pin]]];
  }
}

/** Revisions of a die route alike: `GW1N-9C` is a `GW1N-9`. */
export const dieSize = ({ die, name }: Device): string => (die?.name ?? name).replace(/(?<=\d)[A-Z]$/, "");

export function unplacedDelay(
  { families, dies, weights }: WireModel,
  device: Device,
  terms: readonly number[],
): number {
  const { perRootTile } = families[device.family];
  const scale = families[device.family].scale * (dies[dieSize(device)] ?? 1);
  const scaleOf = (index: number): number => (WIRE_TERMS[index] === "pad" ? perRootTile : scale);
  return terms.reduce((total, term, index) => total + term * weights[index] * scaleOf(index), 0);
}

/** Gives every wire a delay: by distance where both ends are placed, else by fanout and kind. A clock has no skew. */
export function estimateWires(
  netlist: Netlist,
  device: Device,
  into: Annotations,
  placement?: Placement,
  model: WireModel = loadWireModel(),
): void {
  const tables = delayTables(device);
  const { family, figures } = tables;
  const classifier = new WireClassifier(netlist, device);
  const factor = gradeFactor(tables);
  const { perHop, perRootTile } = model.families[family];
  const clock = [0, 2].map((column) =>
    GLOBAL_CLOCK.reduce((total, key) => total + figures[`glbsrc.${key}`][column], 0),
  );
  const shortest = FAST_SHARE * factor * (perHop + perRootTile);

  const slowDelay = (driver: number, load: number, fanout: number): number => {
    const [from, to] = [driver, load].map((pin) => placement && instanceCentre(placement, netlist.pinInstance[pin]));
    if (classifier.isPacked(driver, load) && from?.x === to?.x && from?.y === to?.y) return 0;
    if (!from || !to) return factor * unplacedDelay(model, device, classifier.terms(driver, load, fanout));
    return factor * (perHop + perRootTile * Math.sqrt(Math.abs(from.x - to.x) + Math.abs(from.y - to.y)));
  };
  forEachWire(netlist, (driver, load, fanout) => {
    const isDirect = classifier.isDedicated(driver, load) || classifier.entersClockNetwork(load);
    const isClock = netlist.portOf(load).isClock === true;
    const late = isClock ? clock[LATE] : isDirect ? 0 : slowDelay(driver, load, fanout);
    const early = isClock ? clock[EARLY] : Math.min(late, shortest);
    for (const edge of EDGES) {
      into.wires.set(driver, load, EARLY, edge, early);
      into.wires.set(driver, load, LATE, edge, late);
    }
  });
}

/** For each side, the side of the original that it takes its delays from, and a factor on them. */
type Regrading = readonly { readonly side: Side; readonly factor: number }[];

/** The same delays at another corner or speed grade. A family's grades differ by one factor throughout. */
export function regrade(
  netlist: Netlist,
  original: Annotations,
  regrading: Regrading,
  description: string,
): Annotations {
  const result = new Annotations(description);
  for (const side of SIDES) {
    const { side: from, factor } = regrading[side];
    for (const instance of leafInstances(netlist)) {
      for (const kind of ["arcs", "checks"] as const) {
        const count = netlist.cellOf(instance)[kind].length;
        for (let index = 0; index < count; index++) {
          result[kind].set(instance, count, index, side, factor * original[kind].get(instance, index, from));
        }
      }
    }
    forEachWire(netlist, (driver, load) => {
      for (const edge of EDGES)
        result.wires.set(driver, load, side, edge, factor * original.wires.get(driver, load, from, edge));
    });
  }
  return result;
}
