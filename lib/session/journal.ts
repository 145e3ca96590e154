import type { UndoLog } from "../constraints/store.ts";
import { type Diagnostic, InputError, Interrupted } from "../support/errors.ts";

/** Something that a cell did and can do again. */
export interface Change {
  /** Records its undoing in the journal. `isReplay` is false the first time. */
  apply(isReplay: boolean): void;
  /** Set if it holds ids, which mean nothing in another netlist: what to call it when it has to be dropped. */
  readonly perishable?: string;
  /** Where and what it is, for the message if it can no longer be applied. */
  describe?(): Pick<Diagnostic, "location"> & { readonly name: string };
}

/** Stands in for a cell's changes up to and with its link, which would keep the design before alive. Undoing it leaves the design linked. */
export interface Groundwork extends Change {
  undo(): void;
}

export interface CellIdentity {
  /** Absent where the front end does not tell cells apart: then changes accumulate. */
  readonly id?: string;
  /** What the user knows the cell by. */
  readonly label?: string;
  readonly deletedCells?: readonly string[];
  /** The cells that are waiting to run after it. */
  readonly queuedCells?: readonly string[];
}

interface CellRecord {
  readonly id: string | undefined;
  readonly label: string | undefined;
  changes: Change[];
  undos: (() => void)[];
  /** The clocks that it defines. */
  readonly clocks: Set<string>;
  /** Whether it last ran on a design that has since been linked again. */
  isCarriedOver?: boolean;
  /** What its latest replay has to say, until the running cell ends. */
  remarks?: (() => void)[];
  hasLinked?: boolean;
  /** Whether it ran before there was any design. Such a cell keeps its place above the link. */
  isBeforeDesign?: boolean;
}

interface OpenCell {
  readonly record: CellRecord;
  readonly replaced: CellRecord | undefined;
  /** False if nothing can ever make its changes run again, so that they need not be kept. */
  readonly keepsChanges: boolean;
  readonly queuedCells: readonly string[];
  /** Under Run All, the later cells are about to start afresh, so results after a link leave them out. */
  hidesLaterCells?: boolean;
  /** How much of the record came up to and with its last link, and whether that was the first design. */
  link?: {
    readonly changes: number;
    readonly undos: number;
    readonly isFirst: boolean;
    readonly groundwork?: Groundwork;
  };
}

const isAmong = ({ id }: CellRecord, ids: readonly string[]): boolean => id !== undefined && ids.includes(id);

/**
 * The changes of each cell, in the order in which the cells first made any. The state is always that
 * of the first `applied` cells. A change is made with the later cells withdrawn, as in a fresh run
 * from the top; they are replayed when a result is asked for, so results show the whole notebook.
 */
export class Journal implements UndoLog {
  private cells: CellRecord[] = [];
  private applied = 0;
  private open: OpenCell | undefined;
  /** Where undo steps go; nowhere for a change that nobody can withdraw. */
  private undos: (() => void)[] | undefined;
  /** What was open around each running `whatIf`. */
  private readonly suspended: (OpenCell | undefined)[] = [];
  private transactions = 0;
  private holds = 0;
  private impliedUndos: (() => void)[] | undefined;
  private readonly warn: (warning: Diagnostic) => void;
  private readonly imply: () => void;
  /** Grows with every change and every withdrawal of one. */
  version = 0;
  /** Grows with every new change and cell, but not with replays. */
  changeCount = 0;
  private replaying: CellRecord | undefined;

  /** `imply` adds what follows from all the changes together, such as a vendor's default clocks. */
  constructor(warn: (warning: Diagnostic) => void, imply: () => void) {
    this.warn = warn;
    this.imply = imply;
  }

  get isReplaying(): boolean {
    return this.replaying !== undefined;
  }

  get hasOpenCell(): boolean {
    return this.open !== undefined;
  }

  /** Whether aborting the running cell would withdraw anything. */
  get hasOpenChanges(): boolean {
    return (this.open?.record.undos.length ?? 0) > 0;
  }

  /** Whether the running cell has its place above the one that linked the design. */
  get isBeforeLink(): boolean {
    return this.open?.replaced?.isBeforeDesign === true;
  }

  /** Whether the running cell linked the design in its last run, and is yet to link in this one. */
  get awaitsLink(): boolean {
    return this.open?.replaced?.hasLinked === true && !this.open.link;
  }

