import { IntList } from "../../support/columns.ts";
import type { PortDirection } from "../netlist/module.ts";
import type { ModuleBuilder } from "../netlist/module-builder.ts";
import { indicesOf, type NetScope, NO_NET, type Reference } from "./nets.ts";
import type { Scanner } from "./scanner.ts";

/** A port of the header. `.name(parts)` gives it a name of its own. */
export interface HeaderPort {
  readonly name: number | undefined;
  readonly parts: readonly Reference[];
}

interface DeclaredPorts {
  readonly scanner: Scanner;
  readonly scope: NetScope;
  readonly builder: ModuleBuilder;
  readonly moduleName: string;
  readonly header: readonly HeaderPort[];
  readonly directions: ReadonlyMap<number, PortDirection>;
  readonly warn: (kind: string, message: string, fix: string) => void;
}

/** Joins the header's list to the declarations in the body, once the whole module has been read. */
export function addPorts({ scanner, scope, builder, moduleName, header, directions, warn }: DeclaredPorts): void {
  const nets = new IntList();
  const listed = new Set<number>();
  header.forEach(({ name, parts }, position) => {
    nets.length = 0;
    for (const { symbol, select } of parts) {
      listed.add(symbol);
      scope.resolve(symbol, select, nets);
      if (!directions.has(symbol))
        warn(
          "direction",
          `Port ${scanner.names.text(symbol)} of ${moduleName} has no direction, and is taken for an inout.`,
          "Declare it as an input or an output.",
        );
    }
    const ways = new Set(parts.map(({ symbol }) => directions.get(symbol) ?? "inout"));
    const [only] = parts.length === 1 ? parts : [];
    const symbol = name ?? only?.symbol;
    const ownRange = only && symbol === only.symbol ? (only.select ?? scope.buses.get(only.symbol)) : undefined;
    const range = ownRange ?? (nets.length > 1 ? { left: nets.length - 1, right: 0 } : undefined);
    builder.port({
      name: symbol === undefined ? `p${position}` : scanner.names.text(symbol),
      direction: ways.size === 1 ? [...ways][0] : "inout",
      indices: range && indicesOf(range),
      nets: nets.length > 0 ? [...nets.view()] : [NO_NET],
    });
  });
  for (const symbol of directions.keys()) {
    if (!listed.has(symbol))
      warn(
        "unlisted",
        `${scanner.names.text(symbol)} has a direction but is not in the header of ${moduleName}, so it is only a wire.`,
        "Add it to the list of ports.",
      );
  }
}
