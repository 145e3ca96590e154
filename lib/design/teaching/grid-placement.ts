import { InputError, type SourceLocation } from "../../support/errors.ts";
import { appendTo } from "../../support/multimap.ts";
import { didYouMean } from "../../support/suggest.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { boundingBox, type Landmark, type Placement, type Point } from "../placement.ts";

const EMPTY = ".";
/** In micrometres, as are the sizes below. */
const SITE = { width: 10, height: 7 };
const CELL_INSET = 1;
const BLOCK_INSET = 0.3;
const BORDER = 2;

function leavesByName(netlist: Netlist): Map<string, number> {
  const leaves = new Map<string, number>();
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    if (netlist.instanceCell[instance] !== NONE && netlist.cellOf(instance).kind !== "module")
      leaves.set(netlist.instanceName(instance), instance);
  }
  return leaves;
}

/** The instance of a module, directly under the top, that holds a cell. */
export function blockOf(netlist: Netlist, leaf: number): string | undefined {
  let instance = leaf;
  while (instance !== TOP && netlist.instanceParent[instance] !== TOP) instance = netlist.instanceParent[instance];
  return instance === leaf ? undefined : netlist.instanceName(instance);
}

function blockOutlines(netlist: Netlist, sites: ReadonlyMap<number, Point>): Landmark[] {
  const corners = new Map<string, Point[]>();
  for (const [instance, { x, y }] of sites) {
    const block = blockOf(netlist, instance);
    if (block === undefined) continue;
    appendTo(corners, block, { x: x + BLOCK_INSET, y: y + BLOCK_INSET });
    appendTo(corners, block, { x: x + SITE.width - BLOCK_INSET, y: y + SITE.height - BLOCK_INSET });
  }
  return [...corners].map(([block, points]) => ({ kind: `block ${block}`, box: boundingBox(points) }));
}

/** Puts cells where a text has their names: a line is a row of the die, and a dot an empty place. */
export function gridPlacement(netlist: Netlist, text: string, origin: SourceLocation): Placement {
  const rows = text
    .split("\n")
    .map((line, index) => ({ names: line.replace(/#.*/, "").match(/\S+/g) ?? [], line: (origin.line ?? 1) + index }))
    .filter(({ names }) => names.length > 0);
  const leaves = leavesByName(netlist);
  const sites = new Map<number, Point>();
  for (const [row, { names, line }] of rows.entries()) {
    const location = { ...origin, line, column: undefined };
    for (const [column, name] of names.entries()) {
      if (name === EMPTY) continue;
      const instance = leaves.get(name);
      if (instance === undefined)
        throw new InputError(`There is no leaf cell "${name}"`, { location, fix: didYouMean(name, leaves.keys()) });
      if (sites.has(instance)) throw new InputError(`${name} has two places`, { location });
      sites.set(instance, { x: BORDER + column * SITE.width, y: BORDER + (rows.length - 1 - row) * SITE.height });
    }
  }
  if (sites.size === 0) throw new InputError("No cell is named", { fix: "Write the names in rows, as on the die." });
  const column = (valueAt: (site: Point) => number): Float32Array => {
    const values = new Float32Array(netlist.instanceCount).fill(Number.NaN);
    for (const [instance, site] of sites) values[instance] = valueAt(site);
    return values;
  };
  const widest = Math.max(...rows.map(({ names }) => names.length));
  return {
    unit: "um",
    outline: [
      { x: 0, y: 0 },
      { x: 2 * BORDER + widest * SITE.width, y: 2 * BORDER + rows.length * SITE.height },
    ],
    x: column(({ x }) => x + CELL_INSET),
    y: column(({ y }) => y + CELL_INSET),
    width: column(() => SITE.width - 2 * CELL_INSET),
    height: column(() => SITE.height - 2 * CELL_INSET),
    ports: new Map(),
    landmarks: blockOutlines(netlist, sites),
  };
}
