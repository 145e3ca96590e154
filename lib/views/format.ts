/** Shortens a hierarchical name to `limit` characters, dropping levels from the middle: the leaf says the most. */
export function shortenName(name: string, limit = 48): string {
  if (name.length <= limit) return name;
  const firstLevel = name.slice(0, name.search(/[/.]/) + 1);
  for (const head of [firstLevel, ""]) {
    const tail = name.slice(name.length - (limit - head.length - 1));
    const boundary = tail.search(/[/.]/);
    if (head.length <= limit / 3 && boundary >= 0 && boundary < tail.length / 3)
      // A dot beside the ellipsis would read as more of it.
      return `${head.replace(/\.$/, "")}…${tail.slice(boundary).replace(/^\./, "")}`;
  }
  return `…${name.slice(1 - limit)}`;
}

/** A failing slack keeps its minus sign however small it is. */
export function formatNumber(value: number, digits = 3): string {
  if (Number.isNaN(value)) return "";
  if (!Number.isFinite(value)) return value > 0 ? "INF" : "-INF";
  return value.toFixed(digits);
}

export function formatSlack(slack: number, digits = 3): string {
  return slack === Number.POSITIVE_INFINITY ? "unconstrained" : formatNumber(slack, digits);
}

/** What a reader needs to know to trust a result. */
export interface Provenance {
  /** "ns", or "ns and pF". */
  readonly units?: string;
  readonly scene?: string;
  readonly delaySources?: readonly string[];
}

export function describeProvenance({ units, scene, delaySources }: Provenance): string {
  const sources = delaySources?.length ? `delays: ${delaySources.join(", ")}` : "";
  return [units && `units: ${units}`, scene && `scene: ${scene}`, sources].filter(Boolean).join(" · ");
}

/** Breaks a text at spaces into lines of about `width` characters. */
export function wrapWords(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
