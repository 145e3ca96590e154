import type { Cell, Logic } from "../../design/library/library.ts";
import { Decisions } from "./decisions.ts";

/** A function with, for each variable that it reads, the condition under which that variable's changes pass. */
export interface Transfer {
  readonly node: number;
  readonly variables: readonly number[];
  readonly differences: readonly number[];
}

export interface OutputBehaviour {
  readonly port: number;
  /** Absent where the library does not say what the output does, as for a memory. */
  readonly transfer?: Transfer;
  /** The node that is true while the output floats. */
  readonly floats?: number;
}

export interface StateBehaviour {
  readonly variable: number;
  readonly isLatch: boolean;
  readonly data?: Transfer;
  readonly clock?: Transfer;
  /** The outputs that show the state, as it is or inverted. */
  readonly shownAt: readonly { readonly port: number; readonly isInverted: boolean }[];
}

/** How activity passes through a cell. Its variables are its ports, then its stored states, then one unknown. */
export interface CellBehaviour {
  readonly decisions: Decisions;
  readonly portCount: number;
  readonly outputs: readonly OutputBehaviour[];
  readonly states: readonly StateBehaviour[];
  /** The ports that outputs follow at once. */
  readonly inputs: readonly number[];
  readonly clockPorts: readonly number[];
}

const port = (index: number): Logic => ({ op: "port", port: index });

/** For the conditions of a cell, with variables numbered as in its behaviour. */
export function decisionsFor({ ports, storage }: Cell): Decisions {
  return new Decisions((name) => {
    const at = storage.findIndex(({ state, invertedState }) => name === state || name === invertedState);
    const variable = port(ports.length + (at < 0 ? storage.length : at));
    return at >= 0 && storage[at].state !== name ? { op: "not", operand: variable } : variable;
  });
}

/** A clock gate passes its clock while it is enabled, however its latch is described. */
function gatedClock({ ports }: Cell): { readonly logic: Logic; readonly clock: number } | undefined {
  const having = (...roles: string[]): number[] =>
    ports.flatMap(({ gatingRole }, at) => (gatingRole && roles.includes(gatingRole) ? [at] : []));
  const [[clock], enables] = [having("clock"), having("enable", "test").map(port)];
  if (clock === undefined || enables.length === 0) return undefined;
  const isEnabled = enables.reduce((left, right): Logic => ({ op: "or", left, right }));
  return { logic: { op: "and", left: port(clock), right: isEnabled }, clock };
}

export function behaviourOf(cell: Cell): CellBehaviour {
  const { ports, storage, arcs, checks } = cell;
  const decisions = decisionsFor(cell);
  const transferOf = (logic: Logic, only?: number): Transfer => {
    const node = decisions.of(logic);
    const variables = only === undefined ? decisions.support(node) : [only];
    return { node, variables, differences: variables.map((variable) => decisions.difference(node, variable)) };
  };
  const gate = gatedClock(cell);
  const driven = new Set(arcs.map(({ to }) => to));
  const inputs = new Set<number>();
  const outputs = ports.flatMap((each, at): OutputBehaviour[] => {
    if (each.direction === "input" || (each.direction === "inout" && !driven.has(at))) return [];
    const transfer =
      gate && each.gatingRole === "output"
        ? transferOf(gate.logic, gate.clock)
        : each.function && transferOf(each.function);
    const isKnown = transfer && !transfer.variables.includes(ports.length + storage.length);
    const floats = each.threeState && decisions.of(each.threeState);
    for (const node of [transfer?.node, floats])
      for (const variable of node === undefined ? [] : decisions.support(node)) inputs.add(variable);
    return [{ port: at, transfer: isKnown ? transfer : undefined, floats }];
  });
  const states = storage.map(({ kind, data, clock }, at): StateBehaviour => {
    const variable = ports.length + at;
    const shown = outputs.filter(
      ({ transfer }) => transfer && decisions.support(transfer.node).join() === `${variable}`,
    );
    const plain = decisions.of(port(variable));
    return {
      variable,
      isLatch: kind === "latch",
      data: data && transferOf(data),
      clock: clock && transferOf(clock),
      shownAt: shown.map((output) => ({ port: output.port, isInverted: output.transfer?.node !== plain })),
    };
  });
  const clockPorts = new Set([
    ...arcs.filter(({ role }) => role === "register" || role === "latch_enable").map(({ from }) => from),
    ...checks.filter(({ role }) => role === "setup").map(({ reference }) => reference),
  ]);
  return {
    decisions,
    portCount: ports.length,
    outputs,
    states,
    inputs: [...inputs].filter((variable) => variable < ports.length),
    clockPorts: [...clockPorts],
  };
}