  /** Whether a `whatIf` is running. */
  get isTrying(): boolean {
    return this.suspended.length > 0;
  }

  /** A new object for each run of a cell. */
  get runningCell(): { readonly id: string | undefined } | undefined {
    return this.open?.record;
  }

  /** Whether cells after the running one are applied just now, for a result that it asked for. */
  get showsLaterCells(): boolean {
    return this.open !== undefined && this.holds === 0 && this.cells[this.applied - 1] !== this.open.record;
  }

  /** How many changes and undo steps are kept. */
  get size(): number {
    return this.cells.reduce((sum, cell) => sum + 1 + cell.changes.length + cell.undos.length, 0);
  }

  record(undo: () => void): void {
    this.undos?.push(undo);
  }

  begin({ id, label, deletedCells = [], queuedCells = [] }: CellIdentity): void {
    if (this.open) this.abort();
    this.changeCount++;
    for (const deleted of [...deletedCells, ...this.cellsStartingAfresh(id, queuedCells)]) {
      const index = this.cells.findIndex((cell) => cell.id === deleted);
      if (index < 0) continue;
      this.rewindTo(index);
      const [{ hasLinked }] = this.cells.splice(index, 1);
      if (hasLinked) this.forgetBefore(index);
    }
    const record: CellRecord = { id, label, changes: [], undos: [], clocks: new Set() };
    const found = id === undefined ? -1 : this.cells.findIndex((cell) => cell.id === id);
    const index = found < 0 ? this.cells.length : found;
    this.moveTo(index);
    const keepsChanges = id !== undefined || this.cells.length > 0;
    const later = this.cells.slice(index + 1).filter(({ changes }) => changes.length > 0);
    const hidesLaterCells = later.length > 0 && later.every((cell) => isAmong(cell, queuedCells));
    this.open = { record, replaced: this.cells[index], keepsChanges, queuedCells, hidesLaterCells };
    this.cells[index] = record;
    this.applied++;
  }

  /**
   * Run All links again, and then runs every cell that was carried over. Those start afresh: otherwise the reports
   * near the top would show the constraints that further down are yet to be applied, and differ from the first run's.
   */
  private cellsStartingAfresh(running: string | undefined, queued: readonly string[]): (string | undefined)[] {
    const carried = this.cells.filter(({ id, isCarriedOver }) => isCarriedOver && id !== running);
    const isQueued = (cell: CellRecord): boolean => isAmong(cell, queued);
    if (!carried.every((cell) => isQueued(cell) || cell.changes.length === 0)) return [];
    return carried.filter(isQueued).map(({ id }) => id);
  }

  commit(): void {
    const { open } = this;
    if (!open) return;
    const { record, link, replaced, queuedCells } = open;
    if (link && open.hidesLaterCells) this.rewindTo(this.cells.indexOf(record) + 1);
    open.hidesLaterCells = false;
    // An interrupt during the replay leaves the cell open, so that it can still be aborted.
    this.moveTo(this.cells.length);
    this.open = undefined;
    for (const cell of this.cells) {
      const remarks = cell.remarks?.splice(0) ?? [];
      // A cell that is about to run again will speak for itself.
      if (!isAmong(cell, queuedCells)) for (const say of remarks) say();
    }
    const place = this.cells.indexOf(record);
    const earlier = this.cells.slice(0, place);
    if (link?.isFirst && link.groundwork) for (const cell of earlier) cell.isBeforeDesign = true;
    if (link ? !earlier.every(({ isBeforeDesign }) => isBeforeDesign) : replaced?.hasLinked) this.forgetBefore(place);
    record.isBeforeDesign = !link && replaced?.isBeforeDesign;
    if (link) {
      const kept = link.groundwork ? [link.groundwork] : [];
      record.changes = [...kept, ...record.changes.slice(link.changes)];
      record.undos = [...kept.map(({ undo }) => undo), ...record.undos.slice(link.undos)];
      record.hasLinked = true;
      for (const cell of this.cells.slice(this.cells.indexOf(record) + 1)) {
        cell.isCarriedOver = true;
        cell.hasLinked = cell.isBeforeDesign = false;
        this.dropPerishable(cell, isAmong(cell, queuedCells));
      }
    }
    const isEmpty = record.changes.length === 0 && record.undos.length === 0;
    // A cell that links or once had constraints keeps its place for its next run.
    const holdsPlace = record.id !== undefined && (link !== undefined || replaced !== undefined);
    if (isEmpty && !holdsPlace) this.cells.splice(this.cells.indexOf(record), 1);
    while (this.cells.length > 0 && this.cells[0].id === undefined) this.cells.shift();
    this.applied = this.cells.length;
  }

