import type { Constraints, Origin } from "../../constraints/model.ts";
import type { Units } from "../../design/library/library.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import type { Session } from "../../session/session.ts";
import type { SourceLocation } from "../../support/errors.ts";
import type { Interpreter, Value } from "../../tcl/index.ts";
import type { Display, FrontEnd, View } from "../../views/view.ts";
import type { ObjectKind, Selection } from "../objects/objects.ts";
import { select } from "../objects/select.ts";
import type { Converter } from "./argument.ts";
import type { Command } from "./command.ts";
import type { Converted } from "./parse.ts";
import type { Shell } from "./shell.ts";

/** One run of a command: what it acts on, where it was written, and where its output goes. */
export class Call implements Converter {
  readonly shell: Shell;
  readonly command: Pick<Command, "name">;
  /** The arguments with their values; options come in the order written. */
  sequence: Converted["sequence"] = [];
  private knownOrigin: Origin | undefined;

  /** Without `origin`, the call is placed at the Tcl command that is running. */
  constructor(shell: Shell, command: Pick<Command, "name">, origin?: Origin) {
    this.shell = shell;
    this.command = command;
    this.knownOrigin = origin;
  }

  get session(): Session {
    return this.shell.session;
  }

  /** Fails if no design is linked. */
  get netlist(): Netlist {
    return this.session.netlist;
  }

  /** Those of the current mode. Fails if no design is linked. */
  get constraints(): Constraints {
    void this.netlist;
    return this.session.constraints;
  }

  get units(): Units {
    return this.session.units;
  }

  get interpreter(): Interpreter {
    return this.shell.interpreter;
  }

  /** Also the monitor to hand to long work. */
  get frontEnd(): FrontEnd {
    return this.shell.frontEnd;
  }

  get origin(): Origin {
    if (this.knownOrigin) return this.knownOrigin;
    const site = this.interpreter.callSite;
    this.knownOrigin = {
      location: site?.location ?? { cell: this.shell.cellLabel },
      text: site?.text ?? this.command.name,
    };
    return this.knownOrigin;
  }

  get location(): SourceLocation {
    return this.origin.location;
  }

  /** True while `read_sdc` is reading. */
  get isInConstraintFile(): boolean {
    return this.shell.constraintFile !== undefined;
  }

  /** True if `show` draws; false in a script or under redirection, where it prints the view's text. */
  get isDrawing(): boolean {
    return this.shell.isDrawing;
  }

  show(view: View): Display {
    return this.shell.show(view);
  }

  /** Prints a line. */
  print(line: string): void {
    this.interpreter.output.stdout(`${line}\n`);
  }

  /** Warnings that differ only within double quotes are of one kind; past a few, they are counted and `fix` is not worked out. */
  warn(message: string, fix?: string | (() => string | undefined)): void {
    const text = `${this.command.name}: ${message}`;
    this.shell.warn(text, () => ({
      message: text,
      location: this.location,
      fix: typeof fix === "function" ? fix() : fix,
    }));
  }

  /** Says something once for each design, however often it comes up. */
  note(message: string, fix?: string): void {
    const text = `${this.command.name}: ${message}`;
    if (this.shell.isFirstMention(text)) this.frontEnd.note({ message: text, location: this.location, fix });
  }

  select(value: Value, kinds: readonly ObjectKind[]): Selection {
    return select(value, kinds, this);
  }
}
