import type { RailResult } from "../../analysis/rail/results.ts";
import { plural } from "../../support/wording.ts";

/** What a reader needs to know to trust a rail result, in a sentence. */
export function describeResult({ name, nets, taps, layout, scene, loads }: RailResult): string {
  const sources = nets.reduce((count, { circuit }) => count + circuit.sources.length, 0);
  // A net's description is longer than the others' when it carries a caution.
  const [description] = nets.map(({ circuit }) => circuit.grid.description).sort((a, b) => b.length - a.length);
  const parts = [
    `grid ${layout ? "" : "from "}${description}`,
    layout ? plural(taps.length, "tap") : plural(sources, "source"),
    scene && `scene ${scene}`,
    loads && `loads from ${loads}`,
  ];
  return `Static result ${name}: ${parts.filter(Boolean).join(", ")}.`;
}

export function dropWord(kind: "power" | "ground"): string {
  return kind === "power" ? "drop" : "rise";
}
