import type { ColumnTable } from "arquero";
import { forEachLeaf, isPort } from "../analysis/reports/registers.ts";
import type { SceneDesign } from "../analysis/reports/scene.ts";
import { registerPorts } from "../design/library/register-ports.ts";
import { NONE, TOP } from "../design/netlist/netlist.ts";
import { instanceCentre } from "../design/placement.ts";
import { placementSlot } from "../session/placement.ts";
import type { Session } from "../session/session.ts";
import { EDGES, LATE, type Side } from "../support/edges.ts";
import { tableOf } from "./tables.ts";

export function cellsTable(session: Session, slacks: Float32Array): ColumnTable {
  const { netlist } = session;
  const placement = session.get(placementSlot);
  const instances: number[] = [];
  forEachLeaf(netlist, (instance) => instances.push(instance));
  const moduleNames = new Map([...netlist.scopes.keys()].map((scope) => [scope, netlist.instanceName(scope)]));
  return tableOf(instances, {
    name: (instance) => netlist.instanceName(instance),
    cell: (instance) => netlist.cellOf(instance).name,
    module: (instance) => moduleNames.get(netlist.instanceParent[instance]),
    area: (instance) => netlist.cellOf(instance).area,
    isRegister: (instance) => registerPorts(netlist.cellOf(instance)) !== undefined,
    slack: (instance) => slacks[instance],
    x: (instance) => placement && instanceCentre(placement, instance)?.x,
    y: (instance) => placement && instanceCentre(placement, instance)?.y,
  });
}

/** A row for each wire that has a driver, under the name that it has highest in the hierarchy. */
export function netsTable({ netlist, timing }: SceneDesign, side: Side): ColumnTable {
  const drivers = new Int32Array(netlist.netCount).fill(NONE);
  const note = (pin: number): void => {
    const isDriver = netlist.portOf(pin).direction !== (isPort(netlist, pin) ? "output" : "input");
    if (isDriver && netlist.pinNet[pin] !== NONE) drivers[netlist.netRoot[netlist.pinNet[pin]]] = pin;
  };
  netlist.pinsOf(TOP).forEach(note);
  forEachLeaf(netlist, (instance) => netlist.pinsOf(instance).forEach(note));
  const nets = Array.from(drivers.keys()).filter((net) => drivers[net] !== NONE);
  const slacks = timing.pinSlacks(side);
  const loadings = nets.map((net) => EDGES.map((edge) => timing.loading(drivers[net], edge, side)));
  const worse = side === LATE ? Math.max : Math.min;
  return tableOf(Array.from(nets.keys()), {
    name: (row) => netlist.netName(nets[row]),
    driver: (row) => netlist.pinName(drivers[nets[row]]),
    fanout: (row) => loadings[row][0].fanout,
    pinCapacitance: (row) => worse(...loadings[row].map(({ pinCapacitance }) => pinCapacitance)),
    wireCapacitance: (row) => worse(...loadings[row].map(({ wireCapacitance }) => wireCapacitance)),
    slew: (row) => worse(...EDGES.map((edge) => timing.slew(drivers[nets[row]], edge, side))),
    slack: (row) => slacks[drivers[nets[row]]],
    isClock: (row) => timing.clocksAt(drivers[nets[row]]).length > 0,
  });
}
