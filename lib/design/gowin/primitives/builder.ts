import { EDGES, type Edge, FALL, opposite, RISE } from "../../../support/edges.ts";
import type { Arc, ArcRole, Cell, Check, CheckRole, Direction, Logic, Port, Storage } from "../../library/library.ts";
import { byPortName, NO_CAPACITANCE } from "../../library/ports.ts";
import { borrowedFigure, type DelayTables, gradeFactor } from "../device.ts";
import type { Figure } from "../device-data.ts";

export interface PortDeclaration {
  readonly name: string;
  readonly bus?: string;
  readonly direction: Direction;
}

/** A parameter's value, or undefined where the instance leaves the default. */
export type Parameters = (name: string) => string | bigint | undefined;

/** A cell, and its figures at `index * 2` (fast) and `index * 2 + 1` (slow). */
export interface PrimitiveModel {
  readonly cell: Cell;
  readonly arcDelays: readonly number[];
  readonly checkMargins: readonly number[];
}

/** Describes one kind of primitive to a builder. */
export interface Primitive {
  readonly group: string;
  readonly names: RegExp;
  describe(builder: PrimitiveBuilder): void;
}

export type Sense = "positive" | "negative" | "either";

/** Ports by name: a string is a port, or every bit of a bus. */
export type PortPattern = string | RegExp;

export const ZERO: Figure = [0, 0, 0, 0];

/** Arora V's tables hold the slow corner twice. The vendor's hold reports show 0.37 to 0.47 of it for registers. */
const ARORA_V_FAST_SHARE = 0.37;
const CHECK_KEY = /set|hold|_(rec|rem)$|clk_clk|lsr_lsr/;

export function combine(join: (...values: number[]) => number, ...figures: Figure[]): Figure {
  const at = (index: number): number => join(...figures.map((figure) => figure[index]));
  return [at(0), at(1), at(2), at(3)];
}

export const sum = (...figures: Figure[]): Figure => combine((...values) => values.reduce((a, b) => a + b), ...figures);
export const times = (figure: Figure, factor: number): Figure => combine((value) => value * factor, figure);

/** Collects the arcs of one primitive. A pattern that matches no port adds nothing, so variants can share a description. */
export class PrimitiveBuilder {
  readonly type: string;
  readonly tables: DelayTables;
  private readonly parameters: Parameters;
  private readonly ports: (PortDeclaration & Partial<Port>)[];
  private readonly arcs: Arc[] = [];
  private readonly checks: Check[] = [];
  private readonly arcDelays: number[] = [];
  private readonly checkMargins: number[] = [];
  private readonly storage: Storage[] = [];
  private readonly estimates = new Set<string>();
  private groups = 0;

  constructor(type: string, ports: readonly PortDeclaration[], parameters: Parameters, tables: DelayTables) {
    this.type = type;
    this.ports = ports.toSorted(byPortName);
    this.parameters = parameters;
    this.tables = tables;
  }

  number(name: string, fallback = 0): number {
    const value = Number(this.parameters(name) ?? fallback);
    return Number.isNaN(value) ? fallback : value;
  }

  /** In capitals. */
  text(name: string, fallback: string): string {
    return String(this.parameters(name) ?? fallback).toUpperCase();
  }

  /** Marks the cell's delays as not measured. */
  estimate(reason: string): void {
    this.estimates.add(reason);
  }

  figure(key: string): Figure {
    const figure = this.tables.figures[key];
    if (!figure) {
      this.estimate("I/O logic and PLLs estimated from GW2A's tables");
      return borrowedFigure(key);
    }
    if (this.tables.family !== "GW5A") return figure;
    // A margin shrinks only where that makes its check stricter.
    const fast = (slow: number): number => (CHECK_KEY.test(key) && slow > 0 ? slow : slow * ARORA_V_FAST_SHARE);
    return [fast(figure[2]), fast(figure[3]), figure[2], figure[3]];
  }

  /** A figure seen in the vendor's reports for the family's usual grade, scaled to this one. */
  observed(figure: Figure, reason: string): Figure {
    this.estimate(reason);
    return times(figure, gradeFactor(this.tables));
  }

