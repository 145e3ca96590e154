import { type DesignTotals, designTotals } from "../analysis/design-totals.ts";
import type { Session } from "../session/session.ts";
import { defineSlot } from "../session/slot.ts";
import { changeLineView } from "../views/change-line.ts";
import type { View } from "../views/view.ts";

const lastTotals = defineSlot<{ version: number; totals: DesignTotals } | undefined>("design", () => undefined);

/** Sees what one cell does to the timing of a design that has been timed before. */
export class ChangeWatch {
  private readonly session: Session;
  private readonly before: { readonly totals: DesignTotals; readonly design: WeakRef<object> } | undefined;

  constructor(session: Session) {
    this.session = session;
    if (session.hasTimed) this.before = { totals: this.totals(), design: new WeakRef(session.netlist) };
  }

  /** Undefined if the figures are as they were, or the design is another. */
  finish(): View | undefined {
    const { before, session } = this;
    if (!before || before.design.deref() !== session.netlist) return undefined;
    return changeLineView(before.totals, this.totals(), session.units.time);
  }

  private totals(): DesignTotals {
    const { session } = this;
    session.journal.settle();
    const { version } = session.journal;
    const known = session.get(lastTotals);
    if (known?.version === version) return known.totals;
    const totals = designTotals(session);
    session.set(lastTotals, { version, totals });
    return totals;
  }
}
