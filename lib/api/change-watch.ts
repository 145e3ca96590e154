import { type DesignTotals, designTotals } from "../analysis/design-totals.ts";
import type { Session } from "../session/session.ts";
import { defineSlot } from "../session/slot.ts";
import type { Timing } from "../timing/types.ts";
import { changeLineView } from "../views/change-line.ts";
import type { View } from "../views/view.ts";

interface Known {
  readonly timings: readonly Timing[];
  readonly revisions: readonly number[];
  readonly totals: DesignTotals;
}

const lastTotals = defineSlot<Known | undefined>("design", () => undefined);

/** Sees what one cell does to the timing of a design that has been timed before. */
export class ChangeWatch {
  private readonly session: Session;
  private readonly before: { readonly totals: DesignTotals; readonly design: object } | undefined;

  constructor(session: Session) {
    this.session = session;
    if (session.hasTimed) this.before = { totals: this.totals(), design: session.netlist };
  }

  /** Undefined if the figures are as they were, or the design is another. */
  finish(): View | undefined {
    const { before, session } = this;
    if (!before || !session.isLinked || before.design !== session.netlist) return undefined;
    return changeLineView(before.totals, this.totals(), session.units.time);
  }

  private totals(): DesignTotals {
    const { session } = this;
    session.journal.settle();
    const timings = session.scenes.map((scene) => session.timing(scene));
    const known = session.get(lastTotals);
    const isCurrent = (timing: Timing, index: number): boolean =>
      known?.timings[index] === timing && known.revisions[index] === timing.revision;
    if (known?.timings.length === timings.length && timings.every(isCurrent)) return known.totals;
    const totals = designTotals(session);
    session.set(lastTotals, { timings, revisions: timings.map(({ revision }) => revision), totals });
    return totals;
  }
}
