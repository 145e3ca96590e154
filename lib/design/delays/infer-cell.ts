import { EDGES, type Edge, opposite, RISE } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Arc, ArcRole, Cell, Check, CheckRole, Direction, Port } from "../library/library.ts";
import { findPort } from "../library/ports.ts";
import { Table } from "../library/table.ts";
import { type Parameters, senseOf, untimedPaths } from "./primitive-facts.ts";

/** An entry of an SDF file without its figures. Ports are indices. */
export type Entry =
  | {
      readonly kind: "path";
      readonly from: number;
      readonly fromEdge: Edge | undefined;
      readonly to: number;
      /** The output edges for which it gives a delay. */
      readonly toEdges: readonly Edge[];
    }
  | {
      readonly kind: CheckRole;
      readonly data: number;
      readonly dataEdge: Edge | undefined;
      readonly reference: number;
      readonly referenceEdge: Edge | undefined;
    };

type CheckEntry = Exclude<Entry, { kind: "path" }>;

/** What the whole file shows of one type of cell. */
export interface TypeEvidence {
  /** Ports that drive a wire or end a path, and ports that load a wire, start a path or are checked. */
  readonly outputs: Set<number>;
  readonly inputs: Set<number>;
  /** Ports that some check refers to, and on which edge. */
  readonly clocks: Map<number, Edge>;
}

export interface InstanceEvidence {
  readonly entries: readonly Entry[];
  readonly parameters: Parameters;
  isConnected(port: number): boolean;
}

const CLOCK_NAME = /^[RW]?(CL?K|CP|CLOCK)_?[ABN]?$/i;
const RESET_NAME = /^(CLEAR|PRESET|CLR|PRE|(RE)?SET|RST|[RSC]D?[NB])(_?[BN])?$/i;
const LATCH_TYPE = /LAT(CH)?|(^|_)[DT]L|^LD/i;
const NO_DELAY = Table.scalar(0);

/** Recovery is the setup check of an asynchronous pin, and some files write it as one. */
export function sameCheck(entry: CheckRole, own: CheckRole): boolean {
  const family = (role: CheckRole): string =>
    role
      .replace(/^non_sequential_/, "")
      .replace("recovery", "setup")
      .replace("removal", "hold");
  return family(entry) === family(own);
}

/**
 * The cell that has exactly the arcs and checks of an instance's SDF entries. `base` gives the ports, in
 * their order. If it is a model with arcs of its own, those that the file confirms are kept as they are.
 */
