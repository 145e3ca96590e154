/** Slacks, each in one of a few named groups. */
export interface GroupedSlacks {
  /** +Infinity where unconstrained. */
  readonly slack: ArrayLike<number>;
  /** Index into `groupNames`. */
  readonly group: ArrayLike<number>;
  readonly groupNames: readonly string[];
}

export interface SlackBin {
  /** A bin holds its lower bound, so zero slack passes. */
  readonly from: number;
  readonly to: number;
  /** By group. */
  readonly counts: readonly number[];
}

export interface SlackDistribution {
  /** Worst first. */
  readonly groups: readonly string[];
  /** Of equal width; none straddles zero. */
  readonly bins: readonly SlackBin[];
  readonly worstSlack: number;
  readonly totalNegativeSlack: number;
  readonly failing: number;
  readonly constrained: number;
  readonly unconstrained: number;
  /** The endpoints that `maxSlack` keeps out of the bins. They count in the totals. */
  readonly beyondRange: number;
}

/** More colours than this cannot be told apart. */
const MAX_GROUPS = 8;

/** The least of 1, 2, 2.5 and 5 times a power of ten that is at least `value`. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 2.5, 5].find((factor) => power * factor >= value) ?? 10);
}

export function groupByName(rows: readonly { slack: number; group: string }[]): GroupedSlacks {
  const indices = new Map([...new Set(rows.map((row) => row.group))].map((name, index) => [name, index]));
  return {
    slack: rows.map((row) => row.slack),
    group: rows.map((row) => indices.get(row.group) ?? 0),
    groupNames: [...indices.keys()],
  };
}

export function distributeSlacks(
  { slack, group, groupNames }: GroupedSlacks,
  { bins = 50, maxSlack = Infinity }: { bins?: number; maxSlack?: number } = {},
): SlackDistribution {
  const worstOf = groupNames.map(() => Infinity);
  let [best, totalNegativeSlack, failing, constrained, beyondRange] = [-Infinity, 0, 0, 0, 0];
  for (let row = 0; row < slack.length; row++) {
    const value = slack[row];
    if (!Number.isFinite(value)) continue;
    constrained++;
    worstOf[group[row]] = Math.min(worstOf[group[row]], value);
    if (value > maxSlack) beyondRange++;
    else best = Math.max(best, value);
    if (value < 0) {
      failing++;
      totalNegativeSlack += value;
    }
  }
  const ranked = [...worstOf.keys()].filter((at) => worstOf[at] < Infinity).sort((a, b) => worstOf[a] - worstOf[b]);
  const groups = ranked.slice(0, MAX_GROUPS).map((at) => groupNames[at]);
  if (ranked.length > MAX_GROUPS) groups[MAX_GROUPS - 1] = `${ranked.length - MAX_GROUPS + 1} others`;
  const worstSlack = worstOf[ranked[0]] ?? Infinity;
  const totals = { worstSlack, totalNegativeSlack, failing, constrained, beyondRange };
  const summary = { ...totals, groups, unconstrained: slack.length - constrained };
  if (constrained === beyondRange) return { ...summary, bins: [] };

  // The picture always shows zero, so the width is fitted to a range that holds it.
  const step = roundStep(Math.max(Math.max(best, 0) - Math.min(worstSlack, 0), 1e-3) / bins);
  const first = Math.floor(worstSlack / step);
  const counts = Array.from({ length: Math.floor(best / step) - first + 1 }, () => groups.map(() => 0));
  const columnOf = groupNames.map((_, at) => Math.min(ranked.indexOf(at), MAX_GROUPS - 1));
  for (let row = 0; row < slack.length; row++) {
    const value = slack[row];
    if (Number.isFinite(value) && value <= maxSlack) counts[Math.floor(value / step) - first][columnOf[group[row]]]++;
  }
  const bound = (index: number): number => Number(((first + index) * step).toPrecision(12));
  return { ...summary, bins: counts.map((row, index) => ({ from: bound(index), to: bound(index + 1), counts: row })) };
}
