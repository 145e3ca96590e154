import { type Completion, complete, inspect } from "../commands/framework/completion.ts";
import { Shell } from "../commands/framework/shell.ts";
import { commandRegistry } from "../commands/index.ts";
import type { InputRecord } from "../formats/input/input-log.ts";
import type { CellIdentity } from "../session/journal.ts";
import { Session } from "../session/session.ts";
import { formatCount } from "../support/wording.ts";
import { HostList, type Interpreter, isComplete, toText, type Value } from "../tcl/index.ts";
import { inputsView } from "../views/inputs.ts";
import type { FrontEnd } from "../views/view.ts";
import { ChangeWatch } from "./change-watch.ts";
import { type CellGlobals, createGlobals } from "./globals.ts";

const MOST_OBJECTS_SHOWN = 1000;

function resultText(result: Value): string {
  if (!(result instanceof HostList) || result.length <= MOST_OBJECTS_SHOWN) return toText(result);
  const shown = Array.from({ length: MOST_OBJECTS_SHOWN }, (_, index) => toText(result.at(index)));
  return `${shown.join(" ")} ... (${formatCount(result.length)} in all)`;
}

/** One design session with its two languages. */
export class Workspace {
  /** The TypeScript API. */
  readonly globals: CellGlobals;
  readonly shell: Shell;
  private inputsBefore: ReadonlySet<InputRecord> = new Set();
  private watch: ChangeWatch | undefined;

  constructor(frontEnd: FrontEnd) {
    this.shell = new Shell(new Session(frontEnd), frontEnd, commandRegistry());
    this.session.files.inputs.hashesEagerly = frontEnd.isNotebook;
    this.globals = createGlobals(this.shell);
  }

  get session(): Session {
    return this.shell.session;
  }

  get interpreter(): Interpreter {
    return this.shell.interpreter;
  }

  /** Until `commitCell` or `abortCell`, changes belong to this cell and replace those of its last run. */
  beginCell(cell: CellIdentity = {}): void {
    this.abortCell();
    this.watch = this.shell.frontEnd.isNotebook ? new ChangeWatch(this.session) : undefined;
    this.inputsBefore = new Set(this.session.files.inputs.records());
    this.shell.cellLabel = cell.label;
    this.session.beginCell(cell);
  }

  /** Keeps the cell's changes, and says what they did to the timing. It may be interrupted; then call `abortCell`. */
  commitCell(): void {
    const { watch, shell } = this;
    this.session.shelf.dropLastRun();
    const view = watch?.finish();
    this.session.commitCell();
    this.watch = undefined;
    shell.endCell();
    const read = this.session.files.inputs.records().filter((record) => !this.inputsBefore.has(record));
    if (shell.frontEnd.isNotebook && read.length > 0) shell.show(inputsView(read, true));
    if (view) shell.show(view);
  }

  /** Puts the constraints back as they were before the cell. */
  abortCell(): void {
    this.watch = undefined;
    if (!this.session.journal.hasOpenCell) return;
    this.session.abortCell();
    this.shell.endCell();
  }

  /** Runs `action` as a cell. */
  runCell<Result>(cell: CellIdentity, action: () => Result): Result {
    this.beginCell(cell);
    try {
      const result = action();
      this.commitCell();
      return result;
    } finally {
      this.abortCell();
    }
  }

  /** After a forced termination, which skips `finally` blocks. */
  recover(): void {
    this.shell.recover();
    this.watch = undefined;
  }

  /** Runs Tcl at global level, and gives the text of its result. */
  evaluateTcl(code: string): string {
    const origin = { cell: this.shell.cellLabel };
    return this.atTopLevel(() => this.interpreter.eval(this.shell.inPlainTcl(code, origin), { origin }));
  }

  sourceFile(path: string): string {
    return this.atTopLevel(() => this.interpreter.evalFile(path));
  }

  /** Adds a Tcl command. It receives the text of its arguments. */
  defineCommand(name: string, run: (...args: string[]) => string | number | undefined): void {
    this.interpreter.define(name, (args) => run(...args.map(toText)));
  }

  complete(code: string, cursor: number): Completion {
    return complete(this.shell, code, cursor);
  }

  inspect(code: string, cursor: number): string | undefined {
    return inspect(this.shell, code, cursor);
  }

  isComplete(code: string): boolean {
    return isComplete(code);
  }

  private atTopLevel(action: () => Value): string {
    try {
      return resultText(this.interpreter.atGlobalLevel(action));
    } finally {
      this.shell.flushWarnings();
    }
  }
}
