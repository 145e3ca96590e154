import { basename } from "node:path";
import { InputFile } from "../../formats/input/input-file.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { MAXIMUM, MINIMUM, type SdfSink } from "../../formats/sdf/entries.ts";
import { parseSdf } from "../../formats/sdf/parser.ts";
import { EDGES, SIDES } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { Annotations } from "../annotations.ts";
import type { Cell } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { Annotator, type AnnotatorSettings } from "./annotator.ts";
import { needsNoTiming } from "./primitive-facts.ts";
import { SdfNames, type TypeAliases } from "./sdf-names.ts";
import { Survey } from "./survey.ts";
import { WireList } from "./wire-list.ts";

export interface SdfOptions extends FileContext, Partial<Omit<AnnotatorSettings, "file" | "cells">> {
  /** The instance that the file describes; by default the top. */
  readonly root?: number;
  /** Delays that stay wherever the file gives none. */
  readonly base?: Annotations;
  /** Also gives cells that a device model made exactly the arcs and checks that the file has for them. */
  readonly reshapesModels?: boolean;
  readonly aliases?: TypeAliases;
}

export interface SdfResult {
  /** They fit the netlist once it has `cells`. */
  readonly annotations: Annotations;
  /** By instance, the index in `netlist.cells` of the cell that it needs. Absent if every instance keeps its own. */
  readonly cells?: Int32Array;
}

const inferredCells = new WeakSet<Cell>();
const NO_DELAYS = { arcDelay: (): number => 0, wireDelay: (): number => 0 };

/** Reads an SDF file for a netlist, whose instances it leaves as they are. Black boxes get cells inferred from the file. */
export function readSdf(netlist: Netlist, path: string, options: SdfOptions = {}): SdfResult {
  const { monitor, base, root = TOP } = options;
  const names = new SdfNames(netlist, root, options.aliases);
  const parse = (sink: SdfSink): unknown =>
    InputFile.with(path, options, (file) => parseSdf(blocksOf(file), path, sink));

  const isOpen = netlist.cells.map(
    (cell) =>
      (cell.kind === "black_box" && cell.ports.length > 0) ||
      (options.reshapesModels === true && cell.kind === "leaf" && !cell.library && !inferredCells.has(cell)),
  );
  let cells: Int32Array | undefined;
  if (netlist.instanceCell.subarray(0, netlist.instanceCount).some((cell) => isOpen[cell])) {
    const survey = new Survey(netlist, names, isOpen);
    parse(survey);
    cells = survey.cells();
    for (const cell of netlist.cells.slice(isOpen.length)) inferredCells.add(cell);
  }

  const settings: AnnotatorSettings = {
    file: path,
    fields: options.fields ?? [MINIMUM, MAXIMUM],
    merge: options.merge ?? ["min", "max"],
    isIncrementalOnly: options.isIncrementalOnly ?? false,
    current: options.current ?? (() => NO_DELAYS),
    cells: cells ?? netlist.instanceCell,
  };
  const own = `SDF ${basename(path)}`;
  const isOver = base !== undefined && !base.description.includes(own);
  const annotations = new Annotations(isOver ? `${own}, else ${base.description}` : (base?.description ?? own));
  const annotator = new Annotator(netlist, names, annotations, settings);
  parse(annotator);
  annotator.warnings.flush(monitor);
  if (annotator.matched === 0 && annotator.unmatched > 0) {
    throw new InputError("Nothing in this SDF file matches the design.", {
      location: { file: path, line: 1 },
      fix: "If it describes one block, name that block's instance with -path.",
    });
  }
  if (base) keepBase(netlist, settings.cells, base, annotations);
  if (monitor && !settings.isIncrementalOnly) reportGaps(netlist, settings.cells, annotations, path, root, monitor);
  return { annotations, cells };
}

function* blocksOf(file: InputFile): Generator<Uint8Array> {
  for (let block = file.next(); block; block = file.next()) yield block;
}

function keepBase(netlist: Netlist, cells: Int32Array, base: Annotations, annotations: Annotations): void {
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    for (const kind of ["arcs", "checks"] as const) {
      if (base[kind].start(instance) === NONE || cells[instance] === NONE) continue;
      const old: readonly unknown[] = netlist.cellOf(instance)[kind];
      const items = netlist.cells[cells[instance]][kind];
      for (let index = 0; index < items.length; index++) {
        const oldIndex = old === items ? index : old.indexOf(items[index]);
        for (const side of oldIndex < 0 ? [] : SIDES) {
          if (!Number.isNaN(annotations[kind].get(instance, index, side))) continue;
          annotations[kind].set(instance, items.length, index, side, base[kind].get(instance, oldIndex, side));
        }
      }
    }
  }
  new WireList(netlist, (instance) => netlist.cells[cells[instance]]).forEach((driver, load) => {
    for (const side of SIDES) {
      for (const edge of EDGES) {
        const delay = base.wires.get(driver, load, side, edge);
        if (Number.isNaN(delay) || !Number.isNaN(annotations.wires.get(driver, load, side, edge))) continue;
        annotations.wires.set(driver, load, side, edge, delay);
      }
    }
  });
}

/** Says which cells are still unknown, and which arcs the file leaves to the library or to nobody. */
function reportGaps(
  netlist: Netlist,
  cells: Int32Array,
  annotations: Annotations,
  file: string,
  root: number,
  monitor: Monitor,
): void {
  const unknown = new Map<string, number>();
  const gaps = { calculated: 0, missing: 0 };
  let example = "";
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    const cell = netlist.cells[cells[instance]];
    if (!cell) continue;
    const first = netlist.instanceFirstPin[instance];
    const isConnected = (port: number): boolean => netlist.pinNet[first + port] !== NONE;
    if (
      cell.kind === "black_box" &&
      !needsNoTiming(cell.name) &&
      cell.ports.filter((_, port) => isConnected(port)).length > 1
    ) {
      unknown.set(cell.name, (unknown.get(cell.name) ?? 0) + 1);
    }
    for (let index = 0; index < cell.arcs.length; index++) {
      const { from, to, delay } = cell.arcs[index];
      if (!Number.isNaN(annotations.arcs.get(instance, index, 0) + annotations.arcs.get(instance, index, 1))) continue;
      if (!isConnected(from) || !isConnected(to) || (delay && !cell.library)) continue;
      if (!delay && gaps.missing++ === 0) example = `${netlist.pinName(first + from)} to ${cell.ports[to].name}`;
      if (delay) gaps.calculated++;
    }
  }
  const [location, fix] = [{ file }, "report_annotated_delay -list_not_annotated lists them."];
  if (unknown.size > 0) {
    const list = [...unknown].slice(0, 10).map(([name, count]) => `${name} (${count})`);
    const message = `Timing is incomplete: the SDF has no delays for ${list.join(", ")}${unknown.size > 10 ? " and more" : ""}.`;
    monitor.warn({ message, location, fix: "No path through these cells is timed." });
  }
  if (gaps.missing > 0) {
    monitor.warn({ message: `${gaps.missing} arcs have no delay from anywhere, such as ${example}.`, location, fix });
  }
  if (gaps.calculated > 0 && root === TOP) {
    monitor.note({
      message: `${gaps.calculated} arcs are not in the SDF and keep the library's delays.`,
      location,
      fix,
    });
  }
}
