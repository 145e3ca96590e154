import type { Arc, Cell, Check, Logic } from "../../design/library/library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { EDGES, type Edge, SIDES } from "../../support/edges.ts";
import type { Blockage, Connection } from "../../timing/types.ts";
import { forEachLeaf, isPort, portIndex } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

export interface Transition {
  readonly fromEdge: Edge;
  readonly toEdge: Edge;
  /** By side; before derating. */
  readonly delays: readonly number[];
  readonly arc?: Arc;
  readonly check?: Check;
}

/** A wire, one timing group of a cell, or one kind of check. */
export interface TimingEdge {
  readonly from: number;
  readonly to: number;
  readonly role: "wire" | Arc["role"] | Check["role"];
  readonly condition?: string;
  readonly blockage?: Blockage;
  readonly transitions: readonly Transition[];
}

const OPERATORS = { and: "*", or: "+", xor: "^" };

/** As Liberty spells it. */
export function logicText(cell: Cell, logic: Logic, outer?: Logic["op"]): string {
  if (logic.op === "port") return cell.ports[logic.port].name;
  if (logic.op === "state") return logic.name;
  if (logic.op === "constant") return String(logic.value);
  if (logic.op === "not") return `!${logicText(cell, logic.operand, "not")}`;
  const text = [logic.left, logic.right].map((part) => logicText(cell, part, logic.op)).join(OPERATORS[logic.op]);
  return outer === undefined || outer === logic.op ? text : `(${text})`;
}

export function senseOf({ transitions }: TimingEdge): string {
  if (transitions.every(({ fromEdge, toEdge }) => fromEdge === toEdge)) return "positive_unate";
  return transitions.every(({ fromEdge, toEdge }) => fromEdge !== toEdge) ? "negative_unate" : "non_unate";
}

function wireEdge({ timing }: SceneDesign, { from, to, blockage }: Connection): TimingEdge {
  const transitions = EDGES.map((edge) => ({
    fromEdge: edge,
    toEdge: edge,
    delays: SIDES.map((side) => timing.wireDelay(from, to, edge, side)),
  }));
  return { from, to, role: "wire", blockage, transitions };
}

function cellEdges({ netlist, timing }: SceneDesign, instance: number): TimingEdge[] {
  const cell = netlist.cellOf(instance);
  const first = netlist.instanceFirstPin[instance];
  const edges = new Map<string, TimingEdge & { transitions: Transition[] }>();
  const add = (key: string, edge: Omit<TimingEdge, "transitions">, transition: Transition): void => {
    const known = edges.get(key) ?? { ...edge, transitions: [] };
    known.transitions.push(transition);
    edges.set(key, known);
  };
  const conditionOf = ({ when, sdfCondition }: Arc | Check): string | undefined =>
    when ? logicText(cell, when) : sdfCondition;
  cell.arcs.forEach((arc, index) => {
    const [from, to] = [first + arc.from, first + arc.to];
    const { role, fromEdge, toEdge } = arc;
    const blockage = timing.fanin(to).find((connection) => connection.arc === arc)?.blockage;
    const delays = SIDES.map((side) => timing.arcDelay(instance, index, side));
    add(
      `${arc.group} ${from} ${to} ${blockage?.kind}`,
      { from, to, role, blockage, condition: conditionOf(arc) },
      { fromEdge, toEdge, delays, arc },
    );
  });
  cell.checks.forEach((check, index) => {
    const edge = {
      from: first + check.reference,
      to: first + check.data,
      role: check.role,
      condition: conditionOf(check),
    };
    const delays = SIDES.map((side) => timing.checkMargin(instance, index, side));
    add(Object.values(edge).join(" "), edge, { fromEdge: check.referenceEdge, toEdge: check.dataEdge, delays, check });
  });
  return [...edges.values()];
}

/** The wires, arcs and checks from one pin, to one pin, or between two. */
export function timingEdges(scene: SceneDesign, from: number | undefined, to: number | undefined): TimingEdge[] {
  const { netlist, timing } = scene;
  const pin = from ?? to;
  if (pin === undefined) return [];
  const instance = netlist.pinInstance[pin];
  const wires = (from === undefined ? timing.fanin(pin) : timing.fanout(pin)).filter(({ arc }) => !arc);
  const edges = [
    ...wires.map((wire) => wireEdge(scene, wire)),
    ...(instance === TOP ? [] : cellEdges(scene, instance)),
  ];
  return edges.filter((edge) => edge.from === (from ?? edge.from) && edge.to === (to ?? edge.to));
}

/** Every wire and timing group that carries no signal. */
export function disabledEdges(scene: SceneDesign): TimingEdge[] {
  const { netlist, timing } = scene;
  const found: TimingEdge[] = [];
  const addWiresInto = (pin: number): boolean => {
    const blocked = timing.fanin(pin).filter(({ blockage }) => blockage);
    for (const wire of blocked) if (!wire.arc) found.push(wireEdge(scene, wire));
    return blocked.some(({ arc }) => arc);
  };
  netlist.pinsOf(TOP).forEach(addWiresInto);
  forEachLeaf(netlist, (instance) => {
    if (!netlist.pinsOf(instance).map(addWiresInto).includes(true)) return;
    found.push(...cellEdges(scene, instance).filter(({ blockage }) => blockage));
  });
  return found;
}

/** The transition as the corner's own library gives it, which is where its tables are. */
export function inCornerLibrary(
  scene: SceneDesign,
  edge: TimingEdge,
  transition: Transition,
  side: number,
): { cell: Cell; arc?: Arc; check?: Check } {
  const { netlist, corner } = scene;
  const linked = netlist.cellOf(netlist.pinInstance[edge.to]);
  const cell = corner.libraries[side].map(({ cells }) => cells.get(linked.name)).find(Boolean) ?? linked;
  if (cell === linked || isPort(netlist, edge.to)) return { cell, ...transition };
  const [from, to] = [edge.from, edge.to].map((pin) => linked.ports[portIndex(netlist, pin)].name);
  const isSame = (other: Arc | Check, ports: readonly number[], edges: readonly Edge[]): boolean =>
    other.role === edge.role &&
    cell.ports[ports[0]].name === from &&
    cell.ports[ports[1]].name === to &&
    edges[0] === transition.fromEdge &&
    edges[1] === transition.toEdge &&
    (other.when ? logicText(cell, other.when) : other.sdfCondition) === edge.condition;
  return {
    cell,
    arc: cell.arcs.find((arc) => isSame(arc, [arc.from, arc.to], [arc.fromEdge, arc.toEdge])),
    check: cell.checks.find((check) =>
      isSame(check, [check.reference, check.data], [check.referenceEdge, check.dataEdge]),
    ),
  };
}
