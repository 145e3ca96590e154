import { type Origin, type Quad, scopeKey } from "../../../constraints/model.ts";
import { NONE, TOP } from "../../../design/netlist/netlist.ts";
import { opposite, type Side } from "../../../support/edges.ts";
import type { Clock, ClockEvent, PathPoint, TimingPath } from "../../../timing/types.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { lineage } from "../clock-relations.ts";
import { constantSource, type Statement } from "../untimed.ts";
import { ns } from "../wording.ts";

/** Collects each constraint once, with every part that it plays. */
class Roles {
  readonly byOrigin = new Map<Origin, Set<string>>();

  add(origin: Origin | undefined, role: string): void {
    if (origin) this.byOrigin.set(origin, (this.byOrigin.get(origin) ?? new Set<string>()).add(role));
  }
}

function slotOf<Value>(
  quad: Quad<Value> | undefined,
  side: Side,
  { edge }: Pick<PathPoint, "edge">,
): Quad<Value>[number] {
  return quad?.[side * 2 + edge];
}

function describeClock({ name, period, master }: Clock): string {
  return `defines ${name}, period ${ns(period)}${master ? `, from ${master.name}` : ""}`;
}

function addDerates(
  { netlist, constraints }: SceneDesign,
  roles: Roles,
  points: readonly PathPoint[],
  side: Side,
  kind: "clock" | "data",
): void {
  for (const point of points) {
    if (point.derate === 1 || point.via === "start" || point.delay === 0) continue;
    const owners: number[] = [];
    for (let at = netlist.pinInstance[point.pin]; at !== TOP; at = netlist.instanceParent[at]) owners.push(at);
    const net = netlist.pinNet[point.pin] === NONE ? NONE : netlist.netRoot[netlist.pinNet[point.pin]];
    const found = [...constraints.derates.values()].flatMap((derate) => {
      const setting = slotOf(derate.factors[point.via === "wire" ? "net_delay" : "cell_delay"]?.[kind], side, point);
      const { instance, cell } = derate;
      const applies =
        (instance === undefined || owners.includes(instance)) &&
        (cell === undefined || cell.name === netlist.cellOf(netlist.pinInstance[point.pin]).name) &&
        (derate.net === undefined || netlist.netRoot[derate.net] === net);
      return setting && applies ? { setting, isIncrement: derate.isIncrement } : [];
    });
    const base = found.reduce(
      (rest, { setting, isIncrement }) => rest - (isIncrement ? setting.value : 0),
      point.derate,
    );
    for (const { setting, isIncrement } of found) {
      const role = `scales ${kind} delays by ${Number(point.derate.toFixed(4))}`;
      if (isIncrement || Math.abs(setting.value - base) < 1e-5) roles.add(setting.origin, role);
    }
  }
}

