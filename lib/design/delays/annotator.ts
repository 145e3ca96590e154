import { GroupedWarnings } from "../../formats/input/grouped-warnings.ts";
import {
  type SdfCheckKind,
  type SdfHeader,
  type SdfPort,
  type SdfSink,
  type SdfValues,
  type TripleField,
  unescapeSdfName,
} from "../../formats/sdf/entries.ts";
import { EARLY, EDGES, type Edge, SIDES, type Side } from "../../support/edges.ts";
import type { Annotations, InstanceValues } from "../annotations.ts";
import type { Arc, Cell, Check } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { conditionMatches, isConditional } from "./conditions.ts";
import { sameCheck } from "./infer-cell.ts";
import type { SdfNames } from "./sdf-names.ts";
import { WireList } from "./wire-list.ts";

/** The delays before the file, to which its INCREMENT entries add. */
export interface CurrentDelays {
  arcDelay(instance: number, arc: number, side: Side): number;
  wireDelay(driver: number, load: number, edge: Edge, side: Side): number;
}

export interface AnnotatorSettings {
  readonly file: string;
  /** By side, the field of min:typ:max to use. */
  readonly fields: readonly [TripleField, TripleField];
  /** By side, which of several conditional delays stands for an arc that has no condition. */
  readonly merge: readonly ["min" | "max", "min" | "max"];
  readonly isIncrementalOnly: boolean;
  /** By instance, an index into the netlist's cells. */
  readonly cells: Int32Array;
  current(): CurrentDelays;
}

/** What an entry annotates. `isMerged` if it is one of several conditions of an arc that has none. */
interface Match {
  readonly indices: readonly number[];
  readonly isMerged: boolean;
}

/** Which of an entry's lists holds an arc's delay. Their order is 01 10 0z z1 1z z0, or rise, fall, turn-off. */
function listOf(count: number, { role, toEdge }: Pick<Arc, "toEdge"> & Partial<Arc>): number {
  if (count >= 6 && role === "tristate_enable") return 3 + toEdge * 2;
  if (count >= 3 && role === "tristate_disable") return count >= 6 ? 2 + toEdge * 2 : 2;
  return Math.min(toEdge, count - 1);
}

const WIRE_EDGES = EDGES.map((toEdge) => ({ toEdge }));

/** Puts an SDF file's figures on the arcs, checks and wires that they name. */
export class Annotator implements SdfSink {
  readonly warnings = new GroupedWarnings();
  matched = 0;
  unmatched = 0;
  private readonly netlist: Netlist;
  private readonly names: SdfNames;
  private readonly annotations: Annotations;
  private readonly settings: AnnotatorSettings;
  /** By cell, what each kind of entry matched before. */
  private readonly matches: Map<number | string, Match>[] = [];
  private wires: WireList | undefined;
  private current: readonly number[] = [];

  constructor(netlist: Netlist, names: SdfNames, annotations: Annotations, settings: AnnotatorSettings) {
    this.netlist = netlist;
    this.names = names;
    this.annotations = annotations;
    this.settings = settings;
  }

  cell(type: string, instance: string, header: SdfHeader, line: number): void {
    this.names.divider = header.divider;
    this.current = this.names.instances(type, instance);
    const [found] = this.current;
    if (found === undefined) {
      const what = instance === "*" ? `of ${type}` : unescapeSdfName(instance);
      this.miss("instance", line, () => `There is no instance ${what}.`);
      return;
    }
    const { name, kind } = this.cellOf(found);
    if (kind === "module" || name === type || name === unescapeSdfName(type)) return;
    if (this.names.aliases?.get(name)?.type === type) return;
    this.warn(
      "type",
      line,
      () => `${this.netlist.instanceName(found)} is a ${name}, but these delays are for a ${type}.`,
    );
  }

  path(fromPort: SdfPort, toPort: string, isDefault: boolean, values: SdfValues, line: number): void {
    if (this.settings.isIncrementalOnly && !values.isIncrement) return;
    for (const scope of this.current) {
      const [from, to] = [this.pin(scope, fromPort.name, line), this.pin(scope, toPort, line)];
      if (from === NONE || to === NONE) continue;
      const instance = this.netlist.pinInstance[from];
      const first = this.netlist.instanceFirstPin[instance];
      const { edge, condition } = fromPort;
      const key = ((from - first) * 2 ** 24 + to - first) * 8 + (edge ?? 2) * 2 + Number(isDefault);
      const match = this.match(instance, condition === undefined ? key : `${key} ${condition}`, (cell) =>
        choose(
          cell,
          cell.arcs,
          isDefault ? null : condition,
          (arc) => arc.to === to - first && (edge ?? arc.fromEdge) === arc.fromEdge,
          arcsFrom(cell, from - first),
        ),
      );
      if (match.indices.length > 0) this.setArcs(instance, match, values);
      else
        this.miss("arc", line, () => `${this.describe(instance)} has no such arc from ${fromPort.name} to ${toPort}.`);
    }
  }

