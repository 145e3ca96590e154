/** Where the pattern goes on if its element at `at` (not a star) matches the character, or -1. */
function matchOne(pattern: string, at: number, character: string): number {
  const element = pattern[at];
  if (element === "?") return at + 1;
  if (element === "\\") return pattern[at + 1] === character ? at + 2 : -1;
  if (element !== "[") return element === character ? at + 1 : -1;
  for (let next = at + 1; next < pattern.length && pattern[next] !== "]"; ) {
    const from = pattern[next++];
    let to = from;
    if (pattern[next] === "-") {
      to = pattern[next + 1];
      next += 2;
    }
    if ((from <= character && character <= to) || (to <= character && character <= from)) {
      const close = pattern.indexOf("]", next);
      return close < 0 ? pattern.length : close + 1;
    }
  }
  return -1;
}

/** Tcl's `string match`. Only the latest star is ever retried, so no pattern takes more than O(pattern x text). */
export function globMatch(pattern: string, text: string, ignoreCase = false): boolean {
  if (ignoreCase) return globMatch(pattern.toLowerCase(), text.toLowerCase());
  let at = 0;
  let afterStar = -1;
  let retryFrom = 0;
  for (let position = 0; position < text.length; ) {
    if (pattern[at] === "*") {
      afterStar = ++at;
      retryFrom = position;
      if (at === pattern.length) return true;
      continue;
    }
    at = matchOne(pattern, at, text[position++]);
    if (at >= 0) continue;
    if (afterStar < 0) return false;
    at = afterStar;
    position = ++retryFrom;
  }
  while (pattern[at] === "*") at++;
  return at === pattern.length;
}
