import type { ClockGroups } from "../../../constraints/model.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { groupBy } from "../../../support/multimap.ts";
import { listed, plural } from "../../../support/wording.ts";
import { rootOf } from "../../../timing/clocks/relations.ts";
import type { Clock, ClockEvent, TimingPath } from "../../../timing/types.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { censusOf, isCut, isTimed } from "../census.ts";
import {
  clockNetwork,
  clocksOn,
  groupIndexOf,
  isImpossiblePair,
  isVirtual,
  lineage,
  separatingGroups,
  shareSource,
} from "../clock-relations.ts";
import { isTimedBlindly } from "../coverage.ts";
import { type Crossing, findCrossings, isUnsafe } from "../crossings.ts";
import { onlyClocks, winnerOf } from "../exceptions.ts";
import { familyOf, groupingCommand, shortList } from "../suggestions.ts";
import { clockQuery, timeWord } from "../wording.ts";
import { describePath, evidence, type Rule } from "./rule.ts";

function clocksOf({ launch, capture }: TimingPath): [Clock, Clock] {
  return [(launch as ClockEvent).clock, (capture as ClockEvent).clock];
}

function pairKey(clocks: readonly Clock[]): string {
  return clocks
    .map(({ index }) => index)
    .sort()
    .join(" ");
}

/** The crossings that pass a test, by their two clocks in either order. */
function byClockPair(
  scene: SceneDesign,
  test: (path: TimingPath) => boolean,
  keyClock = (clock: Clock): Clock => clock,
): TimingPath[][] {
  return [...groupBy(censusOf(scene).crossings.filter(test), (path) => pairKey(clocksOf(path).map(keyClock))).values()];
}

function isBetweenRegisters({ netlist }: SceneDesign, { startKind, endpoint }: TimingPath): boolean {
  return (startKind === "register" || startKind === "latch_data") && !isPort(netlist, endpoint);
}

const asyncTimed: Rule = {
  name: "async-timed",
  summary: "Clocks from unrelated sources exchange data, and the paths are timed as if they were synchronous.",
  *check(scene) {
    for (const paths of byClockPair(scene, (path) => isTimedBlindly(scene, path), rootOf)) {
      const [a, b] = clocksOf(paths[0])
        .map(rootOf)
        .sort((x, y) => x.index - y.index);
      const { objects, witness } = evidence(scene, paths);
      yield {
        severity: "warning",
        message: `${a.name} and ${b.name} come from unrelated sources, yet the paths between them to ${plural(objects.length, "endpoint")} are timed. Those slacks mean nothing unless the sources are locked in phase.`,
        origin: b.definition.origin,
        objects: [a.name, b.name],
        witness,
        command: groupingCommand(scene, a, b, "asynchronous"),
      };
    }
  },
};

const exclusiveTimed: Rule = {
  name: "exclusive-timed",
  summary: "Paths are timed between clocks that share a source or a mux, and so never run together.",
  *check(scene) {
    const impossible = censusOf(scene).crossings.filter(
      (path) => isTimed(path) && isBetweenRegisters(scene, path) && isImpossiblePair(scene, path),
    );
    // Clocks that are divided behind a mux are exclusive because their roots are.
    const rivalsOf = (path: TimingPath): Clock[] => {
      const clocks = clocksOf(path);
      const roots = clocks.map(rootOf);
      return (roots[0] === roots[1] || shareSource(...clocks) ? clocks : roots).sort((x, y) => x.index - y.index);
    };
    for (const paths of groupBy(impossible, (path) => pairKey(rivalsOf(path))).values()) {
      const [a, b] = rivalsOf(paths[0]);
      const { objects, witness } = evidence(scene, paths);
      yield {
        severity: "warning",
        message: `${a.name} and ${b.name} share a ${shareSource(a, b) ? "source" : "mux"}, so only one of them runs at a time, yet paths from one to the other are timed at ${plural(objects.length, "endpoint")}.`,
        origin: b.definition.origin,
        objects: [a.name, b.name],
        witness,
        command: groupingCommand(scene, a, b, "exclusive"),
      };
    }
  },
};

function cuttingGroups({ untimed }: TimingPath): ClockGroups | undefined {
  return untimed?.kind === "clock_groups" ? untimed.groups : undefined;
}

