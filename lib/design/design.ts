import { InputLog } from "../formats/input/input-log.ts";
import type { ModuleDefinition } from "../formats/netlist/module.ts";
import { SIDES, type Side } from "../support/edges.ts";
import { InputError } from "../support/errors.ts";
import { type Monitor, silentMonitor } from "../support/monitor.ts";
import { NamePool } from "../support/name-pool.ts";
import { didYouMean } from "../support/suggest.ts";
import type { Corner } from "./corner.ts";
import type { Cell, Library, Units } from "./library/library.ts";
import type { CellResolver } from "./netlist/cell-choice.ts";
import { link } from "./netlist/link.ts";
import type { Netlist } from "./netlist/netlist.ts";
import type { Placement } from "./placement.ts";

/** Ours, which are also the user's until a library is read. */
export const INTERNAL_UNITS: Units = { time: 1, capacitance: 1, resistance: 1, voltage: 1, current: 1, power: 1 };

export const DEFAULT_CORNER = "default";

/** Everything that has been read about one chip. A method that throws has changed nothing. */
export class Design {
  readonly inputs = new InputLog();
  /** Every `ModuleBuilder` whose module is to be added here must use this pool. */
  readonly names = new NamePool();
  readonly modules = new Map<string, ModuleDefinition>();
  /** Asked in order for the cells that no library or module defines, at every link. Keyed by who supplies them. */
  readonly resolvers = new Map<string, CellResolver>();
  /** In the order of reading, which is the order in which cells are looked for. */
  libraries: readonly Library[] = [];
  /** Never empty. */
  corners: readonly Corner[] = [newCorner(DEFAULT_CORNER, [])];
  /** Each link makes a new object, and ends all that was known by the old one's ids. */
  netlist: Netlist | undefined;
  placement: Placement | undefined;

  /** The user's units until `set_units` says otherwise: the first library's. */
  get units(): Units {
    return this.libraries[0]?.units ?? INTERNAL_UNITS;
  }

  requireNetlist(): Netlist {
    if (this.netlist) return this.netlist;
    const fix =
      this.modules.size > 0 ? "Run link_design first." : "Run read_liberty, read_verilog and link_design first.";
    throw new InputError("No design is linked.", { fix });
  }

  /** A library that is read again from its file takes its own old place. */
  addLibrary(library: Library, corners: readonly Corner[] = this.corners, sides: readonly Side[] = SIDES): void {
    const old = this.libraries.find(({ name, file }) => name === library.name && file === library.file);
    const renewed = (list: readonly Library[], joins: boolean): readonly Library[] => {
      if (old && list.includes(old))
        return old === library ? list : list.map((each) => (each === old ? library : each));
      return joins ? [...list, library] : list;
    };
    this.libraries = renewed(this.libraries, true);
    for (const corner of this.corners) {
      const [early, late] = SIDES.map((side) =>
        renewed(corner.libraries[side], corners.includes(corner) && sides.includes(side)),
      );
      if (early !== corner.libraries[0] || late !== corner.libraries[1]) corner.libraries = [early, late];
    }
  }

  /** From the first library that has it. */
  findCell(name: string): Cell | undefined {
    return this.libraries.find(({ cells }) => cells.has(name))?.cells.get(name);
  }

  /** Corners that keep their name keep their contents; new ones start empty and use the linked cells. */
  defineCorners(names: readonly string[]): void {
    if (names.length === 0) throw new InputError("At least one corner is needed.");
    this.corners = [...new Set(names)].map(
      (name) => this.corners.find((old) => old.name === name) ?? newCorner(name, []),
    );
  }

  requireCorner(name: string): Corner {
    const corner = this.corners.find((each) => each.name === name);
    if (corner) return corner;
    const fix =
      didYouMean(
        name,
        this.corners.map((each) => each.name),
      ) ?? "Name it in define_corners first.";
    throw new InputError(`There is no corner named ${name}.`, { fix });
  }

  /** A module replaces any earlier one of its name. The netlist stays as it is until the next link. */
  addModules(modules: Iterable<ModuleDefinition>): void {
    for (const module of modules) this.modules.set(module.name, module);
  }

  /** The modules that no other instantiates; of those, only the ones with instances, if there are any. */
  topCandidates(): string[] {
    const used = new Set<number>();
    for (const { instanceType } of this.modules.values()) for (const type of instanceType) used.add(type);
    const unused = [...this.modules.values()].filter(({ name }) => !used.has(this.names.find(name)));
    const filled = unused.filter(({ instanceType }) => instanceType.length > 0);
    return (filled.length > 0 ? filled : unused).map(({ name }) => name);
  }

  /**
   * Links the named module, or else the only one that can be the top. `modules` join the design only if that
   * succeeds. Parasitics, annotations and the placement belong to the old netlist, and go with it.
   */
  link(top?: string, monitor: Monitor = silentMonitor, modules: readonly ModuleDefinition[] = []): Netlist {
    const all = new Map([...this.modules, ...modules.map((module) => [module.name, module] as const)]);
    const name = top ?? this.onlyTop();
    const module = all.get(name);
    if (!module) {
      const fix = all.size === 0 ? "Read a netlist first, with read_verilog." : didYouMean(name, all.keys());
      throw new InputError(`There is no module named ${name}.`, {
        fix: fix ?? `The top may be ${this.topCandidates().slice(0, 5).join(" or ")}.`,
      });
    }
    if (module.opaque?.kind === "encrypted") {
      throw new InputError(`Module ${name} is encrypted, so it cannot be timed.`, {
        location: { ...module.location, line: module.opaque.line },
        fix: "Use a netlist that is not encrypted.",
      });
    }
    const sources = {
      names: this.names,
      modules: all,
      libraries: this.libraries,
      resolvers: [...this.resolvers.values()],
    };
    this.netlist = link(module, sources, monitor);
    this.addModules(modules);
    this.placement = undefined;
    for (const corner of this.corners) {
      corner.parasitics = [undefined, undefined];
      corner.annotations = undefined;
      corner.delayScale = undefined;
    }
    return this.netlist;
  }

  private onlyTop(): string {
    const candidates = this.topCandidates();
    if (candidates.length === 1) return candidates[0];
    if (this.modules.size === 0) throw new InputError("No netlist has been read.", { fix: "Run read_verilog first." });
    throw new InputError("It is not clear which module is the top.", {
      fix: `Name it${candidates.length > 0 ? `: ${candidates.slice(0, 5).join(" or ")}` : ""}.`,
    });
  }
}

export function newCorner(name: string, libraries: readonly Library[]): Corner {
  return { name, libraries: [libraries, libraries], parasitics: [undefined, undefined] };
}
