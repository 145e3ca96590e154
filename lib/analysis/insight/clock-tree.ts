import { NONE } from "../../design/netlist/netlist.ts";
import { LATE } from "../../support/edges.ts";
import type { Clock } from "../../timing/types.ts";
import { isLiveLogic, walk } from "../reports/cones.ts";
import { latencyOf } from "../reports/path-facts.ts";
import { isPort, isRegisterClockPin, triggersOf } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { clockNetwork, clocksOn, liveInputs } from "./clock-relations.ts";

/** One driver of a clock network. */
export interface ClockTreeNode {
  readonly clock: string;
  readonly pin: string;
  readonly cell: string;
  readonly role: "source" | "buffer" | "gate";
  /** Index of the driver in front of it, which for a generated clock's source is in its master's tree; or NONE. */
  readonly parent: number;
  /** The late arrival of a rise at this pin, counted from the edge at the source that causes it. */
  readonly latency: number;
  /** The registers on its own net, and the earliest and latest latency among them. */
  readonly registers: number;
  readonly earliest: number;
  readonly latest: number;
  /** The register's name, if there is just one. */
  readonly register?: string;
}

/** The networks of some clocks, parents first. Where branches rejoin, the first to arrive in the walk is the parent. */
export function clockTrees(scene: SceneDesign, clocks: readonly Clock[]): ClockTreeNode[] {
  const { netlist, timing } = scene;
  const network = new Set(clockNetwork(scene));
  const nodes: ClockTreeNode[] = [];
  const nodeAt = new Map<Clock, Map<number, number>>();
  const depthOf = (clock: Clock): number => (clock.master ? 1 + depthOf(clock.master) : 0);
  for (const clock of clocks.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const owners = new Map<number, number>();
    nodeAt.set(clock, owners);
    const carries = (pin: number): boolean => network.has(pin) && clocksOn(scene, pin).includes(clock);
    const latencyAt = (pin: number): number => {
      const arrival = timing
        .clocksAt(pin)
        .filter((each) => each.clock === clock)
        .sort((a, b) => a.pinEdge - b.pinEdge)[0];
      return arrival ? latencyOf(arrival.event(LATE)) : 0;
    };
    const add = (pin: number, role: ClockTreeNode["role"], parent: number): void => {
      const loads = [pin, ...timing.fanout(pin).flatMap(({ arc, to }) => (arc ? [] : to))];
      const sinks = loads.filter((each) => isRegisterClockPin(netlist, each));
      const latencies = sinks
        .flatMap((each) => triggersOf(scene, each).find((trigger) => trigger.clock === clock) ?? [])
        .map(({ event }) => latencyOf(event(LATE)));
      owners.set(pin, nodes.length);
      nodes.push({
        clock: clock.name,
        pin: netlist.pinName(pin),
        cell: isPort(netlist, pin) ? "port" : netlist.cellOf(netlist.pinInstance[pin]).name,
        role,
        parent,
        latency: latencyAt(pin),
        registers: latencies.length,
        register: sinks.length === 1 ? netlist.instanceName(netlist.pinInstance[sinks[0]]) : undefined,
        earliest: latencies.reduce((least, each) => Math.min(least, each), Infinity),
        latest: latencies.reduce((most, each) => Math.max(most, each), -Infinity),
      });
    };
    const sources = clock.definition.pins.flatMap((pin) =>
      netlist.isHierarchicalPin(pin) ? netlist.pinsAcross(pin).inside.filter(carries) : pin,
    );
    const masters = clock.master && nodeAt.get(clock.master);
    for (const source of sources) {
      const feeder =
        masters &&
        walk(timing, [source], "fanin", ({ to, blockage }) => !blockage && (to === source || !masters.has(to))).find(
          (pin) => masters.has(pin),
        );
      add(source, "source", (feeder === undefined ? undefined : masters?.get(feeder)) ?? NONE);
    }
    walk(timing, sources, "fanout", (connection) => {
      const { from, to, arc } = connection;
      if (!isLiveLogic(connection) || owners.has(to) || !carries(to)) return false;
      const owner = owners.get(from) ?? NONE;
      if (!arc) owners.set(to, owner);
      else
        add(
          to,
          liveInputs(scene, to).length > 1 || netlist.cellOf(netlist.pinInstance[to]).isClockGate ? "gate" : "buffer",
          owner,
        );
      return true;
    });
  }
  return nodes;
}
