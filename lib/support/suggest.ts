/** Edits (insert, delete, replace, swap neighbours) between two texts, or `limit + 1` once it must exceed the limit. */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    let least = row;
    for (let column = 1; column <= b.length; column++) {
      const replace = previous[column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1);
      let cost = Math.min(replace, previous[column] + 1, current[column - 1] + 1);
      if (row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1]) {
        cost = Math.min(cost, older[column - 2] + 1);
      }
      current.push(cost);
      least = Math.min(least, cost);
    }
    if (least > limit) return limit + 1;
    older = previous;
    previous = current;
  }
  return previous[b.length];
}

const LONGEST_COMPARED_NAME = 500;

/** The candidates that tie for nearest to a mistyped name, or none if nothing is near. Case counts for nothing. */
export function nearestNames(name: string, candidates: Iterable<string>, count = 3): string[] {
  if (name.length > LONGEST_COMPARED_NAME) return [];
  const wanted = name.toLowerCase();
  let limit = Math.min(3, Math.floor((name.length + 1) / 4) + (name.length === 2 ? 1 : 0));
  let nearest: string[] = [];
  const longer: string[] = [];
  for (const candidate of candidates) {
    if (candidate === name) continue;
    const lower = candidate.toLowerCase();
    const distance = editDistance(wanted, lower, limit);
    if (distance < limit) {
      limit = distance;
      nearest = [candidate];
    } else if (distance === limit) {
      if (nearest.length < count && !nearest.includes(candidate)) nearest.push(candidate);
    } else if (wanted.length > 2 && longer.length < count && lower.startsWith(wanted)) longer.push(candidate);
  }
  return nearest.length > 0 ? nearest : longer;
}

/** A sentence for `Diagnostic.fix`, such as `Did you mean "clk"?`, or undefined if nothing is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const names = nearestNames(name, candidates).map((near) => `"${near}"`);
  const last = names.pop();
  if (last === undefined) return undefined;
  return `Did you mean ${names.length > 0 ? `${names.join(", ")} or ` : ""}${last}?`;
}
