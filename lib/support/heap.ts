/** A binary heap that gives the item with the lowest score first. */
export class Heap<Item extends { readonly score: number }> {
  private readonly items: Item[] = [];

  get size(): number {
    return this.items.length;
  }

  /** +Infinity when empty. */
  get lowest(): number {
    return this.items.length > 0 ? this.items[0].score : Number.POSITIVE_INFINITY;
  }

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    items.push(item);
    for (; at > 0 && items[(at - 1) >> 1].score > item.score; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): Item | undefined {
    const { items } = this;
    const top = items[0];
    const last = items.pop();
    if (last === undefined || items.length === 0) return top;
    let at = 0;
    for (let child = 1; child < items.length; child = at * 2 + 1) {
      if (child + 1 < items.length && items[child + 1].score < items[child].score) child++;
      if (items[child].score >= last.score) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    return top;
  }
}
