import type { ModuleDefinition } from "../../formats/netlist/module.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { NamePool } from "../../support/name-pool.ts";
import { someNames } from "../../support/wording.ts";
import type { Cell, Library, Port } from "../library/library.ts";
import { byPortName, NO_CAPACITANCE } from "../library/ports.ts";
import { isSupplyName, terminalOf } from "./binding.ts";

/** An instance whose type is neither a library's cell nor a module with contents. */
export interface CellRequest {
  readonly type: string;
  /** Within its module. */
  readonly instanceName: string;
  /** The type's ports, if the netlist declares it as an empty module. */
  readonly declaration: ModuleDefinition | undefined;
  /** Text without its quotes; numbers as their source wrote them, such as `4'h6`. */
  parameters(): ReadonlyMap<string, string>;
  attributes(): ReadonlyMap<string, string>;
  /** The width of each connection that is made by name and reaches a net. */
  connectedPorts(): ReadonlyMap<string, number>;
}

/** Return the same object for instances that are alike. Several cells may share a name. */
export type CellResolver = (request: CellRequest) => Cell | undefined;

export interface CellSources {
  readonly names: NamePool;
  readonly modules: ReadonlyMap<string, ModuleDefinition>;
  readonly libraries: readonly Library[];
  readonly resolvers: readonly CellResolver[];
  readonly refusesBlackBoxes?: boolean;
}

interface MissingType {
  readonly cell: Cell & { readonly ports: Port[]; readonly portOrder: string[] };
  readonly declaration: ModuleDefinition | undefined;
  /** By port, as a terminal gives it. */
  readonly widths: Map<number, number>;
  readonly first: { readonly file?: string; readonly line?: number };
  count: number;
}

const EMPTY = { arcs: [], checks: [], storage: [], area: 0 } as const;

/** Chooses what a type name means: a library's cell, else a module, else a resolver's cell, else a black box. */
export class CellChoice {
  /** The definition behind each cell of the kind `module`. */
  readonly definitions = new Map<Cell, ModuleDefinition>();
  private readonly sources: CellSources;
  private readonly byType = new Map<number, Cell | undefined>();
  private readonly missing = new Map<number, MissingType>();

  constructor(sources: CellSources) {
    this.sources = sources;
  }

  /** The cell of every instance of this type, if it does not depend on the instance. */
  forType(type: number): Cell | undefined {
    if (!this.byType.has(type)) {
      const name = this.sources.names.text(type);
      const module = this.sources.modules.get(name);
      const leaf = this.sources.libraries.find(({ cells }) => cells.has(name))?.cells.get(name);
      this.byType.set(type, leaf ?? (module && hasContents(module) ? this.forModule(module) : undefined));
    }
    return this.byType.get(type);
  }

  forModule(module: ModuleDefinition): Cell {
    refuseBehaviour(module);
    const cell: Cell = { name: module.name, kind: "module", ...interfaceOf(module), ...EMPTY };
    this.definitions.set(cell, module);
    return cell;
  }

  forInstance(module: ModuleDefinition, instance: number): Cell {
    const { names, modules, resolvers } = this.sources;
    const symbol = module.instanceType[instance];
    const type = names.text(symbol);
    const declaration = modules.get(type);
    const widths = new Map<number, number>();
    for (let at = module.firstConnection[instance]; at < module.firstConnection[instance + 1]; at++) {
      const { port, width } = terminalOf(module, at);
      widths.set(port, width);
    }
    for (const resolve of resolvers) {
      const cell = resolve({
        type,
        instanceName: names.text(module.instanceName[instance]),
        declaration,
        parameters: () => module.instanceParameters.of(instance),
        attributes: () => module.instanceAttributes.of(instance),
        connectedPorts: () =>
          new Map([...widths].filter(([port]) => port >= 0).map(([port, width]) => [names.text(port), width])),
      });
      if (cell) return cell;
    }
    if (declaration) refuseBehaviour(declaration);
    const missing = this.missing.get(symbol) ?? {
      cell: { name: type, kind: "black_box", ports: [], portOrder: [], ...EMPTY },
      declaration,
      widths: new Map<number, number>(),
      first: { file: module.location.file, line: module.instanceLine[instance] || undefined },
      count: 0,
    };
    this.missing.set(symbol, missing);
    missing.count++;
    for (const [port, width] of widths) missing.widths.set(port, Math.max(width, missing.widths.get(port) ?? 0));
    return missing.cell;
  }

