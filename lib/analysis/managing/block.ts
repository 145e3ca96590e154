import type { PathSpecification } from "../../constraints/model.ts";
import { pinPoints, pointsOf } from "../../constraints/path-points.ts";
import type { Reference } from "../../constraints/writing/statement.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Target } from "./rewriting.ts";

/** An instance of a module in the design, and the same module linked alone. */
export class Block {
  readonly top: Target;
  readonly alone: Target;
  readonly instance: number;
  /** Its full name with escapes. */
  readonly path: string;
  private readonly inside: Uint8Array;

  constructor(top: Target, instance: number, alone: Target) {
    const { netlist } = top;
    this.top = top;
    this.alone = alone;
    this.instance = instance;
    this.path = netlist.instanceName(instance, true);
    this.inside = new Uint8Array(netlist.instanceCount);
    for (let at = TOP + 1; at < netlist.instanceCount; at++) {
      const parent = netlist.instanceParent[at];
      this.inside[at] = parent === instance ? 1 : this.inside[parent];
    }
  }

  get name(): string {
    return this.top.netlist.instanceName(this.instance);
  }

  holdsInstance(instance: number): boolean {
    return this.inside[instance] === 1;
  }

  /** Its own pins are not inside it. */
  holdsPin(pin: number): boolean {
    return this.holdsInstance(this.top.netlist.pinInstance[pin]);
  }

  /** Its pins in the design that lead in, or out. */
  pins(way: "input" | "output"): number[] {
    const { netlist } = this.top;
    return netlist.pinsOf(this.instance).filter((pin) => [way, "inout"].includes(netlist.portOf(pin).direction));
  }

  /** The port of the module alone for one of its pins in the design. */
  portFor(pin: number): Reference {
    return this.inward({ kind: "pin", name: this.top.netlist.pinName(pin, true) }) as Reference;
  }

  /** What the module alone calls an object of the design; undefined for one outside it. */
  inward({ kind, name }: Reference): Reference | undefined {
    if (!["cell", "pin", "net"].includes(kind) || !name.startsWith(`${this.path}/`)) return undefined;
    const local = name.slice(this.path.length + 1);
    const isPort = kind === "pin" && !local.replace(/\\./gs, "").includes("/");
    return { kind: isPort ? "port" : kind, name: local };
  }

  /** What the design calls an object of the module alone. */
  outward({ kind, name }: Reference): Reference {
    if (kind === "design") return { kind: "cell", name: this.path };
    if (kind === "clock" || kind.startsWith("lib")) return { kind, name };
    return { kind: kind === "port" ? "pin" : kind, name: `${this.path}/${name}` };
  }

  /** In the design: every path that starts in it or crosses its boundary. */
  get pathsTouching(): PathSpecification[] {
    const { netlist } = this.top;
    const from = pointsOf({ instances: [this.instance] });
    return [{ from, throughs: [] }, { throughs: [pinPoints(netlist.pinsOf(this.instance))] }];
  }

  /** In the module alone: every path from or to a port. */
  get pathsAtPorts(): PathSpecification[] {
    const { netlist } = this.alone;
    const ports = netlist.pinsOf(TOP);
    const outputs = ports.filter((pin) => netlist.portOf(pin).direction !== "input");
    return [{ from: pinPoints(ports), throughs: [] }, { throughs: [pinPoints(outputs)] }];
  }

  /** The registers of the module alone, or some of their pins. */
  registers(part?: "outputs" | "checked"): Reference[] {
    const { netlist } = this.alone;
    return registersOf(netlist).flatMap((instance): Reference[] => {
      if (!part) return [{ kind: "cell", name: netlist.instanceName(instance, true) }];
      const { outputs = [], data = [], asynchronous = [] } = registerPorts(netlist.cellOf(instance)) ?? {};
      const ports = part === "outputs" ? outputs : [...data, ...asynchronous];
      return ports.map((port) => ({
        kind: "pin",
        name: netlist.pinName(netlist.instanceFirstPin[instance] + port, true),
      }));
    });
  }
}

function registersOf(netlist: Netlist): number[] {
  const instances = Array.from({ length: netlist.instanceCount }, (_, instance) => instance);
  return instances.filter(
    (instance) => netlist.instanceCell[instance] !== NONE && registerPorts(netlist.cellOf(instance)),
  );
}
