import { type GatingCheck, type Scope, scopeKey, scopesAround } from "../../constraints/model.ts";
import type { Logic } from "../../design/library/library.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import { appendTo } from "../../support/multimap.ts";
import { driverNode } from "../graph/graph.ts";
import { mentions, UNKNOWN, valueUnder } from "../graph/logic.ts";
import type { SideContext } from "../side-context.ts";

/** A gate whose enable must be steady while `clockPin` is at `activeLevel`. */
export interface Gate {
  readonly clockPin: number;
  readonly activeLevel: 0 | 1;
  /** OpenSTA infers no check at a gate whose output defines a clock. */
  readonly definesClock: boolean;
}

/** By enable pin, the plain gates that let a clock through to registers. Integrated gates have library checks instead. */
export function findGates(context: SideContext): Map<number, Gate[]> {
  const { live, network, constraints, rules } = context;
  const { netlist, driverPin } = live.graph;
  const gates = new Map<number, Gate[]>();
  if (!rules.gatingChecks) return gates;
  const isDisabled = (scope: Scope): boolean => constraints.disabledGatingChecks.has(scopeKey(scope));
  for (const driver of driversOfRegisterClocks(context)) {
    const output = driverPin[driver];
    const inputs = [...(live.arcsInto(output)?.inputs ?? [])];
    const instance = netlist.pinInstance[output];
    if (inputs.length < 2 || scopesAround(netlist, instance).some(isDisabled) || netlist.cellOf(instance).isClockGate)
      continue;
    const definesClock = (network.marks.byNode.get(driverNode(output))?.sources.length ?? 0) > 0;
    const first = netlist.instanceFirstPin[instance];
    const logic = netlist.portOf(output).function;
    const clocked = inputs.filter((port) => network.firstAt(first + port) !== NONE);
    for (const clockPort of clocked) {
      const clockPin = first + clockPort;
      const inferred = logic && activeLevelOf(logic, clockPort, netlist.cellOf(instance).ports.length);
      for (const port of inputs) {
        if (clocked.includes(port) || isDisabled({ pin: first + port }) || isDisabled({ pin: clockPin })) continue;
        const given = gatingSettings(context, first + port, clockPin).find(
          ({ activeLevel }) => activeLevel !== undefined,
        )?.activeLevel;
        const activeLevel = given ?? (logic && mentions(logic, port) ? inferred : undefined);
        if (activeLevel !== undefined) appendTo(gates, first + port, { clockPin, activeLevel, definesClock });
      }
    }
  }
  return gates;
}

/** The `set_clock_gating_check`s on a gate's pins and instance, then (given a clock) on that clock and the design. */
export function gatingSettings(
  { constraints, live }: SideContext,
  enable: number,
  clockPin: number,
  clock?: string,
): GatingCheck[] {
  if (constraints.gatingChecks.size === 0) return [];
  const { netlist } = live.graph;
  const [gate, ...modules] = scopesAround(netlist, netlist.pinInstance[enable]);
  const scopes: Scope[] = [{ pin: enable }, gate, { pin: clockPin }, ...modules];
  if (clock !== undefined) scopes.push({ clock }, {});
  return scopes.flatMap((scope) => constraints.gatingChecks.get(scopeKey(scope))?.value ?? []);
}

/** While the clock has its controlling value the enable cannot reach the output; the other level is the active one. */
function activeLevelOf(logic: Logic, clockPort: number, portCount: number): 0 | 1 | undefined {
  const controls = (level: number): boolean =>
    valueUnder(logic, new Array(portCount).fill(UNKNOWN).with(clockPort, level)) !== UNKNOWN;
  if (controls(0)) return 1;
  return controls(1) ? 0 : undefined;
}

/** The drivers in the clock network that lead to some register's clock pin. */
function driversOfRegisterClocks({ live, network }: SideContext): Int32Array {
  const { graph } = live;
  const { entries } = network;
  const seen = new Uint8Array(graph.driverCount);
  const drivers = new IntList();
  const addDriversOf = (load: number): void => {
    let wire = load;
    do {
      const driver = live.wireDriver[wire];
      if (driver !== NONE && !seen[driver] && network.firstAt(graph.driverPin[driver]) !== NONE) {
        seen[driver] = 1;
        drivers.push(driver);
      }
      wire = graph.nextWire[wire];
    } while (wire !== 0);
  };
  for (let entry = 0; entry < entries.count; entry++) {
    if (entries.node[entry] !== NONE && live.isClockPin(entries.pinOf(entry))) addDriversOf(entries.pinOf(entry));
  }
  for (let at = 0; at < drivers.length; at++) {
    const pin = graph.driverPin[drivers.values[at]];
    const first = graph.netlist.instanceFirstPin[graph.netlist.pinInstance[pin]];
    for (const port of live.arcsInto(pin)?.inputs ?? []) addDriversOf(first + port);
  }
  return drivers.view();
}
