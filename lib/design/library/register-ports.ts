import type { Edge } from "../../support/edges.ts";
import type { Cell, Logic } from "./library.ts";

/** A register's ports by what they do, as indices. */
export interface RegisterPorts {
  readonly isLatch: boolean;
  /** With the edge that makes it launch, or open. */
  readonly clocks: readonly { readonly port: number; readonly edge: Edge }[];
  readonly data: readonly number[];
  readonly asynchronous: readonly number[];
  readonly outputs: readonly number[];
}

function portsIn(logic: Logic | undefined): number[] {
  if (!logic || logic.op === "state" || logic.op === "constant") return [];
  if (logic.op === "port") return [logic.port];
  return logic.op === "not" ? portsIn(logic.operand) : [...portsIn(logic.left), ...portsIn(logic.right)];
}

function classify({ arcs, checks, storage }: Cell): RegisterPorts | undefined {
  const launches = arcs.filter(({ role }) => role === "register" || role === "latch_enable");
  if (launches.length === 0) return undefined;
  const isLatch = launches.every(({ role }) => role === "latch_enable");
  const setups = checks.filter(({ role }) => role === "setup");
  const clocks = [
    ...launches.map(({ from, fromEdge }) => ({ port: from, edge: fromEdge })),
    ...(isLatch ? [] : setups.map(({ reference, referenceEdge }) => ({ port: reference, edge: referenceEdge }))),
  ];
  const once = (ports: number[]): number[] => [...new Set(ports)];
  return {
    isLatch,
    clocks: [...new Map(clocks.map((clock) => [clock.port * 2 + clock.edge, clock])).values()],
    data: once([...storage.flatMap(({ data }) => portsIn(data)), ...setups.map(({ data }) => data)]),
    asynchronous: once([
      ...storage.flatMap(({ clear, preset }) => [...portsIn(clear), ...portsIn(preset)]),
      ...arcs.filter(({ role }) => role === "preset_clear").map(({ from }) => from),
      ...checks.filter(({ role }) => role === "recovery").map(({ data }) => data),
    ]),
    outputs: once(launches.map(({ to }) => to)),
  };
}

const known = new WeakMap<Cell, RegisterPorts | undefined>();

/** Undefined for a cell that launches no data on a clock. */
export function registerPorts(cell: Cell): RegisterPorts | undefined {
  if (!known.has(cell)) known.set(cell, classify(cell));
  return known.get(cell);
}
