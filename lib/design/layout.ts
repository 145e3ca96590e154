import type { Def } from "../formats/def/model.ts";
import { isSupply } from "../formats/def/reader.ts";
import { isSideways } from "../formats/lef/geometry.ts";
import type { Macro, Technology } from "../formats/lef/model.ts";
import { InputError } from "../support/errors.ts";
import type { Monitor } from "../support/monitor.ts";
import { hashBytes } from "../support/name-pool.ts";
import { type Netlist, NONE, TOP } from "./netlist/netlist.ts";
import { boundingBox, type Placement, type Point } from "./placement.ts";

/** A DEF matched to a netlist, with the LEF that it was read against. */
export interface Layout {
  readonly def: Def;
  readonly technology: Technology;
  /** By component; NONE for one that is not in the netlist, as fill often is not. */
  readonly instanceOf: Int32Array;
  /** By the symbol in `def.components.macro`; undefined if no LEF defines it. */
  readonly macros: ReadonlyMap<number, Macro | undefined>;
  /** Leaves out fill, taps and other cells with no signal pin, which would hide the density of the logic. */
  readonly placement: Placement;
}

const POLL_EVERY = 2 ** 14;

function findComponent(netlist: Netlist, { names }: Def, symbol: number): number {
  const [start, end] = [names.starts[symbol], names.starts[symbol + 1]];
  const own = netlist.names.findBytes(names.bytes, start, end, hashBytes(names.bytes, start, end));
  const flat = own === NONE ? NONE : netlist.lookup.instance(TOP, own);
  return flat !== NONE || netlist.scopes.size === 1 ? flat : netlist.findInstance(names.text(symbol));
}

/** Counts one kind of fault, and keeps its first example. */
class Tally {
  count = 0;
  first = NONE;

  add(example: number): void {
    if (this.count++ === 0) this.first = example;
  }
}

function dieOutline(
  def: Def,
  { x, y, width, height }: Omit<Placement, "outline" | "unit">,
  ports: Point[],
): readonly Point[] {
  const hasArea = (points: readonly Point[]): boolean =>
    boundingBox(points).x2 > boundingBox(points).x1 && boundingBox(points).y2 > boundingBox(points).y1;
  if (hasArea(def.outline)) return def.outline;
  let { x1, y1, x2, y2 } = boundingBox(ports);
  for (let at = 0; at < x.length; at++) {
    if (Number.isNaN(x[at])) continue;
    [x1, y1] = [Math.min(x1, x[at]), Math.min(y1, y[at])];
    [x2, y2] = [Math.max(x2, x[at] + width[at]), Math.max(y2, y[at] + height[at])];
  }
  if (x1 > x2) [x1, y1, x2, y2] = [0, 0, 1, 1];
  return [
    { x: x1, y: y1 },
    { x: Math.max(x2, x1 + 1), y: Math.max(y2, y1 + 1) },
  ];
}

/** Places the netlist's instances, and warns of all that does not match. `file` is the DEF, for messages. */
export function matchLayout(
  netlist: Netlist,
  def: Def,
  technology: Technology,
  file: string,
  monitor: Monitor,
): Layout {
  const { components, names } = def;
  const column = (fill: number): Float32Array => new Float32Array(netlist.instanceCount).fill(fill);
  const [x, y, width, height] = [column(Number.NaN), column(Number.NaN), column(0), column(0)];
  const instanceOf = new Int32Array(components.count);
  const isListed = new Uint8Array(netlist.instanceCount);
  const macros = new Map<number, Macro | undefined>();
  const physicalOnly = new Set<number>();
  const sameCell = new Map<number, number>();
  const [strangers, unplaced, unsized, retyped, absent] = Array.from({ length: 5 }, () => new Tally());
  for (let row = 0; row < components.count; row++) {
    if (row % POLL_EVERY === 0) monitor.poll();
    const type = components.macro[row];
    if (!macros.has(type)) {
      const macro = technology.macros.get(names.text(type));
      macros.set(type, macro);
      if (macro?.class.startsWith("core") && [...macro.pins.values()].every(({ use }) => isSupply(use)))
        physicalOnly.add(type);
    }
    const instance = (instanceOf[row] = findComponent(netlist, def, components.name[row]));
    if (instance !== NONE) isListed[instance] = 1;
    // A LEF of outlines alone lists no pins, so a cell with timing arcs counts as logic whatever its macro says.
    if (physicalOnly.has(type) && (instance === NONE || netlist.cellOf(instance).arcs.length === 0)) continue;
    if (instance === NONE) {
      strangers.add(row);
      continue;
    }
    if (sameCell.get(type) !== netlist.instanceCell[instance]) {
      if (netlist.cellOf(instance).name === names.text(type)) sameCell.set(type, netlist.instanceCell[instance]);
      else retyped.add(row);
    }
    const macro = macros.get(type);
    if (!macro) unsized.add(row);
    if (Number.isNaN(components.x[row])) unplaced.add(row);
    // Without LEF, a square of the cell's area in the library is the best guess.
    const side = macro ? 0 : Math.sqrt(netlist.cellOf(instance).area);
    const isTurned = isSideways(components.orientation[row]);
    x[instance] = components.x[row];
    y[instance] = components.y[row];
    width[instance] = (isTurned ? macro?.height : macro?.width) ?? side;
    height[instance] = (isTurned ? macro?.width : macro?.height) ?? side;
  }
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    if (!isListed[instance] && netlist.instanceCell[instance] !== NONE && netlist.cellOf(instance).kind !== "module")
      absent.add(instance);
  }
  const location = { file };
  if (components.count > 0 && !isListed.includes(1)) {
    throw new InputError(
      `No component of ${def.design} is an instance of the linked design ${netlist.cellOf(TOP).name}.`,
      {
        location,
        fix: "Link the netlist that was placed, or make the DEF the netlist with read_def -netlist.",
      },
    );
  }

  const component = (row: number): string =>
    `${names.text(components.name[row])} (${names.text(components.macro[row])})`;
  const warn = ({ count, first }: Tally, what: string, fix?: string, name = component): void => {
    if (count > 0)
      monitor.warn({ message: `${what}: ${name(first)}${count > 1 ? ` and ${count - 1} more` : ""}.`, location, fix });
  };
  const stale = "The netlist and the DEF may be from different steps of the flow.";
  warn(strangers, "Components that are not in the netlist are not drawn", stale);
  warn(absent, "Instances that are not in the DEF are not drawn", stale, (instance) => netlist.instanceName(instance));
  warn(retyped, "Components have another cell in the netlist", stale);
  warn(unplaced, "Components are unplaced, and are not drawn");
  warn(
    unsized,
    "Components whose macro is in no LEF file are drawn as squares of their library area",
    "Run read_lef before read_def.",
  );
  const sites = [...def.rowSites].filter((site) => !technology.sites.has(site));
  if (sites.length > 0 && technology.macros.size > 0)
    monitor.note({ message: `Rows use sites that no LEF file defines: ${sites.slice(0, 5).join(", ")}.`, location });

  const ports = new Map<number, Point>();
  const portOfName = new Map(netlist.pinsOf(TOP).map((pin) => [netlist.pinName(pin), pin]));
  for (const { name, position } of def.pins) {
    const pin = portOfName.get(name);
    if (position && pin !== undefined) ports.set(pin, position);
  }
  const cells = { x, y, width, height, ports };
  return {
    def,
    technology,
    instanceOf,
    macros,
    placement: { unit: "um", outline: dieOutline(def, cells, [...ports.values()]), ...cells },
  };
}
