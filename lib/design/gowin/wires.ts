import { EARLY, EDGES, LATE, SIDES, type Side } from "../../support/edges.ts";
import { Annotations } from "../annotations.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { instanceCentre, type Placement } from "../placement.ts";
import { groupOf } from "./catalogue.ts";
import { forEachWire, leafInstances } from "./cells.ts";
import { type Device, delayTables, gradeFactor } from "./device.ts";
import { type Family, loadWireModel, type WireModel } from "./device-data.ts";

/** The terms of the unplaced model, in the order of its weights. */
export const WIRE_TERMS = [
  "base",
  "fanout",
  "design size",
  "fanout in a large design",
  "block",
  "control pin",
  "pad",
] as const;

const TYPICAL_HALF_PERIMETER = 76;
const GLOBAL_CLOCK = ["CENT_SPINE_PCLK", "SPINE_TAP_PCLK", "TAP_BRANCH_PCLK", "BRANCH_PCLK"];
/** In the vendor's hold reports, a short wire at the fast corner takes about this share of a typical slow one. */
const FAST_SHARE = 0.4;

/** Tells what kind of connection joins two pins. */
export class WireClassifier {
  private readonly netlist: Netlist;
  private readonly groups: readonly string[];
  private readonly size: number;
  /** A pad is further from the logic on a larger die, and delay grows with the root of distance. */
  private readonly reach: number;

  constructor(netlist: Netlist, { die }: Device) {
    this.reach = die ? Math.sqrt((die.tiles.length + die.tiles[0].length) / TYPICAL_HALF_PERIMETER) : 1;
    this.netlist = netlist;
    this.groups = netlist.cells.map(({ name }) => groupOf(name) ?? "");
    this.size = Math.log(Math.max(1, [...leafInstances(netlist)].length / 100));
  }

  /** True where the silicon joins the pins directly: carry chains, wide multiplexers, I/O blocks and DSP cascades. */
  isDedicated(driver: number, load: number): boolean {
    const { netlist } = this;
    const [from, to] = [this.groupAt(driver), this.groupAt(load)];
    const [output, input] = [netlist.portOf(driver).name, netlist.portOf(load).name];
    const [driverType, loadType] = [driver, load].map((pin) => netlist.cellOf(netlist.pinInstance[pin]).name);
    return (
      netlist.pinInstance[driver] === TOP ||
      netlist.pinInstance[load] === TOP ||
      driverType === "INV" ||
      (output === "COUT" && input === "CIN") ||
      (loadType.startsWith("MUX2") && input !== "S0" && (from === "MUX" || (from === "LUT" && loadType !== "MUX2"))) ||
      (from.startsWith("I/O") && (to.startsWith("I/O") || to === "PLL" || to === "Configuration") && from !== to) ||
      (from === "DSP" && to === "DSP" && /^(CASI|SI|SBI)/.test(input))
    );
  }

  /** A register shares a site with the logic that feeds it. */
  isPacked(driver: number, load: number, fanout: number): boolean {
    const isRegister = /^(Flip-flop|Latch)$/.test(this.groupAt(load));
    return (
      fanout === 1 &&
      isRegister &&
      !this.isAtPad(load) &&
      this.netlist.portOf(load).name === "D" &&
      /^(LUT|ALU|MUX)$/.test(this.groupAt(driver))
    );
  }

  /** In the order of WIRE_TERMS. */
  terms(driver: number, load: number, fanout: number): number[] {
    const ends = [this.groupAt(driver), this.groupAt(load)];
    const spread = Math.log(fanout);
    return [
      1,
      spread,
      this.size,
      spread * this.size,
      ends.filter((group) => group === "BSRAM" || group === "DSP").length,
      Number(/^(CE|SET|RESET|PRESET|CLEAR|WRE)/.test(this.netlist.portOf(load).name)),
      [driver, load].filter((pin) => this.isAtPad(pin)).length * this.reach,
    ];
  }

  /** The placer moves a register whose only partner is a pad into that pad's I/O block. */
  private isAtPad(pin: number): boolean {
    const { netlist } = this;
    if (this.groupAt(pin) !== "Flip-flop") return this.groupAt(pin).startsWith("I/O");
    return ["D", "Q"].some((port) => {
      const net = netlist.pinNet[netlist.pinOf(netlist.pinInstance[pin], port)];
      const pins = net === NONE ? [] : netlist.pinsOnWire(net);
      return pins.length === 2 && pins.some((other) => this.groupAt(other) === "I/O buffer");
    });
  }

  private groupAt(pin: number): string {
    return this.groups[this.netlist.instanceCell[this.netlist.pinInstance[pin]]];
  }
}

export function unplacedDelay({ families, weights }: WireModel, family: Family, terms: readonly number[]): number {
  const { scale, sizeScale } = families[family];
  const scaleOf = (index: number): number => (/size|large/.test(WIRE_TERMS[index]) ? sizeScale : scale);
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
    if (classifier.isPacked(driver, load, fanout) && from?.x === to?.x && from?.y === to?.y) return 0;
    if (!from || !to) return factor * unplacedDelay(model, family, classifier.terms(driver, load, fanout));
    return factor * (perHop + perRootTile * Math.sqrt(Math.abs(from.x - to.x) + Math.abs(from.y - to.y)));
  };
  forEachWire(netlist, (driver, load, fanout) => {
    const isDirect = classifier.isDedicated(driver, load);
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
