import type { Arc, Cell } from "../../../design/library/library.ts";
import { LATE } from "../../../support/edges.ts";
import type { PathPoint } from "../../../timing/types.ts";
import { logicText } from "../../reports/arcs.ts";
import type { SceneDesign } from "../../reports/scene.ts";

export interface Resizing {
  readonly instance: number;
  readonly cell: Cell;
  /** Estimated from the tables of this stage and its two neighbours. */
  readonly gain: number;
}

const signatures = new WeakMap<Cell, string>();

/** Equal for cells that can stand in for each other. */
function signatureOf(cell: Cell): string {
  let signature = signatures.get(cell);
  if (signature !== undefined) return signature;
  const text = (logic: Parameters<typeof logicText>[1] | undefined): string => (logic ? logicText(cell, logic) : "");
  const ports = cell.ports.map(
    (port) => `${port.name} ${port.direction} ${text(port.function)} ${text(port.threeState)}`,
  );
  const storage = cell.storage.map(({ kind, clock, data, clear, preset }) => [
    kind,
    ...[clock, data, clear, preset].map(text),
  ]);
  signature = [...ports, ...storage].join(";");
  signatures.set(cell, signature);
  return signature;
}

/** The slowest of a cell's arcs that do what `like` does, as its delay and output slew. */
function stage(cell: Cell, like: Arc, slew: number, load: number): [number, number] {
  const arcs = cell.arcs.filter(
    ({ from, to, fromEdge, toEdge }) =>
      from === like.from && to === like.to && fromEdge === like.fromEdge && toEdge === like.toEdge,
  );
  const largest = (table: "delay" | "slew"): number =>
    Math.max(...arcs.map((arc) => arc[table]?.lookup(slew, load) ?? Infinity));
  return arcs.length === 0 ? [Infinity, Infinity] : [largest("delay"), largest("slew")];
}

/** The delay from the stage before to the stage after, with `cell` in place of the one that drives `points[index]`. */
function delayWith({ netlist }: SceneDesign, points: readonly PathPoint[], index: number, cell: Cell): number {
  const cellAt = (at: number): Cell => netlist.cellOf(netlist.pinInstance[points[at].pin]);
  const [before, here, after] = [points[index - 2], points[index], points[index + 2]];
  const arc = here.arc as Arc;
  const capacitance = (of: Cell): number => of.ports[arc.from].capacitance[LATE * 2 + arc.fromEdge];
  const [driving, inputSlew] = before?.arc
    ? stage(
        cellAt(index - 2),
        before.arc,
        points[index - 3].slew,
        (before.load ?? 0) + capacitance(cell) - capacitance(cellAt(index)),
      )
    : [0, points[index - 1].slew];
  const [own, outputSlew] = stage(cell, arc, inputSlew, here.load ?? 0);
  const [driven] = after?.arc ? stage(cellAt(index + 2), after.arc, outputSlew, after.load ?? 0) : [0];
  return driving + own + driven;
}

/** For each cell on a setup path, the equivalent in its library that would be fastest there; best first. */
export function resizings(scene: SceneDesign, points: readonly PathPoint[]): Resizing[] {
  const { netlist } = scene;
  const found = points.flatMap(({ pin, arc, via }, index) => {
    const instance = netlist.pinInstance[pin];
    const present = netlist.cellOf(instance);
    if (via !== "cell" || !arc?.delay || !arc.slew || !netlist.portOf(pin).function) return [];
    const equivalents = [...(present.library?.cells.values() ?? [])].filter(
      (cell) =>
        cell !== present && cell.ports.length === present.ports.length && signatureOf(cell) === signatureOf(present),
    );
    const delay = delayWith(scene, points, index, present);
    const options = equivalents.map((cell) => ({
      instance,
      cell,
      gain: delay - delayWith(scene, points, index, cell),
    }));
    return options
      .filter(({ gain }) => gain > 0 && Number.isFinite(gain))
      .sort((a, b) => b.gain - a.gain)
      .slice(0, 1);
  });
  return found.sort((a, b) => b.gain - a.gain);
}