export function inferCell(base: Cell, type: TypeEvidence, instance: InstanceEvidence): Cell {
  const checkEntries = instance.entries.filter((entry): entry is CheckEntry => entry.kind !== "path");
  const checks = checksOf(base, checkEntries);
  const arcs: Arc[] = [];
  let group = base.arcs.reduce((last, arc) => Math.max(last, arc.group + 1), 0);

  const pairs = new Map<number, Extract<Entry, { kind: "path" }>[]>();
  for (const entry of instance.entries) {
    if (entry.kind !== "path") continue;
    const key = entry.from * base.ports.length + entry.to;
    appendTo(pairs, key, entry);
  }
  const clockEdge = (port: number): Edge | undefined =>
    checkEntries.find((entry) => entry.reference === port && entry.data !== port)?.referenceEdge ??
    type.clocks.get(port) ??
    (CLOCK_NAME.test(base.ports[port].name) && base.ports.some(({ name }) => /^(Q|DO|RDATA)/i.test(name))
      ? RISE
      : undefined);
  const isChecked = (port: number, ...roles: CheckRole[]): boolean =>
    checks.some((check) => check.data === port && roles.includes(check.role));
  const isLatch =
    LATCH_TYPE.test(base.name) && [...pairs.values()].some(([{ from }]) => isChecked(from, "setup", "hold"));
  const isClocked = (output: number): boolean =>
    [...pairs.values()].some(([{ from, to }]) => to === output && clockEdge(from) !== undefined);

  for (const entries of pairs.values()) {
    const [{ from, to }] = entries;
    const known = base.arcs.filter((arc) => arc.from === from && arc.to === to);
    if (known.length > 0) {
      arcs.push(...known);
      continue;
    }
    const active = clockEdge(from);
    const isReset = isChecked(from, "recovery", "removal") || (RESET_NAME.test(base.ports[from].name) && isClocked(to));
    let role: ArcRole = isReset ? "preset_clear" : "combinational";
    if (active !== undefined && !isReset) role = isLatch ? "latch_enable" : "register";
    else if (isLatch && !isReset && isChecked(from, "setup", "hold")) role = "latch_data";
    const sense =
      role === "combinational"
        ? senseOf(base.name, base.ports[from].name, base.ports[to].name, instance.parameters)
        : "either";
    for (const fromEdge of EDGES) {
      for (const toEdge of EDGES) {
        const isWritten = entries.some((entry) => {
          // A latch's checks refer to its closing edge.
          const implied = active === undefined || isReset ? fromEdge : isLatch ? opposite(active) : active;
          return (
            (entry.fromEdge ?? implied) === fromEdge && (entry.toEdges.includes(toEdge) || entry.toEdges.length === 0)
          );
        });
        if (isWritten && (sense === "either" || (sense === "positive") === (fromEdge === toEdge))) {
          arcs.push({ from, fromEdge, to, toEdge, role, group });
        }
      }
    }
    group++;
  }

  const written = arcs.length;
  for (const [fromName, toName] of base.kind === "black_box" ? untimedPaths(base.name, instance.parameters) : []) {
    const [from, to] = [findPort(base, fromName), findPort(base, toName)];
    if (from < 0 || to < 0 || !instance.isConnected(from) || !instance.isConnected(to)) continue;
    if (pairs.has(from * base.ports.length + to)) continue;
    const isEnable = /^(T|OEN|OUTPUT_ENABLE)$/.test(fromName);
    for (const fromEdge of EDGES) {
      for (const toEdge of isEnable ? EDGES : [fromEdge]) {
        arcs.push({ from, fromEdge, to, toEdge, role: "combinational", group, delay: NO_DELAY, slew: NO_DELAY });
      }
    }
    group++;
  }

  const isBare = arcs.length + checks.length === 0;
  return {
    ...base,
    kind: isBare && type.clocks.size === 0 && !instance.entries.length ? base.kind : "leaf",
    ports: base.ports.map((port, index): Port => {
      const isClock =
        checks.some((check) => check.reference === index) ||
        arcs.some((arc) => arc.from === index && arc.role === "register");
      return { ...port, direction: directionOf(base, index, arcs, type), isClock: isClock || port.isClock };
    }),
    arcs,
    checks,
    estimate: arcs.length > written ? "I/O and clock buffers that the SDF lacks taken as zero" : undefined,
  };
}

function directionOf(base: Cell, port: number, arcs: readonly Arc[], type: TypeEvidence): Direction {
  const declared = base.ports[port].direction;
  if (declared !== "inout" || base.kind === "leaf") return declared;
  let [isOutput, isInput] = [arcs.some((arc) => arc.to === port), arcs.some((arc) => arc.from === port)];
  if (!isOutput && !isInput) [isOutput, isInput] = [type.outputs.has(port), type.inputs.has(port)];
  return isOutput ? (isInput ? "inout" : "output") : "input";
}

function checksOf(base: Cell, entries: readonly CheckEntry[]): Check[] {
  // No vendor writes pulse widths for an FPGA, so a model's stay.
  const checks = new Set(base.checks.filter((check) => check.role === "pulse_width"));
  const made = new Set<string>();
  for (const { kind: role, data, dataEdge, reference, referenceEdge } of entries) {
    const known = base.checks.filter(
      (check) => check.data === data && check.reference === reference && sameCheck(role, check.role),
    );
    for (const check of known) checks.add(check);
    if (known.length > 0) continue;
    for (const edge of dataEdge === undefined ? EDGES : [dataEdge]) {
      // With no edge, the standard applies a check to both edges of its reference.
      const referenceEdges = data === reference ? [edge] : referenceEdge === undefined ? EDGES : [referenceEdge];
      for (const active of referenceEdges) {
        const key = `${role} ${data} ${edge} ${reference} ${active}`;
        if (!made.has(key)) checks.add({ role, data, dataEdge: edge, reference, referenceEdge: active });
        made.add(key);
      }
    }
  }
  return [...checks];
}
