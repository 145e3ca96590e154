import type { SdfCheckKind, SdfHeader, SdfPort, SdfSink, SdfValues } from "../../formats/sdf/entries.ts";
import { EDGES, RISE } from "../../support/edges.ts";
import type { Cell } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { type Entry, inferCell, type TypeEvidence } from "./infer-cell.ts";
import { hasTruthTable, untimedPaths } from "./primitive-facts.ts";
import type { SdfNames } from "./sdf-names.ts";

/** A node of a trie of entries: instances that the file describes alike end at the same node. */
interface Shape {
  readonly entry?: Entry;
  readonly parent?: Shape;
  readonly id: number;
  readonly next: Map<string, Shape>;
}

/** A first reading of an SDF file, which learns the cells that no library describes. */
export class Survey implements SdfSink {
  private readonly netlist: Netlist;
  private readonly names: SdfNames;
  /** By cell. */
  private readonly isOpen: readonly boolean[];
  private readonly shapes: Shape[] = [{ id: 0, next: new Map() }];
  private readonly shapeOf: Int32Array;
  private readonly types = new Map<number, TypeEvidence>();
  private current: readonly number[] = [];

  constructor(netlist: Netlist, names: SdfNames, isOpen: readonly boolean[]) {
    this.netlist = netlist;
    this.names = names;
    this.isOpen = isOpen;
    this.shapeOf = new Int32Array(netlist.instanceCount);
  }

  cell(type: string, instance: string, header: SdfHeader): void {
    this.names.divider = header.divider;
    this.current = this.names.instances(type, instance);
  }

  path(fromPort: SdfPort, toPort: string, _isDefault: boolean, { count, fields }: SdfValues): void {
    const hasValue = (list: number): boolean => fields.subarray(list * 3, list * 3 + 3).some(Number.isFinite);
    const toEdges = count > 2 ? EDGES : EDGES.filter((edge) => hasValue(Math.min(edge, count - 1)));
    for (const scope of this.current) {
      const [from, to] = [this.note(scope, fromPort.name, "inputs"), this.note(scope, toPort, "outputs")];
      this.extend(from, to, `${fromPort.edge} ${toEdges}`, (first) => ({
        kind: "path",
        from: from - first,
        fromEdge: fromPort.edge,
        to: to - first,
        toEdges,
      }));
    }
  }

  device(to: string | undefined): void {
    for (const scope of to === undefined ? [] : this.current) this.note(scope, to ?? "", "outputs");
  }

  wire(driver: string | undefined, load: string): void {
    for (const scope of this.current) {
      if (driver !== undefined) this.note(scope, driver, "outputs");
      this.note(scope, load, "inputs");
    }
  }

  check(kind: SdfCheckKind, dataPort: SdfPort, referencePort: SdfPort): void {
    const { pinInstance, instanceFirstPin } = this.netlist;
    for (const scope of this.current) {
      const [data, reference] = [
        this.note(scope, dataPort.name, "inputs"),
        this.note(scope, referencePort.name, "inputs"),
      ];
      if (reference !== NONE && data !== reference && kind !== "skew") {
        const instance = pinInstance[reference];
        const { clocks } = this.evidence(instance);
        const port = reference - instanceFirstPin[instance];
        if (!clocks.has(port)) clocks.set(port, referencePort.edge ?? RISE);
      }
      this.extend(data, reference, `${kind} ${dataPort.edge} ${referencePort.edge}`, (first) => ({
        kind,
        data: data - first,
        dataEdge: dataPort.edge,
        reference: reference - first,
        referenceEdge: referencePort.edge,
      }));
    }
  }

  skipped(): void {}

  /** By instance, the index in `netlist.cells` of the cell that it should have. */
  cells(): Int32Array {
    const { netlist } = this;
    const chosen = netlist.instanceCell.slice(0, netlist.instanceCount);
    const made = new Map<string, number>();
    const varies = netlist.cells.map((cell) => cell.kind === "black_box" && this.dependsOnInstance(cell));
    for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
      const base = netlist.cellOf(instance);
      const shape = this.shapeOf[instance];
      // A model that the file says nothing of stays as it is.
      if (!this.isOpen[chosen[instance]] || (shape === 0 && base.kind === "leaf")) continue;
      const isConnected = (port: number): boolean => netlist.pinNet[netlist.instanceFirstPin[instance] + port] !== NONE;
      const parameters = (): ReadonlyMap<string, string> => netlist.parametersOf(instance);
      const infer = (): Cell =>
        inferCell(base, this.evidence(instance), { entries: this.entries(shape), parameters, isConnected });
      let key = `${chosen[instance]} ${shape}`;
      if (varies[chosen[instance]])
        key += ` ${[...parameters().values()]} ${base.ports.map((_, port) => +isConnected(port))}`;
      if (!made.has(key)) made.set(key, netlist.cellId(infer()));
      chosen[instance] = made.get(key) ?? NONE;
    }
    return chosen;
  }

  private dependsOnInstance({ name }: Cell): boolean {
    return hasTruthTable(name) || name === "SB_IO" || untimedPaths(name, () => new Map()).length > 0;
  }

  private entries(shape: number): Entry[] {
    const entries: Entry[] = [];
    for (let at: Shape | undefined = this.shapes[shape]; at?.entry; at = at.parent) entries.push(at.entry);
    return entries.reverse();
  }

  private evidence(instance: number): TypeEvidence {
    const cell = this.netlist.instanceCell[instance];
    let evidence = this.types.get(cell);
    if (!evidence) this.types.set(cell, (evidence = { outputs: new Set(), inputs: new Set(), clocks: new Map() }));
    return evidence;
  }

  /** The pin, if its cell is to be inferred. */
  private note(scope: number, name: string, role: "inputs" | "outputs"): number {
    const { pinInstance, instanceCell, instanceFirstPin } = this.netlist;
    const pin = this.names.pin(scope, name);
    if (pin === NONE || !this.isOpen[instanceCell[pinInstance[pin]]]) return NONE;
    this.evidence(pinInstance[pin])[role].add(pin - instanceFirstPin[pinInstance[pin]]);
    return pin;
  }

  private extend(a: number, b: number, details: string, make: (firstPin: number) => Entry): void {
    const { pinInstance, instanceFirstPin } = this.netlist;
    if (a === NONE || b === NONE || pinInstance[a] !== pinInstance[b]) return;
    const instance = pinInstance[a];
    const first = instanceFirstPin[instance];
    const parent = this.shapes[this.shapeOf[instance]];
    const key = `${a - first} ${b - first} ${details}`;
    let shape = parent.next.get(key);
    if (!shape) {
      shape = { entry: make(first), parent, id: this.shapes.length, next: new Map() };
      this.shapes.push(shape);
      parent.next.set(key, shape);
    }
    this.shapeOf[instance] = shape.id;
  }
}