  device(toPort: string | undefined, values: SdfValues, line: number): void {
    if (this.settings.isIncrementalOnly && !values.isIncrement) return;
    for (const scope of this.current) {
      const to = toPort === undefined ? undefined : this.pin(scope, toPort, line);
      if (to === NONE) continue;
      const instance = to === undefined ? scope : this.netlist.pinInstance[to];
      const port = to === undefined ? undefined : to - this.netlist.instanceFirstPin[instance];
      const match = this.match(instance, `device ${port}`, (cell) =>
        choose(cell, cell.arcs, undefined, (arc) => (port ?? arc.to) === arc.to),
      );
      if (match.indices.length > 0) this.setArcs(instance, match, values);
      else this.miss("device", line, () => `${this.describe(instance)} has no known arc for this DEVICE delay.`);
    }
  }

  wire(driverPort: string | undefined, loadPort: string, values: SdfValues, line: number): void {
    if (this.settings.isIncrementalOnly && !values.isIncrement) return;
    const { netlist } = this;
    for (const scope of this.current) {
      const driver = driverPort === undefined ? undefined : this.pin(scope, driverPort, line);
      const load = this.pin(scope, loadPort, line);
      if (driver === NONE || load === NONE) continue;
      const before = this.matched;
      this.wires ??= new WireList(netlist, (instance) => this.cellOf(instance));
      this.wires.forEachDriver(load, (each) => {
        if ((driver ?? each) === each) this.setWire(each, load, values);
      });
      // Each module of a hierarchical netlist has constants of its own, which flattening merges.
      if (this.matched > before || (driver === undefined ? this.isTied(load) : this.isConstant(driver))) continue;
      this.miss("wire", line, () => `No wire runs from ${driverPort ?? "a driver"} to ${loadPort}.`);
    }
  }

  check(
    kind: SdfCheckKind,
    dataPort: SdfPort,
    referencePort: SdfPort,
    values: SdfValues,
    list: number,
    line: number,
  ): void {
    if (this.settings.isIncrementalOnly) return;
    for (const scope of this.current) {
      const [data, reference] = [this.pin(scope, dataPort.name, line), this.pin(scope, referencePort.name, line)];
      if (data === NONE || reference === NONE) continue;
      const instance = this.netlist.pinInstance[data];
      const first = this.netlist.instanceFirstPin[instance];
      const condition = dataPort.condition ?? referencePort.condition;
      const isOfPins = (check: Check): boolean =>
        check.data === data - first && check.reference === reference - first && sameCheck(kind, check.role);
      const key = `${kind} ${data - first} ${dataPort.edge} ${reference - first} ${referencePort.edge} ${condition}`;
      const match = this.match(instance, key, (cell) =>
        choose(cell, cell.checks, condition, (check) => {
          const hasEdges = (dataPort.edge ?? check.dataEdge) === check.dataEdge;
          return (
            isOfPins(check) &&
            hasEdges &&
            (data === reference || (referencePort.edge ?? check.referenceEdge) === check.referenceEdge)
          );
        }),
      );
      const { checks } = this.cellOf(instance);
      for (const index of match.indices) {
        for (const side of SIDES) {
          const value = this.figure(values, list, side, checks[index].margin === undefined);
          // The larger margin is the stricter, for hold as for setup.
          store(
            this.annotations.checks,
            instance,
            checks.length,
            index,
            side,
            value,
            match.isMerged ? "max" : undefined,
          );
        }
      }
      // Files also check the edge that starts a reset, which needs no check.
      const isResetting = (check: Check): boolean =>
        isOfPins(check) && /^re/.test(check.role) && check.dataEdge !== dataPort.edge;
      if (match.indices.length > 0) this.matched++;
      else if (!checks.some(isResetting)) {
        this.miss(
          kind,
          line,
          () => `${this.describe(instance)} has no such ${kind.replace("_", " ")} check on ${dataPort.name}.`,
        );
      }
    }
  }

  skipped(keyword: string, line: number): void {
    if (!keyword.includes("PATHPULSE")) this.warn(keyword, line, () => `${keyword} entries are not applied.`, "");
  }

  private cellOf(instance: number): Cell {
    return this.netlist.cells[this.settings.cells[instance]];
  }

  private describe(instance: number): string {
    return `${this.netlist.instanceName(instance)} (${this.cellOf(instance).name})`;
  }

  private isConstant(pin: number): boolean {
    return this.netlist.portOf(pin).function?.op === "constant";
  }

  private isTied(pin: number): boolean {
    const { pinNet, netRoot, netConstant } = this.netlist;
    return pinNet[pin] === NONE || netConstant[netRoot[pinNet[pin]]] !== NONE;
  }

