import type { ModuleDefinition } from "../../formats/netlist/module.ts";
import { InputError } from "../../support/errors.ts";
import { type Monitor, silentMonitor } from "../../support/monitor.ts";
import { NamePool } from "../../support/name-pool.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { Library } from "../library/library.ts";
import type { CellResolver } from "./cell-choice.ts";
import { link } from "./link.ts";
import type { Netlist } from "./netlist.ts";

export interface LinkOptions {
  /** The default is the only module that can be the top. */
  readonly top?: string;
  readonly libraries?: readonly Library[];
  /** Modules that join the set only if the link succeeds. With these, the top is looked for among them. */
  readonly modules?: readonly ModuleDefinition[];
  /** Asked before those of the set, and for this link only. */
  readonly resolver?: CellResolver;
  readonly refusesBlackBoxes?: boolean;
  readonly monitor?: Monitor;
}

/** The modules that have been read, in any format. */
export class ModuleSet {
  /** Every `ModuleBuilder` whose module is to join the set must use this pool. */
  readonly names = new NamePool();
  readonly modules = new Map<string, ModuleDefinition>();
  /** Asked in order, at every link, for the cells that no library or module defines. Keyed by who supplies them. */
  readonly resolvers = new Map<string, CellResolver>();

  /** A module replaces any earlier one of its name. */
  add(modules: Iterable<ModuleDefinition>): void {
    for (const module of modules) this.modules.set(module.name, module);
  }

  link({
    top,
    libraries = [],
    modules = [],
    resolver,
    refusesBlackBoxes,
    monitor = silentMonitor,
  }: LinkOptions = {}): Netlist {
    const all = new Map([...this.modules, ...modules.map((module) => [module.name, module] as const)]);
    if (all.size === 0) throw new InputError("No netlist has been read.", { fix: "Run read_verilog first." });
    const candidates = (): string[] => this.topCandidates(modules.length > 0 ? modules : [...all.values()]);
    const name = top ?? onlyOne(candidates());
    const module = all.get(name);
    if (!module) {
      throw new InputError(`There is no module named ${name}.`, {
        fix: didYouMean(name, all.keys()) ?? `The top may be ${candidates().slice(0, 5).join(" or ")}.`,
      });
    }
    if (module.opaque?.kind === "encrypted") {
      throw new InputError(`Module ${name} is encrypted, so it cannot be timed.`, {
        location: { ...module.location, line: module.opaque.line },
        fix: "Use a netlist that is not encrypted.",
      });
    }
    const resolvers = [...(resolver ? [resolver] : []), ...this.resolvers.values()];
    const netlist = link(module, { names: this.names, modules: all, libraries, resolvers, refusesBlackBoxes }, monitor);
    netlist.libraries = libraries;
    this.add(modules);
    return netlist;
  }

  /** The modules that no other instantiates; of those, only the ones with instances, if there are any. */
  topCandidates(modules: readonly ModuleDefinition[] = [...this.modules.values()]): string[] {
    const isUsed = new Uint8Array(this.names.count);
    for (const { instanceType } of modules) for (const type of instanceType) isUsed[type] = 1;
    const unused = modules.filter(({ name }) => isUsed[this.names.find(name)] !== 1);
    const filled = unused.filter(({ instanceType }) => instanceType.length > 0);
    return (filled.length > 0 ? filled : unused.length > 0 ? unused : modules).map(({ name }) => name);
  }
}

function onlyOne(candidates: readonly string[]): string {
  if (candidates.length === 1) return candidates[0];
  throw new InputError("It is not clear which module is the top.", {
    fix: `Name it: ${candidates.slice(0, 5).join(" or ")}.`,
  });
}
