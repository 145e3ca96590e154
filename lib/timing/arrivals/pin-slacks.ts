import { NONE } from "../../design/netlist/netlist.ts";
import { EDGES } from "../../support/edges.ts";
import { pathEndsAt } from "../checks/path-ends.ts";
import type { Requirements } from "../checks/requirements.ts";
import type { Scorer } from "../checks/slack.ts";
import { driverNode, loadNode } from "../graph/graph.ts";
import { worstPath } from "../paths/search.ts";
import type { Arrivals } from "./arrivals.ts";
import { BLOCKS, PASSES, SEEDS } from "./marks.ts";
import { CLOCK_AS_DATA, DROPPED } from "./tags.ts";

/**
 * The worst slack through every pin, by carrying required times back through the arrivals' own entries.
 * It is exact at endpoints. Further back, all paths of an end get the pessimism credit of its worst one.
 */
export function findPinSlacks(arrivals: Arrivals, requirements: Requirements, scorer: Scorer): Float32Array {
  const { live, delays, derates, monitor } = arrivals.context;
  const { graph, order, wireDriver, models, instanceModel } = live;
  const { driverPin, nextWire, arcStart } = graph;
  const { pinInstance, instanceFirstPin } = graph.netlist;
  const { entryTime, entryTag, start, count, through, cellFactor, wireFactor, tags, sign } = arrivals;
  const nodeFlags = arrivals.marks.flags;
  const mayBePlain = !arrivals.prospects && !derates.isSpecific;
  const { wireDelay, arcDelay } = delays.stage;
  const slacks = new Float32Array(graph.pinCount).fill(Number.POSITIVE_INFINITY);
  /** By `entry * 2 + edge`. */
  const entrySlack = new Float32Array(arrivals.entryCount * 2).fill(Number.POSITIVE_INFINITY);
  const lower = (pin: number, entry: number, edge: number, slack: number): void => {
    if (slack < slacks[pin]) slacks[pin] = slack;
    if (entry !== NONE && slack < entrySlack[entry * 2 + edge]) entrySlack[entry * 2 + edge] = slack;
  };

  requirements.endpoints.forEach((pin, at) => {
    if ((at & 0x3ff) === 0) monitor.poll();
    for (const end of pathEndsAt(arrivals, pin, requirements.at(pin))) {
      const score = scorer.dependsOnStart(end)
        ? worstPath(arrivals, scorer, [end])?.score
        : scorer.bound(end, end.arrival);
      if (score !== undefined) lower(pin, end.entry, end.edge, scorer.slack(end, score));
    }
  });

  /** By tag, the entry of the driver in hand. */
  const entryOf = new Int32Array(tags.count);
  /** The slack of a path that reaches the driver in hand at `time`: what it lags the worst by, plus the worst's slack. */
  const slackAt = (tag: number, edge: number, time: number): number =>
    entrySlack[entryOf[tag] * 2 + edge] + Math.max(0, entryTime[entryOf[tag] * 2 + edge] - time);

  /** The common case: one wire, no exception in the way, and the same derates everywhere. */
  const throughPlain = (load: number, words: Int32Array, at: number, firstArc: number): void => {
    const source = wireDriver[load];
    if (source === NONE) return;
    const lastWord = at + 2 + words[at + 1];
    let worst = slacks[load];
    for (let entry = start[source], end = entry + count[source]; entry < end; entry++) {
      const tag = entryTag[entry];
      const slot = tags.kind[tag] === CLOCK_AS_DATA ? 2 : 0;
      const own = entryOf[tag] * 2;
      const rise = entryTime[entry * 2] + wireDelay[load * 2] * wireFactor[slot];
      const fall = entryTime[entry * 2 + 1] + wireDelay[load * 2 + 1] * wireFactor[slot + 1];
      for (let next = at + 2; next < lastWord; next++) {
        const word = words[next];
        const edge = (word >> 1) & 1;
        const delay = sign * arcDelay[firstArc + (word >> 2)] * cellFactor[slot + edge];
        // With no arrival the lag is infinite or NaN, and loses both comparisons.
        let slack = entryTime[own + (word & 1)] - ((edge === 0 ? rise : fall) + delay);
        if (slack < 0) slack = 0;
        slack += entrySlack[own + (word & 1)];
        if (slack < worst) worst = slack;
        if (slack < entrySlack[entry * 2 + edge]) entrySlack[entry * 2 + edge] = slack;
      }
    }
    slacks[load] = worst;
  };

  const throughAny = (load: number, pin: number): void =>
    arrivals.forEachAtLoad(load, (loadTag, edge, time, entry, _wire, launch) => {
      for (const toEdge of arrivals.entersCell(load, launch) ? EDGES : []) {
        const tag = arrivals.leave(loadTag, pin, toEdge);
        const delay = through[edge * 2 + toEdge] * cellFactor[(tags.kind[loadTag] === CLOCK_AS_DATA ? 2 : 0) + edge];
        if (tag !== DROPPED && Number.isFinite(delay)) lower(load, entry, edge, slackAt(tag, toEdge, time + delay));
      }
    });

  const toStarts = (pin: number): void => {
    for (const launch of arrivals.launches.at(driverNode(pin))) {
      const tag = arrivals.leave(launch.tag, pin, launch.edge);
      if (tag !== DROPPED && launch.kind !== "latch_data")
        lower(launch.pin, NONE, 0, slackAt(tag, launch.edge, arrivals.sign * launch.time));
    }
  };

  const carryBack = (driver: number): void => {
    const pin = driverPin[driver];
    let worst = Number.POSITIVE_INFINITY;
    for (let entry = start[driver], end = entry + count[driver]; entry < end; entry++) {
      entryOf[entryTag[entry]] = entry;
      if (entrySlack[entry * 2] < worst) worst = entrySlack[entry * 2];
      if (entrySlack[entry * 2 + 1] < worst) worst = entrySlack[entry * 2 + 1];
    }
    if (worst === Number.POSITIVE_INFINITY) return;
    if (worst < slacks[pin]) slacks[pin] = worst;
    const flags = nodeFlags[driverNode(pin)];
    const instance = pinInstance[pin];
    const firstPin = instanceFirstPin[instance];
    const arcs = instanceModel[instance] === 0 ? undefined : models[instanceModel[instance]].outputs[pin - firstPin];
    if (arcs === undefined || arcs.launching.length > 0 || flags & SEEDS) toStarts(pin);
    if (arcs === undefined || flags & BLOCKS) return;
    if (derates.isSpecific) arrivals.setCellFactors(instance);
    const words = arcs.passing;
    const isPlain = (flags & PASSES) === 0 && mayBePlain;
    for (let at = 0; at < words.length; at += 2 + words[at + 1]) {
      const load = firstPin + words[at];
      if (isPlain && nodeFlags[loadNode(load)] === 0 && nextWire[load] === 0)
        throughPlain(load, words, at, arcStart[instance]);
      else {
        arrivals.collapseArcs(words, at, arcStart[instance]);
        throughAny(load, pin);
      }
    }
  };

  for (let rank = order.length - 1; rank >= 0; rank--) {
    if ((rank & 0x3fff) === 0) monitor.poll();
    carryBack(order[rank]);
  }
  return slacks;
}
