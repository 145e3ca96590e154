/** What the head of any file that the vendor's tools write says about its making. */
export interface FileHeader {
  /** In milliseconds. It has no zone, so it is good only for comparing with another. */
  readonly created?: number;
  /** The IDE's, such as `1.9.8.03`. */
  readonly version?: string;
  readonly part?: string;
}

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

/** After its label, in a comment, a text report or an HTML table. */
function labelled(head: string, label: string): string | undefined {
  return new RegExp(`${label}[^\\w\\n]*(?:td>\\s*<td>)?([^\\n<]+)`, "i").exec(head)?.[1];
}

function createdTime(head: string): number | undefined {
  // A synthesis netlist gives the time on a line of its own, with no label.
  const stamp = labelled(head, "Created Time") ?? /^\/\/ ?[A-Z][a-z]{2} (.* \d{4})\s*$/m.exec(head)?.[1] ?? "";
  const named = /([A-Z][a-z]{2}) +(\d+) (\d+):(\d+):(\d+) (\d{4})/.exec(stamp);
  if (named) {
    const [day, hour, minute, second, year] = named.slice(2).map(Number);
    return MONTHS.includes(named[1])
      ? Date.UTC(year, MONTHS.indexOf(named[1]) / 3, day, hour, minute, second)
      : undefined;
  }
  const numeric = /(\d{4})-(\d+)-(\d+) (\d+):(\d+):(\d+)/.exec(stamp)?.slice(1).map(Number);
  return numeric && Date.UTC(numeric[0], numeric[1] - 1, numeric[2], numeric[3], numeric[4], numeric[5]);
}

export function parseHeader(head: string): FileHeader {
  return {
    created: createdTime(head),
    version: /\bv(\d+(?:\.\d+)+)/i.exec(labelled(head, "(?:GOWIN |Tool |Product |[<>])Version") ?? "")?.[1],
    part: labelled(head, "Part Number")?.trim(),
  };
}

/** Compares dotted versions part by part; a missing part is 0. */
export function isVersionBefore(version: string, other: string): boolean {
  const [a, b] = [version, other].map((text) => text.split(".").map(Number));
  const at = [0, 1, 2, 3].find((index) => (a[index] ?? 0) !== (b[index] ?? 0));
  return at !== undefined && (a[at] ?? 0) < (b[at] ?? 0);
}