  private pin(scope: number, name: string, line: number): number {
    const pin = this.names.pin(scope, name);
    const { library, kind } = this.cellOf(scope);
    // A cell with no library has only the ports that the netlist connects.
    if (pin === NONE && (library || kind === "module")) {
      const path = scope === TOP ? "" : `${this.netlist.instanceName(scope)}/`;
      this.miss("pin", line, () => `There is no pin ${path}${unescapeSdfName(name)}.`);
    }
    return pin;
  }

  private match(instance: number, key: number | string, find: (cell: Cell) => Match): Match {
    const known = (this.matches[this.settings.cells[instance]] ??= new Map());
    let match = known.get(key);
    if (!match) known.set(key, (match = find(this.cellOf(instance))));
    return match;
  }

  /** An empty field leaves the calculated figure. Where none can be calculated, the nearest field stands in. */
  private figure({ fields }: SdfValues, list: number, side: Side, hasNoOther: boolean): number {
    const value = fields[list * 3 + this.settings.fields[side]];
    if (!hasNoOther || !Number.isNaN(value)) return value;
    const given = fields.subarray(list * 3, list * 3 + 3).filter(Number.isFinite);
    return given.at(side === EARLY ? 0 : -1) ?? Number.NaN;
  }

  private setArcs(instance: number, { indices, isMerged }: Match, values: SdfValues): void {
    const { arcs } = this.cellOf(instance);
    const table = this.annotations.arcs;
    for (const index of indices) {
      for (const side of SIDES) {
        let value = this.figure(values, listOf(values.count, arcs[index]), side, arcs[index].delay === undefined);
        if (values.isIncrement) {
          const before = table.get(instance, index, side);
          const isNew = this.settings.cells[instance] !== this.netlist.instanceCell[instance];
          value += !Number.isNaN(before) ? before : isNew ? 0 : this.settings.current().arcDelay(instance, index, side);
        }
        store(table, instance, arcs.length, index, side, value, isMerged ? this.settings.merge[side] : undefined);
      }
    }
    this.matched++;
  }

  private setWire(driver: number, load: number, values: SdfValues): void {
    const { wires } = this.annotations;
    const hasNoOther = this.cellOf(this.netlist.pinInstance[load]).library === undefined;
    for (const edge of EDGES) {
      for (const side of SIDES) {
        let value = this.figure(values, listOf(values.count, WIRE_EDGES[edge]), side, hasNoOther);
        if (values.isIncrement) {
          const before = wires.get(driver, load, side, edge);
          value += Number.isNaN(before) ? this.settings.current().wireDelay(driver, load, edge, side) || 0 : before;
        }
        if (!Number.isNaN(value)) wires.set(driver, load, side, edge, value);
      }
    }
    this.matched++;
  }

  private miss(kind: string, line: number, message: () => string): void {
    this.unmatched++;
    this.warn(kind, line, message);
  }

  private warn(
    kind: string,
    line: number,
    message: () => string,
    fix = "Check that the SDF was written for this netlist.",
  ): void {
    this.warnings.add(kind, () => ({
      message: message(),
      location: { file: this.settings.file, line },
      fix: fix || undefined,
    }));
  }
}

const arcsByInput = new WeakMap<Cell, number[][]>();

/** A multiplier has an entry for every pair of bits, so looking through all its arcs for each would be quadratic. */
function arcsFrom(cell: Cell, port: number): readonly number[] {
  let lists = arcsByInput.get(cell);
  if (!lists) {
    lists = cell.ports.map(() => []);
    for (const [index, { from }] of cell.arcs.entries()) lists[from].push(index);
    arcsByInput.set(cell, lists);
  }
  return lists[port] ?? [];
}

/** No condition means all that fit; null, those that have none. */
function choose<Item extends Arc | Check>(
  cell: Cell,
  items: readonly Item[],
  condition: string | undefined | null,
  fits: (item: Item) => boolean,
  candidates: readonly number[] = [...items.keys()],
): Match {
  const fitting = candidates.filter((index) => fits(items[index]));
  if (condition === undefined) return { indices: fitting, isMerged: false };
  const same = condition === null ? [] : fitting.filter((index) => conditionMatches(cell, items[index], condition));
  if (same.length > 0) return { indices: same, isMerged: false };
  return { indices: fitting.filter((index) => !isConditional(items[index])), isMerged: true };
}

function store(
  table: InstanceValues,
  instance: number,
  count: number,
  index: number,
  side: Side,
  value: number,
  merge: "min" | "max" | undefined,
): void {
  if (Number.isNaN(value)) return;
  const before = merge ? table.get(instance, index, side) : Number.NaN;
  table.set(instance, count, index, side, merge && !Number.isNaN(before) ? Math[merge](before, value) : value);
}
