import { Annotations } from "../../design/annotations.ts";
import type { TypeAliases } from "../../design/delays/sdf-names.ts";
import { groupOf, UNMODELLED } from "../../design/gowin/catalogue.ts";
import { type DeviceCells, endsOfWire, leafInstances, parametersFrom } from "../../design/gowin/cells.ts";
import { describeCorner } from "../../design/gowin/device.ts";
import { accumulatesUnregistered } from "../../design/gowin/primitives/dsp.ts";
import { estimateWires } from "../../design/gowin/wires.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import type { Placement } from "../../design/placement.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import type { Monitor } from "../../support/monitor.ts";
import { applySdf } from "../netlists/apply-sdf.ts";
import { GOWIN_DIALECT } from "./dialect.ts";
import { changeState } from "./state.ts";

/** The cells' delays from the device data; `further` completes the description. */
function cellDelays(netlist: Netlist, cells: DeviceCells, further: readonly string[] = []): Annotations {
  const { device, tables } = cells;
  const caveats = [tables.estimate, device.family === "GW5A" && "the fast corner is an estimate"].filter(Boolean);
  const corners = `setup ${describeCorner(device, "slow")}, hold fast`;
  const data = `${device.name} device data (${[corners, ...caveats].join("; ")})`;
  const annotations = new Annotations([data, ...further].join(", "));
  cells.annotate(netlist, annotations);
  return annotations;
}

function isTiedLow(netlist: Netlist, pin: number): boolean {
  const net = netlist.pinNet[pin];
  if (net === NONE || netlist.netConstant[netlist.netRoot[net]] === 0) return true;
  return endsOfWire(netlist, net).drivers.some((driver) =>
    netlist.cellOf(netlist.pinInstance[driver]).name.endsWith("GND"),
  );
}

/** Says which primitives have no timing, and which accumulators close a loop with no register. */
export function reviewPrimitives(netlist: Netlist, monitor: Monitor): void {
  const unmodelled = new Map<string, number>();
  for (const instance of leafInstances(netlist)) {
    const { name, estimate } = netlist.cellOf(instance);
    if (estimate === UNMODELLED) unmodelled.set(name, (unmodelled.get(name) ?? 0) + 1);
    if (groupOf(name) !== "DSP") continue;
    const parameters = parametersFrom(netlist.parametersOf(instance));
    if (
      accumulatesUnregistered(name, (key) => Number(parameters(key) ?? 0)) &&
      !isTiedLow(netlist, netlist.pinOf(instance, "ACCLOAD"))
    ) {
      monitor.warn({
        message: `${netlist.instanceName(instance)} accumulates with OUT_REG = 0, which is a combinational loop; the loop is cut.`,
        location: netlist.locationOf(instance),
        fix: "Set OUT_REG to 1, or tie ACCLOAD to 0.",
      });
    }
  }
  if (netlist.cells.some(({ name }) => groupOf(name) === "Latch")) {
    monitor.note({
      message:
        "Latches are timed as the vendor times them: as flip-flops on their closing edge, so no path runs through one.",
    });
  }
  if (unmodelled.size === 0) return;
  const list = [...unmodelled].map(([name, count]) => `${name} (${count})`).join(", ");
  monitor.warn({
    message: `Timing is incomplete: there is no timing data for ${list}.`,
    fix: "No path into or out of them is timed.",
  });
}

/**
 * Makes the design that was just linked against `cells` a Gowin one: device delays, estimated wires and the
 * vendor's SDC. `placement` must cover the design, since it then decides the wires' delays.
 */
export function adoptDevice(session: Session, cells: DeviceCells, placement?: Placement): void {
  const annotations = cellDelays(session.netlist, cells, [
    `wires estimated from ${placement ? "placement" : "fanout"}`,
    ...(session.netlist.cells.some(({ kind }) => kind === "black_box")
      ? ["encrypted or unknown blocks left untimed"]
      : []),
  ]);
  estimateWires(session.netlist, cells.device, annotations, placement);
  session.change("the device's delays", () => {
    for (const { corner } of session.scenes) session.assign(corner, { annotations });
  });
  if (placement) session.set(placementSlot, placement);
  useDevice(session, cells);
}

/** Place and route turns an inverter that it cannot fold into a LUT. */
const PLACED_TYPES: TypeAliases = new Map([
  ["INV", { type: "LUT1", pins: new Map(Object.entries({ I0: "I", F: "O" })) }],
]);

/**
 * The same with the delays of an SDF file. Device data serves only the few cells that the file leaves out; and on a
 * netlist from before routing, estimates serve the few wires that place and route has changed.
 */
export function adoptRoutedDevice(
  session: Session,
  cells: DeviceCells,
  sdf: string,
  stage: "routed" | "synthesis",
): void {
  const { netlist } = session;
  const base = cellDelays(
    netlist,
    cells,
    stage === "synthesis" ? ["wires that the SDF lacks estimated from fanout"] : [],
  );
  if (stage === "synthesis") estimateWires(netlist, cells.device, base);
  applySdf(session, sdf, { base, reshapesModels: true, aliases: PLACED_TYPES });
  useDevice(session, cells);
}

function useDevice(session: Session, { device }: DeviceCells): void {
  changeState(session, "the Gowin device", { device });
  session.setDialect(GOWIN_DIALECT);
}
