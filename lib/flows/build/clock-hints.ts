/**
 * The periods, in ns, of the clocks that constraint files plainly put on ports. They only steer the placer,
 * which runs before there is a design to evaluate the files on; timing always comes from evaluating them.
 */
export function clockHints(texts: readonly string[]): Map<string, number> {
  const periods = new Map<string, number>();
  for (const [line] of texts
    .join("\n")
    .replaceAll("\\\n", " ")
    .matchAll(/^[ \t]*(create_clock|FREQUENCY|set_frequency)\b.*/gim)) {
    const [, port = "", megahertz] =
      /^\s*FREQUENCY\s+(?:PORT|NET)\s+"?(\w+?)(?:_c)?"?\s+([\d.]+)\s*MHz/i.exec(line) ??
      /^\s*set_frequency\s+(\w+)\s+([\d.]+)/.exec(line) ??
      /\[get_(?:ports|nets)\s+[{"]?\s*(\w+)/.exec(line) ??
      /\s([A-Za-z_]\w*)\s*$/.exec(line) ??
      [];
    const period = megahertz ? 1000 / Number(megahertz) : Number(/-period\s+([\d.]+)/.exec(line)?.[1]);
    if (port && period > 0 && Number.isFinite(period)) periods.set(port, period);
  }
  return periods;
}
