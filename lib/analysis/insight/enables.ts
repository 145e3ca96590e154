import type { Logic } from "../../design/library/library.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { LATE } from "../../support/edges.ts";
import type { TimingPath } from "../../timing/types.ts";
import { isLiveLogic, walk } from "../reports/cones.ts";
import { clockingOf, isPort, portIndex, referencePins } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { liveInputs } from "./clock-relations.ts";
import { selectsBetween } from "./simulation.ts";

/** Cells known only by their timing have no function to tell an enable by. */
const ENABLE_NAME = /^(C?EN?|DE|SP|WR?E\w*|CE[AB]|CLOCK_ENABLE)$/i;

/** The scan input and its select, in the libraries' usual names. */
const SCAN_NAME = /^(S[IE]|SC[DE]|T[IE]|SIN)$/i;

export function isScanPin({ netlist }: SceneDesign, pin: number): boolean {
  return !isPort(netlist, pin) && SCAN_NAME.test(netlist.portOf(pin).name);
}

/** A data pin whose setup checks are all switched off, as that of a scan input is by a constant on its select. */
export function isCheckOff({ netlist, timing }: SceneDesign, pin: number): boolean {
  const [instance, port] = [netlist.pinInstance[pin], portIndex(netlist, pin)];
  const margins = netlist
    .cellOf(instance)
    .checks.flatMap(({ data, role }, index) =>
      data === port && role === "setup" ? timing.checkMargin(instance, index, LATE) : [],
    );
  return margins.length > 0 && margins.every(Number.isNaN);
}

function readsState(logic: Logic | undefined): boolean {
  if (!logic || logic.op === "port" || logic.op === "constant") return false;
  if (logic.op === "state") return true;
  return logic.op === "not" ? readsState(logic.operand) : readsState(logic.left) || readsState(logic.right);
}

function isEnablePin({ netlist, timing }: SceneDesign, pin: number): boolean {
  const port = netlist.portOf(pin);
  const isNamed = port.gatingRole === "enable" || ENABLE_NAME.test(port.name);
  return isNamed && netlist.pinNet[pin] !== NONE && !timing.constantAt(pin);
}

/** The enable pins in use on the register that has this pin. */
export function enablePins(scene: SceneDesign, pin: number): number[] {
  const { netlist } = scene;
  const first = pin - portIndex(netlist, pin);
  const checked = clockingOf(netlist.cellOf(netlist.pinInstance[pin])).data.map((port) => first + port);
  return checked.filter((each) => isEnablePin(scene, each));
}

function isGated(scene: SceneDesign, clockPin: number): boolean {
  const { netlist, timing } = scene;
  const network = walk(
    timing,
    [clockPin],
    "fanin",
    (each) => isLiveLogic(each) && timing.clocksAt(each.from).length > 0,
  );
  return network.some(
    (pin) => netlist.cellOf(netlist.pinInstance[pin]).isClockGate || liveInputs(scene, pin).length > 1,
  );
}

/** The mux that holds a value is close to its register; feedback from further off is arithmetic. */
const MOST_HOLDING_CELLS = 4;

function feedsItself({ netlist, timing }: SceneDesign, dataPin: number): boolean {
  const cells = new Map([[dataPin, 0]]);
  const cone = walk(timing, [dataPin], "fanin", (each) => {
    const depth = (cells.get(each.to) ?? 0) + (each.arc ? 1 : 0);
    if (!cells.has(each.from)) cells.set(each.from, depth);
    return depth <= MOST_HOLDING_CELLS && isLiveLogic(each);
  });
  return cone.some((pin) => pin !== dataPin && netlist.pinInstance[pin] === netlist.pinInstance[dataPin]);
}

/** Whether the register of this data pin can let a clock edge pass: by an enable pin, a gated clock, or feeding itself. */
export function canHold(scene: SceneDesign, dataPin: number): boolean {
  const { netlist } = scene;
  const cell = netlist.cellOf(netlist.pinInstance[dataPin]);
  if (cell.isMacro || cell.storage.some(({ data }) => readsState(data))) return true;
  if (enablePins(scene, dataPin).length > 0) return true;
  const clockPins = referencePins(netlist, dataPin);
  return clockPins.some((pin) => isGated(scene, pin)) || feedsItself(scene, dataPin);
}

/** Whether the path is the one that tells its register when to capture: an enable pin, or the select of a holding mux. */
export function isEnablePath(scene: SceneDesign, path: TimingPath): boolean {
  const { netlist, timing } = scene;
  if (path.kind === "gating" || isEnablePin(scene, path.endpoint)) return true;
  const [entry, output] = path.points().slice(-3);
  if (output?.arc?.role !== "combinational") return false;
  const others = liveInputs(scene, output.pin).filter((pin) => pin !== entry.pin);
  const isFedBack = (pin: number): boolean =>
    timing.fanin(pin).some(({ from }) => netlist.pinInstance[from] === netlist.pinInstance[path.endpoint]);
  return (
    others.length === 2 && others.some(isFedBack) && selectsBetween(scene, output.pin, others[0], others[1]) === true
  );
}
