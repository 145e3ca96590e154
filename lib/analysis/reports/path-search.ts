import type { PathSpecification } from "../../constraints/model.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Side } from "../../support/edges.ts";
import type { PathQuery, TimingPath } from "../../timing/types.ts";
import { bySlack } from "./path-facts.ts";
import type { SceneDesign } from "./scene.ts";

export interface FoundPath {
  readonly scene: SceneDesign;
  readonly path: TimingPath;
}

export interface PathSearch extends Omit<PathQuery, "side"> {
  readonly sides: readonly Side[];
  /** One list, worst first. By default each side's paths come group by group. */
  readonly sortsBySlack?: boolean;
}

const FIXED_GROUPS = ["asynchronous", "gated clock", "path delay", "unconstrained"];

export function worstFirst(a: FoundPath, b: FoundPath): number {
  return bySlack(a.path, b.path);
}

/** The user's groups, then the fixed ones, then the clocks', each by name. */
function groupRank({ path }: FoundPath): number {
  if (path.group === path.capture?.clock.name) return FIXED_GROUPS.length;
  return FIXED_GROUPS.indexOf(path.group);
}

/** Applies the search's limits again to the paths of several scenes together. */
function keepWorst(found: readonly FoundPath[], search: PathSearch): FoundPath[] {
  const { groupCount = 1, endpointCount = 1, totalCount } = search;
  const counts = new Map<string, number>();
  const take = (key: string, limit: number): boolean => {
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return (counts.get(key) ?? 0) <= limit;
  };
  return found
    .toSorted(worstFirst)
    .filter(({ path }) => take(`${path.endpoint} ${path.group}`, endpointCount) && take(` ${path.group}`, groupCount))
    .slice(0, totalCount);
}

function byGroup(found: readonly FoundPath[]): FoundPath[] {
  const groups = new Map<string, FoundPath[]>();
  for (const each of found) {
    const group = groups.get(each.path.group);
    if (group) group.push(each);
    else groups.set(each.path.group, [each]);
  }
  return [...groups.values()]
    .sort(([a], [b]) => groupRank(a) - groupRank(b) || (a.path.group < b.path.group ? -1 : 1))
    .flat();
}

/** The worst paths over all of the scenes. */
export function searchPaths(scenes: readonly SceneDesign[], search: PathSearch): FoundPath[] {
  const { sides, sortsBySlack, ...query } = search;
  const found = sides.flatMap((side) => {
    const all = scenes.flatMap((scene) => scene.timing.findPaths({ ...query, side }).map((path) => ({ scene, path })));
    return byGroup(scenes.length > 1 ? keepWorst(all, search) : all);
  });
  return sortsBySlack ? found.sort(worstFirst) : found;
}

export function specificationOf({ from, throughs = [], to, endEdge }: Partial<PathSpecification>): PathSpecification {
  return { from, throughs, to, endEdge };
}

/** The pins of module instances that a wire crosses: out of the driver's modules, then into the load's. */
export function crossedModulePins(netlist: Netlist, driver: number, load: number): number[] {
  const modulesOf = (pin: number): number[] => {
    const modules: number[] = [];
    const leaf = netlist.pinInstance[pin];
    for (let at = leaf === TOP ? TOP : netlist.instanceParent[leaf]; at !== TOP; at = netlist.instanceParent[at]) {
      modules.push(at);
    }
    return modules;
  };
  const [above, below] = [modulesOf(driver), modulesOf(load)];
  const root = netlist.netRoot[netlist.pinNet[driver]];
  const crossings = (modules: readonly number[], others: readonly number[], inner: number): number[] =>
    modules
      .filter((module) => !others.includes(module))
      .flatMap((module) => {
        const pins = netlist.pinsOf(module);
        const onWire = pins.filter(
          (pin) => netlist.pinNet[pin] !== NONE && netlist.netRoot[netlist.pinNet[pin]] === root,
        );
        return onWire.find((pin) => onWire.length === 1 || netlist.pinsAcross(pin).inside.includes(inner)) ?? [];
      });
  return [...crossings(above, below, driver), ...crossings(below, above, load).reverse()];
}
