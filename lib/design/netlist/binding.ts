import { GroupedWarnings } from "../../formats/input/grouped-warnings.ts";
import { type ModuleDefinition, NET_IS_LITERAL, type Terminal } from "../../formats/netlist/module.ts";
import type { NamePool } from "../../support/name-pool.ts";
import type { Cell } from "../library/library.ts";
import { portIndex } from "../library/ports.ts";
import { NONE } from "./netlist.ts";

/** Names under which netlists connect supplies to cells whose library does not list them. */
const SUPPLY_NAME = /^(V(DD|SS|CC|EE|PWR|GND|PB|NB|PW|NW|BB|PP|BN|BP)\w*|GND\w*)$/i;

export function isSupplyName(name: string): boolean {
  return SUPPLY_NAME.test(name);
}

export function terminalOf(module: ModuleDefinition, connection: number): Terminal {
  const port = module.connectionPort[connection];
  return port >= 0 ? { port, offset: 0, width: 1 } : module.terminals[~port];
}

/** Decides which port of a cell each connection reaches, and says what does not fit. */
export class Binder {
  readonly warnings = new GroupedWarnings();
  private readonly names: NamePool;

  constructor(names: NamePool) {
    this.names = names;
  }

  /** The index of the port, or NONE. `isClean` if nothing was said, so that the answer can be reused. */
  bind(cell: Cell, module: ModuleDefinition, instance: number, connection: number): { port: number; isClean: boolean } {
    const { port, offset, width } = terminalOf(module, connection);
    const { byName, buses } = portIndex(cell);
    const warn = (kind: string, problem: string, fix: string): void =>
      this.warnings.add(`${kind} ${cell.name}`, () => ({
        message: `Instance ${this.names.text(module.instanceName[instance])} ${problem}`,
        location: { file: module.location.file, line: module.instanceLine[instance] || undefined },
        fix,
      }));

    const name = port >= 0 ? this.names.text(port) : declaredOrder(cell)[~port];
    if (name === undefined) {
      warn("position", `has more connections than ${cell.name} has ports.`, "Connect its ports by name.");
      return { port: NONE, isClean: false };
    }
    const single = byName.get(name);
    const bits = buses.get(name) ?? (single === undefined ? undefined : [single]);
    if (bits === undefined) {
      if (cell.supplyPins?.includes(name) || isSupplyName(name)) return { port: NONE, isClean: true };
      const known = declaredOrder(cell);
      const fix = `Its ports are ${known.slice(0, 12).join(", ")}${known.length > 12 ? ", ..." : "."}`;
      warn(`port ${name}`, `connects ${name}, which ${cell.name} does not have; the connection is left out.`, fix);
      return { port: NONE, isClean: false };
    }
    const fits = width === bits.length || cell.kind === "black_box";
    const isLiteral = (module.netFlags[module.connectionNet[connection]] & NET_IS_LITERAL) !== 0;
    if (!fits && offset === 0 && !(isLiteral && width > bits.length)) {
      const problem = `connects ${width} bit${width === 1 ? "" : "s"} to ${name} of ${cell.name}, which has ${bits.length}.`;
      warn(`width ${name}`, problem, "They are aligned at the right-hand end, and the rest is left unconnected.");
    }
    return { port: bits[offset] ?? NONE, isClean: fits || offset > 0 };
  }
}

function declaredOrder(cell: Cell): readonly string[] {
  return cell.portOrder ?? [...new Set(cell.ports.map((port) => port.bus ?? port.name))];
}
