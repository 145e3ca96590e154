import { RcNetwork } from "../../formats/spef/rc-network.ts";
import type { Monitor } from "../../support/monitor.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { instanceCentre, type Placement, type Point } from "../placement.ts";
import { RcParasitics } from "./rc-parasitics.ts";

/** Per micrometre. */
export interface WireRc {
  readonly resistance: number;
  readonly capacitance: number;
}

interface PlacedPin extends Point {
  readonly pin: number;
}

/** Above this many pins the shortest tree, whose cost is quadratic, is found only within groups of neighbours. */
const GROUP_PINS = 64;

/**
 * Wires each net as the shortest rectilinear spanning tree of its placed pins, each at the centre of its cell.
 * `rcOf` is asked with the net's driver.
 */
export function estimateParasitics(
  netlist: Netlist,
  placement: Placement,
  rcOf: (driver: number) => WireRc,
  monitor: Monitor,
): RcParasitics {
  const parasitics = new RcParasitics(netlist, "wires estimated from the placement", netlist.pinCount);
  const network = new RcNetwork();
  for (let net = 0; net < netlist.netCount; net++) {
    if ((net & 1023) === 0) {
      monitor.poll();
      monitor.progress("Estimating wires", net / netlist.netCount);
    }
    if (netlist.netRoot[net] !== net || netlist.netConstant[net] !== NONE) continue;
    const pins = netlist.pinsOnWire(net).flatMap((pin): PlacedPin[] => {
      const instance = netlist.pinInstance[pin];
      const point = instance === TOP ? placement.ports.get(pin) : instanceCentre(placement, instance);
      return point ? [{ pin, x: point.x, y: point.y }] : [];
    });
    if (pins.length < 2) continue;
    const isDriver = ({ pin }: PlacedPin): boolean =>
      netlist.portOf(pin).direction === (netlist.pinInstance[pin] === TOP ? "input" : "output");
    const root = Math.max(0, pins.findIndex(isDriver));
    const rc = rcOf(pins[root].pin);
    network.clear();
    span(
      pins,
      pins.map(() => network.addNode()),
      (from, to, length) => {
        network.addResistor(from, to, length * rc.resistance);
        network.capacitance[from] += (length * rc.capacitance) / 2;
        network.capacitance[to] += (length * rc.capacitance) / 2;
      },
    );
    const first = parasitics.trees.count;
    network.writeTree(root, parasitics.trees);
    pins.forEach(({ pin }, node) => void (parasitics.pinNode[pin] = first + network.place[node]));
    parasitics.assign(net, first, pins.length);
  }
  return parasitics;
}

type Join = (from: number, to: number, length: number) => void;

function distance(a: Point, b: Point): number {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}

/** Prim's algorithm. A large net is halved along its longer side, and the halves are joined near the cut. */
function span(points: readonly Point[], members: number[], join: Join): void {
  if (members.length > GROUP_PINS) {
    const extent = (axis: "x" | "y"): number =>
      members.reduce((most, at) => Math.max(most, points[at][axis]), -Infinity) -
      members.reduce((least, at) => Math.min(least, points[at][axis]), Infinity);
    const axis = extent("x") >= extent("y") ? "x" : "y";
    members.sort((a, b) => points[a][axis] - points[b][axis] || a - b);
    const [low, high] = [members.slice(0, members.length >> 1), members.slice(members.length >> 1)];
    const away = (at: number): number => distance(points[at], points[high[0]]);
    const nearest = low.reduce((best, at) => (away(at) < away(best) ? at : best));
    join(nearest, high[0], away(nearest));
    span(points, low, join);
    span(points, high, join);
    return;
  }
  const outside = members
    .slice(1)
    .map((node) => ({ node, from: members[0], length: distance(points[node], points[members[0]]) }));
  while (outside.length > 0) {
    const next = outside.reduce((best, each) => (each.length < best.length ? each : best));
    outside.splice(outside.indexOf(next), 1);
    join(next.from, next.node, next.length);
    for (const each of outside) {
      const length = distance(points[each.node], points[next.node]);
      if (length < each.length) [each.from, each.length] = [next.node, length];
    }
  }
}