  abort(): void {
    const { open } = this;
    if (!open) return;
    const index = this.cells.indexOf(open.record);
    // With no design to go back to, the first link stands: reading it may have taken minutes.
    if (open.link?.isFirst) {
      this.rewindTo(index + 1);
      this.undoTo(open.record.undos, open.link.undos);
      open.record.changes.length = Math.min(open.record.changes.length, open.link.changes);
      open.record.clocks.clear();
      this.commit();
      return;
    }
    this.rewindTo(index);
    this.cells.splice(index, 1, ...(open.replaced ? [open.replaced] : []));
    this.open = undefined;
    this.replayUnlessInterrupted();
  }

  /** Whatever an interrupt leaves withdrawn is replayed when it is next needed. */
  private replayUnlessInterrupted(): void {
    try {
      this.moveTo(this.cells.length);
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
  }

  /** After a forced termination, which skips `finally` blocks. */
  recover(): void {
    this.undos = undefined;
    this.transactions = this.holds = 0;
    this.replaying = undefined;
    this.withdrawImplied();
    for (const cell of this.cells.slice(this.applied).reverse()) this.undoTo(cell.undos, 0);
    while (this.suspended.length > 0) this.endWhatIf();
    this.abort();
  }

  /** Applies a change, wholly or not at all, as part of the open cell. Outside any cell it is a cell of its own. */
  change(change: Change): void {
    if (!this.isReplaying) this.changeCount++;
    if (this.holds > 0 && this.undos) {
      change.apply(this.isReplaying);
      return;
    }
    this.transaction(() => {
      this.version++;
      const { record, keepsChanges } = this.open as OpenCell;
      this.into(record.undos, () => change.apply(false));
      if (keepsChanges) record.changes.push(change);
    });
  }

  /** Runs `action` as a last cell, inside or outside an open one, and then withdraws its changes. */
  whatIf<Result>(action: () => Result): Result {
    this.moveTo(this.cells.length);
    this.suspended.push(this.open);
    const record: CellRecord = { id: undefined, label: undefined, changes: [], undos: [], clocks: new Set() };
    this.open = { record, replaced: undefined, keepsChanges: false, queuedCells: [] };
    this.applied = this.cells.push(record);
    try {
      return action();
    } finally {
      this.endWhatIf();
    }
  }

  private endWhatIf(): void {
    this.rewindTo(this.cells.length - 1);
    this.cells.pop();
    this.open = this.suspended.pop();
  }

  /** Runs `action` with its changes applied at once and kept by no cell. */
  unrecorded(action: () => void): void {
    this.into([], action);
  }

  /** If `action` throws, the changes that it made are withdrawn. */
  transaction<Result>(action: () => Result): Result {
    if (this.holds > 0 && this.undos) return action();
    const isOwnCell = !this.open;
    if (isOwnCell) this.begin({});
    const open = this.open as OpenCell;
    const { record, link } = open;
    const place = this.cells.lastIndexOf(record) + 1;
    this.rewindTo(place);
    const [changes, undos] = [record.changes.length, record.undos.length];
    this.transactions++;
    try {
      return action();
    } catch (error) {
      this.rewindTo(place);
      this.undoTo(record.undos, undos);
      record.changes.length = changes;
      open.link = link;
      throw error;
    } finally {
      this.transactions--;
      if (isOwnCell) this.commit();
    }
  }

  /** Links a design. The changes before it belong to the old one, and are forgotten once the cell has succeeded. */
  link(isFirst: boolean, apply: () => Groundwork | undefined): void {
    this.transaction(() => {
      const open = this.open as OpenCell;
      this.version++;
      this.changeCount++;
      const groundwork = this.into(open.record.undos, apply);
      const { changes, undos } = open.record;
      open.link = {
        changes: changes.length,
        undos: undos.length,
        isFirst: isFirst || open.link?.isFirst === true,
        groundwork,
      };
    });
  }

  /** Brings the state up to date with every cell. Does nothing inside a change or `hold`. */
  settle(): void {
    if (this.holds > 0) return;
    this.moveTo(this.cells.length);
    if (this.impliedUndos) return;
    const undos: (() => void)[] = [];
    this.impliedUndos = undos;
    try {
      this.into(undos, this.imply);
    } catch (error) {
      this.withdrawImplied();
      throw error;
    }
  }

  /** Runs a query on the state as it is at the running cell's place. */
  hold<Result>(action: () => Result): Result {
    if (this.holds === 0 && this.transactions === 0 && this.isAtEnd) this.settle();
    this.holds++;
    try {
      return action();
    } finally {
      this.holds--;
    }
  }

  /**
   * For the warnings of a replay. Later cells may be replayed before the running one has made the clock or linked the
   * design that they need, so only what their last replay said is passed on, when the running cell ends.
   */
  remark(say: () => void): void {
    if (this.open && this.replaying) (this.replaying.remarks ??= []).push(say);
    else say();
  }

  noteClock(name: string): void {
    if (!this.isReplaying) this.open?.record.clocks.add(name);
  }

  /** The order on screen is unknown, so a cell may name a clock of a cell that first ran after it. */
  isClockOfLaterCell(name: string): boolean {
    for (let index = this.applied; index < this.cells.length; index++) {
      if (this.cells[index].clocks.has(name) && !(this.isReplaying && index === this.applied)) return true;
    }
    return false;
  }

  private get isAtEnd(): boolean {
    return !this.open || this.cells.at(-1) === this.open.record;
  }

  private into<Result>(undos: (() => void)[], action: () => Result): Result {
    const outer = this.undos;
    this.undos = undos;
    this.holds++;
    try {
      return action();
    } finally {
      this.holds--;
      this.undos = outer;
    }
  }

  private moveTo(count: number): void {
    if (this.applied !== count) this.rewindTo(count);
    for (; this.applied < count; this.applied++) this.replay(this.cells[this.applied]);
  }

  private rewindTo(count: number): void {
    this.withdrawImplied();
    while (this.applied > count) this.undoTo(this.cells[--this.applied].undos, 0);
  }

  private withdrawImplied(): void {
    if (this.impliedUndos) this.undoTo(this.impliedUndos, 0);
    this.impliedUndos = undefined;
  }

  private undoTo(undos: (() => void)[], length: number): void {
    if (undos.length > length && undos !== this.impliedUndos) this.version++;
    const outer = this.undos;
    this.undos = undefined;
    while (undos.length > length) undos.pop()?.();
    this.undos = outer;
  }

  private replay(cell: CellRecord): void {
    cell.remarks = undefined;
    if (this.open?.link && this.open.hidesLaterCells) return;
    this.replaying = cell;
    this.version++;
    try {
      for (const change of cell.changes) {
        if (!(change.perishable && this.open?.link)) this.replayChange(change, cell);
      }
    } catch (error) {
      this.undoTo(cell.undos, 0);
      throw error;
    } finally {
      this.replaying = undefined;
    }
  }

  /** A change that no longer fits is kept, and comes back when what it needs does. */
  private replayChange(change: Change, { undos, label }: CellRecord): void {
    const { length } = undos;
    try {
      this.into(undos, () => change.apply(true));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.undoTo(undos, length);
      const { name, location } = change.describe?.() ?? {
        name: change.perishable ? `The command for ${change.perishable}` : "A change",
        location: { cell: label },
      };
      const message = `${name} no longer applies: ${error.diagnostic.message}`;
      this.remark(() => this.warn({ ...error.diagnostic, message, location }));
    }
  }

  /** What the cells before this place did stays done. */
  private forgetBefore(place: number): void {
    this.cells = this.cells.slice(place);
    this.applied -= place;
  }

  private dropPerishable(cell: CellRecord, isQueued: boolean): void {
    const lost = new Set(cell.changes.flatMap((change) => change.perishable ?? []));
    if (lost.size === 0) return;
    cell.changes = cell.changes.filter((change) => !change.perishable);
    if (isQueued) return;
    const message = `Linking again dropped ${[...lost].join(" and ")}`;
    this.warn({ message, location: { cell: cell.label }, fix: "Run that cell again." });
  }
}
