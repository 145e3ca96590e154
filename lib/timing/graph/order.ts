import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { LiveGraph } from "./live-graph.ts";

const UNSEEN = 0;
const OPEN = 1;
const DONE = 2;

/**
 * A topological order of the drivers, or undefined if there is a combinational loop. Arcs from a
 * clock or a latch's data do not bind it, since they may close harmless cycles; but whatever feeds a
 * clock pin comes first, so that nearly every register finds its clock's slew ready.
 */
export function orderDrivers(live: LiveGraph): Int32Array | undefined {
  const { graph, wireDriver, models, instanceModel } = live;
  const { driverPin, driverCount, nextWire } = graph;
  const { pinInstance, instanceFirstPin, instanceCount } = graph.netlist;
  const state = new Uint8Array(driverCount);
  const order = new Int32Array(driverCount);
  const stack = new IntList();
  let placed = 0;

  // Depth first. A driver is on the stack as itself until it is opened, then as its complement.
  const place = (root: number): boolean => {
    stack.push(root);
    while (stack.length > 0) {
      const driver = stack.pop();
      if (driver < 0) {
        state[~driver] = DONE;
        order[placed++] = ~driver;
        continue;
      }
      if (state[driver] === DONE) continue;
      state[driver] = OPEN;
      stack.push(~driver);
      const pin = driverPin[driver];
      const instance = pinInstance[pin];
      if (instanceModel[instance] === 0) continue;
      const first = instanceFirstPin[instance];
      const { inputs } = models[instanceModel[instance]].outputs[pin - first];
      for (let at = 0; at < inputs.length; at++) {
        let wire = first + inputs[at];
        do {
          const source = wireDriver[wire];
          if (source !== NONE && state[source] !== DONE) {
            if (state[source] === OPEN) return false;
            stack.push(source);
          }
          wire = nextWire[wire];
        } while (wire !== 0);
      }
    }
    return true;
  };

  const clockPorts = models.map(({ isClockPin }) => isClockPin.flatMap((isClock, port) => (isClock ? [port] : [])));
  for (let instance = 0; instance < instanceCount; instance++) {
    const ports = clockPorts[instanceModel[instance]];
    for (let at = 0; at < ports.length; at++) {
      const source = wireDriver[instanceFirstPin[instance] + ports[at]];
      if (source !== NONE && state[source] === UNSEEN && !place(source)) return undefined;
    }
  }
  for (let driver = 0; driver < driverCount; driver++) if (state[driver] === UNSEEN && !place(driver)) return undefined;
  return order;
}

/** Nested loops share most of their pins; listing only their ends keeps the whole linear. */
const MOST_LISTED_STAGES = 100;

/**
 * The loops whose cutting leaves no cycle: a search forward from the inputs and registers cuts the arc
 * that leads back to where it entered a loop. Each lists its pins from that arc's output to its input.
 */
export function findLoops(live: LiveGraph): number[][] {
  const { driverPin, driverCount, netlist } = live.graph;
  const state = new Uint8Array(driverCount);
  const depthOf = new Int32Array(driverCount);
  const loops: number[][] = [];
  const cut = new Set<string>();
  /** Triples of a driver (its complement, to close it), the pin it was reached through, and its depth. */
  const stack = new IntList();
  const trail = new IntList();

  const search = (root: number): void => {
    for (const word of [root, NONE, 0]) stack.push(word);
    while (stack.length > 0) {
      const depth = stack.pop();
      const through = stack.pop();
      const driver = stack.pop();
      if (driver < 0) state[~driver] = DONE;
      if (driver < 0 || state[driver] !== UNSEEN) continue;
      state[driver] = OPEN;
      depthOf[driver] = depth;
      trail.length = depth * 2;
      trail.push(through);
      trail.push(driverPin[driver]);
      for (const word of [~driver, NONE, depth]) stack.push(word);
      live.forEachReader(driver, (pin) =>
        live.forEachDependent(pin, (next) => {
          const port = pin - netlist.instanceFirstPin[netlist.pinInstance[pin]];
          if (!live.arcsInto(driverPin[next])?.inputs.includes(port)) return;
          if (state[next] === UNSEEN) for (const word of [next, pin, depth + 1]) stack.push(word);
          if (state[next] !== OPEN || cut.has(`${pin} ${next}`)) return;
          cut.add(`${pin} ${next}`);
          const pins = trail.view().subarray(depthOf[next] * 2 + 1);
          const listed =
            pins.length > MOST_LISTED_STAGES * 2
              ? [...pins.subarray(0, MOST_LISTED_STAGES), ...pins.subarray(-MOST_LISTED_STAGES)]
              : pins;
          loops.push([...listed, pin]);
        }),
      );
    }
  };

  for (let driver = 0; driver < driverCount; driver++)
    if (!live.arcsInto(driverPin[driver])?.inputs.length) search(driver);
  for (let driver = 0; driver < driverCount; driver++) if (state[driver] === UNSEEN) search(driver);
  return loops;
}
