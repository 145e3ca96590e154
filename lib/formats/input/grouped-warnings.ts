import type { Diagnostic } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";

/** Collects warnings so that each kind is said once, by its first example, with a count. */
export class GroupedWarnings {
  private readonly groups = new Map<string, { readonly first: Diagnostic; count: number }>();

  /** `describe` is called only for the first of a kind. */
  add(kind: string, describe: () => Diagnostic): void {
    const group = this.groups.get(kind);
    if (group) group.count++;
    else this.groups.set(kind, { first: describe(), count: 1 });
  }

  flush(monitor: Monitor | undefined): void {
    for (const { first, count } of this.groups.values()) {
      monitor?.warn(count === 1 ? first : { ...first, message: `${first.message} (${count - 1} more like this.)` });
    }
    this.groups.clear();
  }
}