/** What acts on the delays along some pins: loads, annotations, ideal networks, derates and constants beside them. */
function addDelayConstraints(
  scene: SceneDesign,
  roles: Roles,
  points: readonly PathPoint[],
  side: Side,
  kind: "clock" | "data",
): void {
  const { netlist, constraints, timing } = scene;
  points.forEach((point, index) => {
    const { pin, via } = point;
    const name = (): string => netlist.pinName(pin);
    const net = netlist.pinNet[pin] === NONE ? NONE : netlist.netRoot[netlist.pinNet[pin]];
    if (points[index + 1]?.via === "wire") {
      roles.add(constraints.netLoads.get(net)?.[side]?.origin, `loads ${name()}`);
      roles.add(constraints.netResistances.get(net)?.[side]?.origin, `gives the wire of ${name()} its resistance`);
      for (const port of timing.fanout(pin).filter(({ to }) => isPort(netlist, to))) {
        const load = constraints.portLoads.get(port.to);
        const settings = [slotOf(load?.pin, side, point), slotOf(load?.wire, side, point), load?.fanout?.[side]];
        for (const setting of settings) roles.add(setting?.origin, `loads ${netlist.pinName(port.to)}`);
      }
    }
    const drive = index === 0 ? constraints.portDrives.get(pin) : undefined;
    for (const quad of drive ? [drive.slew, drive.resistance, drive.cell] : [])
      roles.add(slotOf<unknown>(quad, side, point)?.origin, `drives ${name()}`);
    if (constraints.idealNetworks.has(pin))
      roles.add(constraints.idealNetworks.get(pin)?.origin, `makes the network from ${name()} ideal`);
    roles.add(slotOf(constraints.idealLatencies.get(pin), side, point)?.origin, "gives an ideal network its latency");
    roles.add(
      slotOf(constraints.idealSlews.get(pin) ?? constraints.assignedSlews.get(pin), side, point)?.origin,
      "sets a slew",
    );
    for (const { from, to, delays } of constraints.assignedDelays.values()) {
      if (to === pin && from === points[index - 1]?.pin)
        roles.add(slotOf(delays, side, point)?.origin, `sets the delay to ${name()}`);
    }
    for (const sense of kind === "clock" ? constraints.clockSenses.values() : []) {
      if (sense.pin === pin) roles.add(sense.origin, `chooses the clock's sense at ${name()}`);
    }
    if (via !== "cell" || constraints.caseValues.size + constraints.logicValues.size === 0) return;
    for (const other of netlist.pinsOf(netlist.pinInstance[pin])) {
      const constant = timing.constantAt(other);
      if (constant)
        roles.add(constantSource(scene, other).origin, `holds ${netlist.pinName(other)} at ${constant.value}`);
    }
  });
  addDerates(scene, roles, points, side, kind);
}

function addClock(scene: SceneDesign, roles: Roles, event: ClockEvent, side: Side): void {
  const { constraints } = scene;
  const { clock, isPropagated } = event;
  for (const each of lineage(clock)) roles.add(each.definition.origin, describeClock(each));
  for (const origin of event.origins) roles.add(origin, `gives ${clock.name} latency`);
  const points = event.points();
  if (isPropagated) {
    const scopes = [{ clock: clock.name }, ...points.map(({ pin }) => ({ pin }))];
    for (const scope of scopes)
      roles.add(
        constraints.propagated.get(scopeKey(scope))?.value,
        `gives ${clock.name} the real delays of its network`,
      );
  } else if (event.pin !== NONE) {
    const slew = slotOf(constraints.clockSlews.get(clock.name), side, { edge: event.pinEdge });
    roles.add(slew?.origin, `gives ${clock.name} its slew`);
  }
  addDelayConstraints(scene, roles, points, side, "clock");
}

const MARGIN_ROLES: Partial<Record<TimingPath["kind"], string>> = {
  output: "gives the output delay",
  gating: "gives the gating margin",
  data: "makes the check",
};

/** Each constraint that went into the path's figures, other than its exceptions. */
export function constraintsOn(scene: SceneDesign, path: TimingPath): Statement[] {
  const { constraints } = scene;
  const { launch, capture, side } = path;
  const roles = new Roles();
  if (launch) addClock(scene, roles, launch, side);
  if (capture) addClock(scene, roles, capture, opposite(side));
  roles.add(path.inputDelay?.origin, `gives the input delay, ${ns(path.inputDelay?.value ?? 0)}`);
  roles.add(path.uncertaintyOrigin, `takes ${ns(path.uncertainty)} of uncertainty`);
  roles.add(path.marginOrigin, MARGIN_ROLES[path.kind] ?? "gives the check's margin");
  roles.add(path.borrowing?.limitOrigin, "limits the time that the latch may borrow");
  addDelayConstraints(scene, roles, path.points(), side, "data");
  for (const { factors, instance, cell } of path.check ? constraints.derates.values() : []) {
    const owner = scene.netlist.pinInstance[path.endpoint];
    if ((instance ?? owner) !== owner || (cell && cell.name !== scene.netlist.cellOf(owner).name)) continue;
    roles.add(slotOf(factors.cell_check?.data, side, { edge: path.endEdge })?.origin, "scales the library's check");
  }
  roles.add(constraints.wireLoads.get(TOP)?.[side]?.origin, "estimates the wires");
  return [...roles.byOrigin].map(([origin, parts]) => ({
    origin,
    text: [...parts].slice(0, 4).join("; "),
  }));
}
