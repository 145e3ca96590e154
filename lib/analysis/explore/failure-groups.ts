import { TOP } from "../../design/netlist/netlist.ts";
import type { Monitor } from "../../support/monitor.ts";
import { appendTo } from "../../support/multimap.ts";
import type { PathPoint, TimingPath } from "../../timing/types.ts";
import { bankName, registerName } from "./modules.ts";
import { logicOutputs } from "./path-summary.ts";
import { pathToEndpoint, rowsBySlack, type TimedDesign, worstEndpoints } from "./timed-design.ts";

/** In order of preference: of two traits that explain as much, the earlier says more about the remedy. */
const TRAIT_KINDS = ["crossing", "through", "from", "to", "input", "output"] as const;

/** Something that paths can have in common. */
export interface Trait {
  readonly kind: (typeof TRAIT_KINDS)[number];
  /** Two clocks, a pin, a register with its bits as one, or a clock of ports. */
  readonly subject: string;
  /** For a pin: its cell, its fanout and the delay of that stage. */
  readonly stage?: { readonly cell: string; readonly fanout?: number; readonly delay: number };
}

export interface FailureGroup {
  readonly trait: Trait;
  /** Worst first. */
  readonly endpoints: readonly string[];
  readonly worstSlack: number;
  readonly totalNegativeSlack: number;
  readonly meanLevels: number;
}

export interface FailureGroups {
  /** By total negative slack, worst first. Each examined endpoint is in exactly one. */
  readonly groups: readonly FailureGroup[];
  readonly failing: number;
  readonly examined: number;
}

/** A trait is as good as the commonest if it covers this share of as many paths. */
const NEAR_ENOUGH = 0.85;

interface Failure {
  readonly path: TimingPath;
  readonly levels: number;
}

interface Candidate {
  readonly trait: Trait;
  readonly members: Failure[];
}

function throughTrait({ netlist }: TimedDesign, { pin, fanout, delay }: PathPoint): Trait {
  const cell = netlist.cellOf(netlist.pinInstance[pin]).name;
  return { kind: "through", subject: netlist.pinName(pin), stage: { cell, fanout, delay } };
}

function endTraits({ netlist }: TimedDesign, { startpoint, endpoint, launch, capture }: TimingPath): Trait[] {
  const isPort = (pin: number): boolean => netlist.pinInstance[pin] === TOP;
  const [from, to] = [launch?.clock.name ?? "no clock", capture?.clock.name ?? "no clock"];
  // The requirement between two clocks is the first thing to question, whatever logic the paths share.
  if (launch && capture && from !== to && !isPort(startpoint) && !isPort(endpoint))
    return [{ kind: "crossing", subject: `${from} to ${to}` }];
  return [
    { kind: "from", subject: bankName(registerName(netlist, startpoint)) },
    { kind: "to", subject: bankName(registerName(netlist, endpoint)) },
    ...(isPort(startpoint) ? [{ kind: "input", subject: from } as const] : []),
    ...(isPort(endpoint) ? [{ kind: "output", subject: to } as const] : []),
  ];
}

/** Greedy set cover: again and again, takes the trait that the most paths still share. */
function cover(candidates: readonly Candidate[], monitor: Monitor): Candidate[] {
  let open = candidates.map(({ trait, members }) => ({
    trait,
    members,
    left: members.length,
    rank: TRAIT_KINDS.indexOf(trait.kind),
  }));
  const untaken = new Map<Failure, typeof open>();
  for (const candidate of open) for (const member of candidate.members) appendTo(untaken, member, candidate);
  const chosen: Candidate[] = [];
  while (open.length > 0) {
    monitor.poll();
    const most = open.reduce((count, { left }) => Math.max(count, left), 0);
    const [best] = open
      .filter(({ left }) => left >= most * NEAR_ENOUGH)
      .sort((a, b) => a.rank - b.rank || b.left - a.left || (b.trait.stage?.delay ?? 0) - (a.trait.stage?.delay ?? 0));
    const members = best.members.filter((member) => untaken.has(member));
    chosen.push({ trait: best.trait, members });
    for (const member of members) {
      for (const candidate of untaken.get(member) ?? []) candidate.left--;
      untaken.delete(member);
    }
    // A pin on one path alone is shared with nothing.
    open = open.filter(({ left, trait }) => left > (trait.kind === "through" ? 1 : 0));
  }
  return chosen;
}

/** Groups the worst path to each of the `limit` worst failing endpoints by what the paths share. */
export function groupFailures(design: TimedDesign, limit: number, monitor: Monitor): FailureGroups {
  const { netlist } = design;
  const endpoints = worstEndpoints(design);
  const failing = rowsBySlack(endpoints, -Infinity, 0);
  const byEnds = new Map<string, Candidate>();
  const [byPin, pointOfPin] = [new Map<number, Failure[]>(), new Map<number, PathPoint>()];
  for (const [index, row] of failing.subarray(0, limit).entries()) {
    monitor.poll();
    monitor.progress("Tracing failing paths", index / Math.min(limit, failing.length));
    const { path } = pathToEndpoint(design, endpoints, row);
    const points = path.points();
    const failure = { path, levels: logicOutputs(path, points).length };
    const traits = endTraits(design, path);
    for (const trait of traits) {
      const key = `${trait.kind} ${trait.subject}`;
      byEnds
        .set(key, byEnds.get(key) ?? { trait, members: [] })
        .get(key)
        ?.members.push(failure);
    }
    for (const point of traits[0].kind === "crossing" ? [] : logicOutputs(path, points)) {
      appendTo(byPin, point.pin, failure);
      if (!pointOfPin.has(point.pin)) pointOfPin.set(point.pin, point);
    }
  }
  const shared = [...pointOfPin.values()].flatMap((point) => {
    const members = byPin.get(point.pin) ?? [];
    return members.length > 1 ? [{ trait: throughTrait(design, point), members }] : [];
  });
  const groups = cover([...byEnds.values(), ...shared], monitor).map(({ trait, members }) => ({
    trait,
    endpoints: members.map(({ path }) => netlist.pinName(path.endpoint)),
    worstSlack: members[0].path.slack,
    totalNegativeSlack: members.reduce((sum, { path }) => sum + path.slack, 0),
    meanLevels: members.reduce((sum, { levels }) => sum + levels, 0) / members.length,
  }));
  groups.sort((a, b) => a.totalNegativeSlack - b.totalNegativeSlack);
  return { groups, failing: failing.length, examined: Math.min(limit, failing.length) };
}