  /** Gives each black box the ports that its declaration or its instances show. Call it once all are chosen. */
  completeBlackBoxes(): void {
    for (const { cell, declaration, widths } of this.missing.values()) {
      const { ports, portOrder } = declaration ? interfaceOf(declaration) : this.inferredInterface(widths);
      for (const port of ports.toSorted(byPortName)) cell.ports.push(port);
      for (const name of portOrder) cell.portOrder.push(name);
    }
  }

  report(monitor: Monitor): void {
    const all = [...this.missing.values()];
    const isPhysical = ({ cell, declaration }: MissingType): boolean =>
      !declaration?.opaque && cell.ports.every(({ name }) => isSupplyName(name));
    const physical = all.filter(isPhysical);
    const encrypted = all.filter(({ declaration }) => declaration?.opaque);
    const unknown = all.filter((type) => !isPhysical(type) && !type.declaration?.opaque);
    if (this.sources.refusesBlackBoxes && physical.length < all.length) {
      const missing = [...unknown, ...encrypted];
      throw new InputError(`These cells are in no library: ${list(missing)}.`, {
        location: missing[0].first,
        fix: "Read their Liberty or Verilog files, then link again.",
      });
    }
    if (physical.length > 0) {
      monitor.note({
        message: `Cells with no signal pins, such as taps and fill, are in no library: ${list(physical)}.`,
      });
    }
    if (encrypted.length > 0) {
      monitor.warn({
        message: `Timing is incomplete: encrypted modules are black boxes: ${list(encrypted)}.`,
        location: encrypted[0].first,
        fix: "No path through them is timed. Use a netlist that is not encrypted, or a Liberty model of each.",
      });
    }
    if (unknown.length > 0) {
      monitor.warn({
        message: `Timing is incomplete: cells that are in no library are black boxes: ${list(unknown)}.`,
        location: unknown[0].first,
        fix: "No path through them is timed. Read their Liberty or Verilog files, then link again.",
      });
    }
  }

  /** With no direction known, a pin only loads its net. */
  private inferredInterface(widths: ReadonlyMap<number, number>): { ports: Port[]; portOrder: string[] } {
    const positions = [...widths.keys()].reduce((count, port) => Math.max(count, -port), 0);
    const portOrder = Array.from({ length: positions }, (_, position) => `p${position}`);
    const ports = [...widths].flatMap(([port, width]): Port[] => {
      const name = port < 0 ? portOrder[~port] : this.sources.names.text(port);
      const common = { direction: "inout", capacitance: NO_CAPACITANCE } as const;
      if (port >= 0) portOrder.push(name);
      if (width === 1) return [{ name, ...common }];
      return Array.from({ length: width }, (_, bit) => ({ name: `${name}[${bit}]`, bus: name, ...common }));
    });
    return { ports, portOrder };
  }
}

function hasContents({ opaque, instanceName, aliases, netFlags }: ModuleDefinition): boolean {
  return !opaque && (instanceName.length > 0 || aliases.length > 0 || netFlags.some((flags) => flags > 1));
}

function refuseBehaviour({ name, opaque, location }: ModuleDefinition): void {
  if (opaque?.kind !== "behavioural") return;
  throw new InputError(`Module ${name} is RTL, not a gate-level netlist: it has ${opaque.cause}.`, {
    location: { ...location, line: opaque.line },
    fix: "It needs synthesis first, with Yosys for example. Then read the netlist that synthesis writes.",
  });
}

function interfaceOf(module: ModuleDefinition): { ports: Port[]; portOrder: string[] } {
  const ports = module.ports.flatMap(({ name, direction, indices }): Port[] => {
    const common = { direction, capacitance: NO_CAPACITANCE };
    if (!indices) return [{ name, ...common }];
    return indices.map((index, at) => ({
      name: `${name}[${index}]`,
      bus: name,
      busOffset: indices.length - 1 - at,
      ...common,
    }));
  });
  return { ports, portOrder: module.ports.map(({ name }) => name) };
}

function list(types: readonly MissingType[]): string {
  return someNames(types, ({ cell, count }) => `${cell.name} (${count})`, 10);
}