const groupTooWide: Rule = {
  name: "group-too-wide",
  summary: "Exclusive clock groups also cut paths between registers that are not both behind the mux.",
  *check(scene) {
    const isReal = (path: TimingPath): boolean => {
      const [groups, { launch, capture }] = [cuttingGroups(path), path];
      if (!groups || groups.kind === "asynchronous" || !launch || !capture || !isBetweenRegisters(scene, path))
        return false;
      const alsoCarries = ({ pin }: ClockEvent, { clock }: ClockEvent): boolean =>
        pin === NONE || clocksOn(scene, pin).some((each) => groupIndexOf(groups, each) === groupIndexOf(groups, clock));
      return (
        !shareSource(launch.clock, capture.clock) && !(alsoCarries(launch, capture) && alsoCarries(capture, launch))
      );
    };
    for (const paths of byClockPair(scene, isReal)) {
      const [a, b] = clocksOf(paths[0]).sort((x, y) => x.index - y.index);
      yield {
        severity: "warning",
        message: (objects) =>
          `${a.name} and ${b.name} are declared exclusive, but they also run side by side: real paths to ${plural(objects.length, "endpoint")} are cut.`,
        origin: cuttingGroups(paths[0])?.origin,
        ...evidence(scene, paths),
        command: groupingCommand(scene, a, b, "exclusive"),
      };
    }
  },
};

function groupsText(scene: SceneDesign, { kind, groups }: ClockGroups, withChildren: boolean, newKind = kind): string {
  const members = (group: readonly string[]): string[] =>
    withChildren
      ? [
          ...new Set(
            scene.timing.clocks().flatMap((clock) => (group.includes(clock.name) ? familyOf(scene, clock) : [])),
          ),
        ]
      : [...group];
  return `set_clock_groups -${newKind} ${groups.map((group) => `-group ${clockQuery(...members(group))}`).join(" ")}`;
}

const groupOmitsGen: Rule = {
  name: "group-omits-gen",
  summary: "A clock is in a group, but a clock generated from it is not.",
  *check(scene) {
    const clocks = scene.timing.clocks();
    for (const groups of scene.constraints.clockGroups.values()) {
      for (const child of clocks.filter(
        (clock) => clock.master && groupIndexOf(groups, clock) === NONE && !groups.origin.implied,
      )) {
        const master = lineage(child).find((clock) => groupIndexOf(groups, clock) !== NONE);
        if (!master) continue;
        const isLone = groups.groups.length === 1;
        const rivals = clocks.filter(
          (clock) => ![NONE, groupIndexOf(groups, master)].includes(groupIndexOf(groups, clock)),
        );
        if (!isLone && rivals.every((rival) => separatingGroups(scene, child, rival))) continue;
        const isAffected = (path: TimingPath): boolean => {
          const pair = clocksOf(path);
          if (!pair.includes(child)) return false;
          return isLone
            ? cuttingGroups(path) === groups && rootOf(pair[0]) === rootOf(pair[1])
            : isTimed(path) && pair.some((clock) => rivals.includes(clock));
        };
        const witness = censusOf(scene).crossings.find(isAffected);
        const effect = isLone
          ? `it is cut from ${master.name} itself`
          : `it is still timed against ${listed(rivals.map(({ name }) => name))}`;
        yield {
          severity: witness ? "warning" : "info",
          message: `${master.name} is in a clock group, but ${child.name}, which is generated from it, is not. Groups are not inherited: ${effect}${witness ? "" : ", though no path shows it yet"}.`,
          origin: groups.origin,
          objects: [child.name, master.name],
          witness: witness && describePath(scene, witness),
          command: groupsText(scene, groups, true),
        };
      }
    }
  },
};

function kindByTopology(
  scene: SceneDesign,
  a: Clock,
  b: Clock,
  declared: ClockGroups["kind"],
): [ClockGroups["kind"] | undefined, string] | undefined {
  if (isVirtual(a) || isVirtual(b)) return undefined;
  if (shareSource(a, b))
    return declared === "physically_exclusive" ? undefined : ["physically_exclusive", "they share a source pin"];
  if (declared === "asynchronous")
    return lineage(a).includes(b) || lineage(b).includes(a)
      ? [undefined, "one is generated from the other"]
      : undefined;
  const meet = clockNetwork(scene).some((pin) => [a, b].every((clock) => clocksOn(scene, pin).includes(clock)));
  if (meet)
    return declared === "logically_exclusive"
      ? undefined
      : ["logically_exclusive", "both are present up to the mux that joins them"];
  return rootOf(a) === rootOf(b) ? undefined : ["asynchronous", "they share neither a source nor a mux"];
}

