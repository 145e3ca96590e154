/** "a, b and 7 more": the first few of a list that may be long. */
export function someNames<Item>(items: ArrayLike<Item>, nameOf: (item: Item) => string, most = 1): string {
  const shown = Array.from({ length: Math.min(most, items.length) }, (_, at) => nameOf(items[at]));
  return shown.join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}
