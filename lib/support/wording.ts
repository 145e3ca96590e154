export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 path", "2,500 paths". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`;
}

/** "a, b and c", or "a, b, c and 7 more". */
export function listed(names: readonly string[], limit = 3): string {
  const parts = names.length > limit + 1 ? [...names.slice(0, limit), `${names.length - limit} more`] : names;
  return parts.length < 2 ? parts.join("") : `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}`;
}

/** "a, b and 7 more": the first few of a list that may be long. */
export function someNames<Item>(items: ArrayLike<Item>, nameOf: (item: Item) => string, most = 1): string {
  const shown = Array.from({ length: Math.min(most, items.length) }, (_, at) => nameOf(items[at]));
  return shown.join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}