const groupKind: Rule = {
  name: "group-kind",
  summary: "The kind of a clock group contradicts how its clocks are wired.",
  *check(scene) {
    const clocks = scene.timing.clocks();
    for (const groups of [...scene.constraints.clockGroups.values()].filter(({ origin }) => !origin.implied)) {
      const heads = groups.groups.flatMap((group) => clocks.find(({ name }) => group.includes(name)) ?? []);
      const verdicts = heads.flatMap((a, index) =>
        heads.slice(index + 1).map((b) => ({ a, b, verdict: kindByTopology(scene, a, b, groups.kind) })),
      );
      const { a, b, verdict } = verdicts.find((each) => each.verdict) ?? {};
      if (!a || !b || !verdict) continue;
      const [kind, why] = verdict;
      yield {
        severity: "info",
        message: `${a.name} and ${b.name} are declared ${groups.kind.replace("_", " ")}, but ${why}. ${kind ? "Slacks here are the same either way; crosstalk analysis is not." : "The paths between them could be timed."}`,
        origin: groups.origin,
        objects: [a.name, b.name],
        command: kind && groupsText(scene, groups, false, kind),
      };
    }
  },
};

const falseAsGroup: Rule = {
  name: "false-as-group",
  summary: "A false path between whole clocks stands in for clock groups, perhaps in one direction only.",
  *check(scene) {
    const seen = new Set<string>();
    for (const { effect, from, to, throughs, origin, side } of scene.constraints.exceptions.values()) {
      const [sources, targets] = [onlyClocks(from), onlyClocks(to)];
      if (effect.kind !== "false_path" || throughs.length > 0 || side !== undefined || origin.implied) continue;
      if (sources.length === 0 || targets.length === 0 || sources.some((name) => targets.includes(name))) continue;
      const key = [sources.join(), targets.join()].sort().join(" ");
      if (seen.has(key)) continue;
      seen.add(key);
      const back = censusOf(scene).crossings.find((path) => {
        const [launch, capture] = clocksOf(path);
        return isTimed(path) && !path.exception && targets.includes(launch.name) && sources.includes(capture.name);
      });
      yield {
        severity: back ? "warning" : "info",
        message: `A false path cuts ${listed(sources)} from ${listed(targets)}. ${back ? "It works one way only: the paths back are still timed." : "Clock groups say the same in both directions, and say why."}`,
        origin,
        objects: [...sources, ...targets],
        witness: back && describePath(scene, back),
        command: `set_clock_groups -asynchronous -group ${clockQuery(...sources)} -group ${clockQuery(...targets)}`,
      };
    }
  },
};

const cdcLoose: Rule = {
  name: "cdc-loose",
  summary: "Data crosses between asynchronous clocks with no synchroniser, or with no bound on its delay.",
  *check(scene) {
    const keyOf = (crossing: Crossing): string | undefined => {
      const { launch, capture, scheme, constraint, path } = crossing;
      if (path.kind === "asynchronous" && winnerOf(path)) return undefined;
      const isLoose = isUnsafe(crossing) || (constraint === "cut" && scheme !== "reset synchroniser");
      return isLoose ? `${launch.index} ${capture.index} ${isUnsafe(crossing) ? scheme : ""}` : undefined;
    };
    for (const crossings of groupBy(findCrossings(scene), keyOf).values()) {
      const [first] = crossings;
      const { launch, capture, scheme, path } = first;
      const way = `from ${launch.name} to ${capture.name}`;
      const origin = (isCut(path) ? (cuttingGroups(path) ?? winnerOf(path)) : path.exception)?.origin;
      const found = {
        ...evidence(
          scene,
          crossings.map((crossing) => crossing.path),
        ),
        origin,
      };
      if (isUnsafe(first)) {
        const fault =
          scheme === "none"
            ? "with no synchroniser, so it can go metastable"
            : "through logic in front of the synchroniser, which can catch a glitch";
        yield {
          ...found,
          severity: "warning",
          message: (objects) =>
            `Data crosses ${way} at ${plural(objects.length, "endpoint")} ${fault}. Mend the RTL, or waive this if the data is steady whenever it is read.`,
          command: (objects) => `waive_finding cdc-loose -objects ${shortList(objects)} -reason <why it is safe>`,
        };
        continue;
      }
      yield {
        ...found,
        severity: "info",
        message: (objects) =>
          `The crossing ${way} is synchronised at ${plural(objects.length, "endpoint")}, but nothing bounds its delay. Clock groups would mask a max delay unless they have -allow_paths.`,
        command: `set_max_delay ${timeWord(scene, Math.min(launch.period, capture.period))} -datapath_only -from ${clockQuery(launch.name)} -to ${clockQuery(capture.name)}`,
      };
    }
  },
};

export const clockGroupRules = [
  asyncTimed,
  exclusiveTimed,
  groupTooWide,
  groupOmitsGen,
  groupKind,
  falseAsGroup,
  cdcLoose,
];
