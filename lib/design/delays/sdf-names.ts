import { lastDivider } from "../../formats/sdf/entries.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";

/** By cell type of the netlist: another type that the file may call it, and by that type's pin, the netlist's. */
export type TypeAliases = ReadonlyMap<string, { readonly type: string; readonly pins: ReadonlyMap<string, string> }>;

/** Finds what an SDF file names. Its escapes are the netlist's own, so only the divider needs translating. */
export class SdfNames {
  divider = "/";
  readonly aliases: TypeAliases | undefined;
  private readonly netlist: Netlist;
  private readonly root: number;
  private readonly byType = new Map<string, number[]>();

  /** `root` is the instance that the file describes. */
  constructor(netlist: Netlist, root: number, aliases?: TypeAliases) {
    this.aliases = aliases;
    this.netlist = netlist;
    this.root = root;
  }

  /** What a CELL entry applies to. */
  instances(type: string, path: string): readonly number[] {
    if (path === "*") return this.ofType(type);
    const instance = path === "" ? this.root : this.instance(path, this.root);
    return instance === NONE ? [] : [instance];
  }

  pin(scope: number, path: string): number {
    const cut = lastDivider(path, this.divider);
    const instance = cut < 0 ? NONE : this.instance(path.slice(0, cut), scope);
    return instance === NONE ? this.ownPin(scope, path) : this.ownPin(instance, path.slice(cut + 1));
  }

  /** A netlist with no library cannot tell a bus of one bit from a scalar. */
  private ownPin(instance: number, name: string): number {
    const pin = this.netlist.pinOf(instance, name);
    if (pin !== NONE) return pin;
    const other = name.endsWith("[0]")
      ? name.slice(0, -3)
      : this.aliases?.get(this.netlist.cellOf(instance).name)?.pins.get(name);
    return other === undefined ? NONE : this.netlist.pinOf(instance, other);
  }

  /** Some writers leave a divider that is part of a name unescaped, so both readings are tried. */
  private instance(path: string, scope: number): number {
    const { netlist } = this;
    if (this.divider === "/") {
      const instance = netlist.findInstance(path, scope);
      // A file of the flattened design escapes the dividers of a netlist that still has its hierarchy.
      return instance === NONE ? netlist.findInstance(path.replaceAll("\\/", "/"), scope) : instance;
    }
    const levels = path.replace(/\\.|\./gs, (found) => (found === "." ? "/" : found));
    const instance = netlist.findInstance(levels, scope);
    return instance === NONE ? netlist.findInstance(path, scope) : instance;
  }

  private ofType(type: string): number[] {
    let found = this.byType.get(type);
    if (found) return found;
    const { netlist, root } = this;
    const isInside = (instance: number): boolean => {
      let at = instance;
      while (at !== root && at !== TOP) at = netlist.instanceParent[at];
      return at === root;
    };
    found = [];
    for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
      if (netlist.cellOf(instance)?.name === type && isInside(instance)) found.push(instance);
    }
    this.byType.set(type, found);
    return found;
  }
}
