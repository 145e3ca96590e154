import { NONE } from "../../design/netlist/netlist.ts";
import { Heap } from "../../support/heap.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Arrivals } from "../arrivals/arrivals.ts";
import type { EndpointTable } from "../checks/endpoint-table.ts";
import { groupOf, type PathEnd, pathEndsAt } from "../checks/path-ends.ts";
import type { Requirements } from "../checks/requirements.ts";
import type { Scorer } from "../checks/slack.ts";
import { NO_PROGRESS, PathMatcher } from "../exceptions/path-matcher.ts";
import type { CheckKind, PathQuery } from "../types.ts";
import { type FoundPath, PathSearch, worstPath } from "./search.ts";

/** The ends of one endpoint in one group. `score` is a bound until `worst` is known. */
interface Candidate {
  readonly ends: PathEnd[];
  score: number;
  worst?: FoundPath;
}

export function kindOf({ requirement: { kind }, untimed }: PathEnd): CheckKind {
  return kind === "none" && !untimed ? "path_delay" : kind;
}

/**
 * `arrivals` must already be limited to the query's `-from` and `-through`. `table`, if given, holds their slacks,
 * and spares a query for the worst paths a look at every endpoint.
 */
export function selectPaths(
  arrivals: Arrivals,
  requirements: Requirements,
  scorer: Scorer,
  query: PathQuery,
  table?: () => EndpointTable,
): FoundPath[] {
  const total = query.totalCount ?? Number.POSITIVE_INFINITY;
  const count = Math.min(query.groupCount ?? 1, total);
  const { to, endEdge, kinds, minSlack = Number.NEGATIVE_INFINITY } = query;
  const wantsWorst = !to && endEdge === undefined && !kinds && minSlack === Number.NEGATIVE_INFINITY;
  const isFew = count > 0 && count * 2 < requirements.endpoints.length;
  const pins = table && wantsWorst && isFew ? table().shortlist(count) : endpointsOf(arrivals, requirements);
  const found = [...candidatesByGroup(arrivals, pins, requirements, scorer, query).values()].flatMap((candidates) =>
    worstOfGroup(arrivals, scorer, candidates, count, query),
  );
  const isUntimed = (path: FoundPath): number => (path.end.untimed ? 1 : 0);
  return found
    .sort((a, b) => isUntimed(a) - isUntimed(b) || a.score - b.score || a.end.pin - b.end.pin)
    .slice(0, total);
}

function endpointsOf({ scope }: Arrivals, requirements: Requirements): Int32Array {
  if (!scope) return requirements.endpoints;
  return Int32Array.from(new Set(scope.pins.filter((pin) => requirements.isEndpoint(pin)))).sort();
}

/** The tests for a query's `-to`. */
export function endFilter(
  { context: { live, network } }: Arrivals,
  { to, endEdge }: Pick<PathQuery, "to" | "endEdge">,
): { mayEndAt(pin: number): boolean; accepts(end: PathEnd): boolean } {
  if (!to && endEdge === undefined) return { mayEndAt: () => true, accepts: () => true };
  const matcher = new PathMatcher(live.graph, network.clocks, [{ throughs: [], to, endEdge }]);
  return {
    mayEndAt: (pin) => matcher.mayEndAt(0, pin),
    accepts: ({ pin, edge, captureEdge }) => matcher.finish(NO_PROGRESS, NONE, pin, edge, captureEdge).length > 0,
  };
}

function candidatesByGroup(
  arrivals: Arrivals,
  pins: Int32Array,
  requirements: Requirements,
  scorer: Scorer,
  query: PathQuery,
): Map<string, Candidate[]> {
  const { context } = arrivals;
  const filter = endFilter(arrivals, query);
  const groups = new Map<string, Candidate[]>();
  pins.forEach((pin, at) => {
    if ((at & 0x3ff) === 0) context.monitor.poll();
    if (!filter.mayEndAt(pin)) return;
    for (const end of pathEndsAt(arrivals, pin, requirements.at(pin))) {
      const group = groupOf(context, end);
      if (
        !filter.accepts(end) ||
        query.groups?.includes(group) === false ||
        query.kinds?.includes(kindOf(end)) === false
      )
        continue;
      const score = scorer.bound(end, end.arrival);
      const last = groups.get(group)?.at(-1);
      if (last?.ends[0].pin === pin) {
        last.ends.push(end);
        last.score = Math.min(last.score, score);
      } else appendTo(groups, group, { ends: [end], score });
    }
  });
  return groups;
}

function worstOfGroup(
  arrivals: Arrivals,
  scorer: Scorer,
  candidates: readonly Candidate[],
  count: number,
  query: PathQuery,
): FoundPath[] {
  const { minSlack = Number.NEGATIVE_INFINITY, maxSlack = Number.POSITIVE_INFINITY } = query;
  const perEndpoint = Math.min(
    query.endpointCount ?? 1,
    minSlack === Number.NEGATIVE_INFINITY ? count : Number.POSITIVE_INFINITY,
  );
  const slackOf = (path: FoundPath): number => scorer.slack(path.end, path.score);
  const found: FoundPath[] = [];
  if (perEndpoint === 1) {
    const heap = new Heap<Candidate>();
    for (const candidate of candidates) heap.push(candidate);
    for (let next = heap.pop(); next && found.length < count; next = heap.pop()) {
      if (next.worst) {
        if (slackOf(next.worst) > maxSlack) break;
        if (slackOf(next.worst) >= minSlack) found.push(next.worst);
        continue;
      }
      arrivals.context.monitor.poll();
      next.worst = worstPath(arrivals, scorer, next.ends);
      next.score = next.worst?.score ?? Number.POSITIVE_INFINITY;
      if (next.worst) heap.push(next);
    }
    return found;
  }

  const search = new PathSearch(
    arrivals,
    scorer,
    candidates.flatMap(({ ends }) => ends),
    perEndpoint,
    query.unique,
  );
  const taken = new Map<number, number>();
  const seen = new Set<number>();
  for (
    let path = search.next();
    path && slackOf(path) <= maxSlack;
    path = found.length < count ? search.next() : undefined
  ) {
    if (query.unique && seen.size === seen.add(path.first.hash).size) continue;
    if (slackOf(path) >= minSlack) found.push(path);
    const number = (taken.get(path.end.pin) ?? 0) + 1;
    taken.set(path.end.pin, number);
    if (number >= perEndpoint) search.close(path.end.pin);
  }
  return found;
}
