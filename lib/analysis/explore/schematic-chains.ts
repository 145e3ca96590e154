/** Draws each chain of like cells as one part. */
import { foldChains } from "./chains.ts";
import type { Part, Schematic, Terminal } from "./schematic.ts";

/** A circuit is drawn in full unless a chain is this long, which would not fit the page's width. */
const LONG_CHAIN = 9;
const SHORTEST_FOLD = 3;

function likeness({ isOnPath, isRegister, isLit, cell, inputs, outputs }: Part): string | undefined {
  const isLink = !isRegister && !isLit && inputs.length === 1 && outputs.length === 1;
  return isLink ? `${isOnPath} ${cell} ${inputs[0].name} ${outputs[0].name}` : undefined;
}

function joined([first, ...rest]: readonly Part[]): Part {
  if (rest.length === 0) return first;
  const total = (field: "delay" | "wireDelay"): number | undefined =>
    first.isOnPath ? [first, ...rest].reduce((sum, part) => sum + (part[field] ?? 0), 0) : undefined;
  return {
    ...first,
    outputs: rest[rest.length - 1].outputs,
    followers: rest.map(({ name }) => name),
    delay: total("delay"),
    wireDelay: total("wireDelay"),
  };
}

/** `runs` hold every part once, by its index. */
function fold({ parts, nets }: Schematic, runs: readonly (readonly number[])[]): Schematic {
  const runOf = new Map(runs.flatMap((run, index) => run.map((part) => [part, index])));
  const moved = <End extends Terminal>(end: End): End => ({ ...end, part: runOf.get(end.part) ?? end.part });
  const isInside = (driver: Terminal, load: Terminal): boolean =>
    runOf.get(driver.part) === runOf.get(load.part) && runs[moved(load).part][0] !== load.part;
  return {
    parts: runs.map((run) => joined(run.map((part) => parts[part]))),
    nets: nets
      .map((net) => ({
        ...net,
        driver: moved(net.driver),
        loads: net.loads.filter((load) => !isInside(net.driver, load)).map(moved),
      }))
      .filter(({ loads }) => loads.length > 0),
  };
}

/** For a schematic whose parts are in the order of a path. */
export function foldPath(schematic: Schematic): Schematic {
  const { parts } = schematic;
  return fold(
    schematic,
    foldChains([...parts.keys()], (at) => (parts[at].isOnPath ? likeness(parts[at]) : undefined)),
  );
}

/** For a circuit or a cone, in which a chain runs only as far as nothing else is fed from it. */
export function foldCircuit(schematic: Schematic): Schematic {
  const { parts, nets } = schematic;
  const next = new Map<number, number>();
  for (const { driver, loads, isLit } of nets) {
    const kind = likeness(parts[driver.part]);
    if (kind && !isLit && loads.length === 1 && likeness(parts[loads[0].part]) === kind)
      next.set(driver.part, loads[0].part);
  }
  const followers = new Set(next.values());
  // A ring of like cells has no head, and so stays as it is.
  const chains = [...next.keys()]
    .filter((head) => !followers.has(head))
    .map((head) => {
      const chain = [head];
      for (let part = next.get(head); part !== undefined; part = next.get(part)) chain.push(part);
      return chain;
    })
    .filter(({ length }) => length >= SHORTEST_FOLD);
  if (chains.every(({ length }) => length < LONG_CHAIN)) return schematic;
  const folded = new Set(chains.flat());
  const single = [...parts.keys()].filter((part) => !folded.has(part)).map((part) => [part]);
  return fold(
    schematic,
    [...single, ...chains].sort(([a], [b]) => a - b),
  );
}