  /** In order of bit. nextpnr spells the bit `DI[3]` as `DI3`. */
  find(pattern: PortPattern): number[] {
    const expression = typeof pattern === "string" ? new RegExp(`^${pattern}(\\[\\d+\\]|(?<!\\d)\\d+)?$`) : pattern;
    const bit = (port: number): number => Number(/(\d+)\]?$/.exec(this.ports[port].name)?.[1] ?? 0);
    return this.ports
      .flatMap(({ name }, port) => (expression.test(name) ? [port] : []))
      .sort((a, b) => bit(a) - bit(b));
  }

  has(pattern: PortPattern): boolean {
    return this.find(pattern).length > 0;
  }

  /** True while the port is at that level; undefined if there is no such port. */
  level(pattern: PortPattern, isHigh: boolean): Logic | undefined {
    const [port] = this.find(pattern);
    if (port === undefined) return undefined;
    return isHigh ? { op: "port", port } : { op: "not", operand: { op: "port", port } };
  }

  set(pattern: PortPattern, fields: Partial<Port>): void {
    for (const port of this.find(pattern)) this.ports[port] = { ...this.ports[port], ...fields };
  }

  store(storage: Storage): void {
    this.storage.push(storage);
  }

  /** A node inside the cell. Its name sorts after every port's. */
  addNode(name: string): number {
    return this.ports.push({ name: `~${name}`, direction: "internal" }) - 1;
  }

  /** From every `from` bit to every `to` bit. */
  path(from: PortPattern, to: PortPattern, figure: Figure, sense: Sense = "either"): void {
    for (const output of this.find(to)) for (const input of this.find(from)) this.link(input, output, figure, sense);
  }

  link(from: number, to: number, figure: Figure, sense: Sense, when?: Logic, role: ArcRole = "combinational"): void {
    const group = this.groups++;
    for (const fromEdge of EDGES) {
      const toEdges = sense === "either" ? EDGES : [sense === "positive" ? fromEdge : opposite(fromEdge)];
      for (const toEdge of toEdges) this.addArc({ from, fromEdge, to, toEdge, role, group, when }, figure);
    }
  }

  /** From one edge of a pin to both edges of the outputs. */
  launch(from: PortPattern, fromEdge: Edge, to: PortPattern, figure: Figure, role: ArcRole = "register"): void {
    if (role === "register" && this.has(to)) this.set(from, { isClock: true });
    for (const output of this.find(to)) {
      for (const input of this.find(from)) {
        const group = this.groups++;
        for (const toEdge of EDGES) this.addArc({ from: input, fromEdge, to: output, toEdge, role, group }, figure);
      }
    }
  }

  setupHold(data: PortPattern, clock: PortPattern, edge: Edge, setup: Figure, hold: Figure, when?: Logic): void {
    for (const dataEdge of EDGES) {
      this.addChecks("setup", data, dataEdge, clock, edge, setup, when);
      this.addChecks("hold", data, dataEdge, clock, edge, hold, when);
    }
  }

  /** `release` is the edge that ends the reset. */
  recoveryRemoval(
    data: PortPattern,
    clock: PortPattern,
    edge: Edge,
    recovery: Figure,
    removal: Figure,
    release: Edge = FALL,
  ): void {
    this.addChecks("recovery", data, release, clock, edge, recovery);
    this.addChecks("removal", data, release, clock, edge, removal);
  }

  pulseWidth(clock: PortPattern, figure: Figure): void {
    for (const edge of EDGES) this.addChecks("pulse_width", clock, edge, clock, edge, figure);
  }

  /** An active-high reset that is sampled or not, as a parameter says. */
  reset(data: PortPattern, clock: PortPattern, isAsynchronous: boolean, setup: Figure, hold: Figure): void {
    if (isAsynchronous) this.recoveryRemoval(data, clock, RISE, setup, hold);
    else this.setupHold(data, clock, RISE, setup, hold);
  }

  finish(): PrimitiveModel {
    const cell: Cell = {
      name: this.type,
      kind: "leaf",
      ports: this.ports.map((port) => ({ capacitance: NO_CAPACITANCE, ...port })),
      arcs: this.arcs,
      checks: this.checks,
      storage: this.storage,
      area: 0,
      estimate: this.estimates.size > 0 ? [...this.estimates].join("; ") : undefined,
    };
    return { cell, arcDelays: this.arcDelays, checkMargins: this.checkMargins };
  }

  private addArc(arc: Arc, figure: Figure): void {
    this.arcs.push(arc);
    this.arcDelays.push(figure[arc.toEdge], figure[2 + arc.toEdge]);
  }

  private addChecks(
    role: CheckRole,
    pattern: PortPattern,
    dataEdge: Edge,
    clock: PortPattern,
    referenceEdge: Edge,
    figure: Figure,
    when?: Logic,
  ): void {
    if (this.has(pattern)) this.set(clock, { isClock: true });
    for (const reference of this.find(clock)) {
      for (const data of this.find(pattern)) {
        this.checks.push({ role, reference, referenceEdge, data, dataEdge, when });
        this.checkMargins.push(figure[dataEdge], figure[2 + dataEdge]);
      }
    }
  }
}
