/** Shorter paths are drawn in full, and shorter runs are not worth folding. */
const LEAST_LENGTH = 16;
const LEAST_RUN = 3;

/** Parts a long path into runs of like stages, such as a carry chain. A stage with no key, or in a short run, stands alone. */
export function foldChains<Stage>(stages: readonly Stage[], keyOf: (stage: Stage) => string | undefined): Stage[][] {
  const runs: Stage[][] = [];
  for (const [at, stage] of stages.entries()) {
    const key = keyOf(stage);
    if (at > 0 && key !== undefined && key === keyOf(stages[at - 1])) runs[runs.length - 1].push(stage);
    else runs.push([stage]);
  }
  return runs.flatMap((run) =>
    stages.length >= LEAST_LENGTH && run.length >= LEAST_RUN ? [run] : run.map((stage) => [stage]),
  );
}
