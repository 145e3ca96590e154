import { inspect } from "node:util";
import { toView } from "../../lib/api/to-view.ts";
import type { CellIdentity } from "../../lib/session/journal.ts";
import { Interrupted } from "../../lib/support/errors.ts";
import { isJsonObject } from "../../lib/support/json.ts";
import { TclExit } from "../../lib/tcl/index.ts";
import type { JsonObject, View } from "../../lib/views/view.ts";
import { toCodePoints, toStringIndex } from "../protocol/messages.ts";
import { readCell, tclAround } from "./cell-language.ts";
import { measureFigures } from "./figures.ts";
import { FIGURES_COMMAND } from "./figures-command.ts";
import { Languages } from "./languages.ts";
import type { SessionRequest } from "./link.ts";
import { type NotebookFrontEnd, toBundle } from "./notebook-front-end.ts";
import { readParameterCell } from "./parameters.ts";

const MOST_MATCHES = 1000;

/** Answers the requests that need the design or the interpreters. */
export class NotebookSession {
  private readonly frontEnd: NotebookFrontEnd;
  private readonly languages: Languages;
  /** Whether the latest cell with any code failed, and its changes were withdrawn. */
  private hasLostChanges = false;

  constructor(frontEnd: NotebookFrontEnd) {
    this.frontEnd = frontEnd;
    this.languages = new Languages(frontEnd);
    const { workspace } = this.languages;
    workspace.defineCommand(FIGURES_COMMAND, () => JSON.stringify(measureFigures(workspace, this.hasLostChanges)));
  }

  /** The content of the reply. It never rejects. */
  async answer(request: SessionRequest): Promise<JsonObject> {
    const { type, content, cell } = request;
    try {
      if (cell) return await this.execute(content, cell);
      if (type === "complete_request") return this.complete(content);
      if (type === "inspect_request") return this.inspect(content);
      if (type === "is_complete_request") return this.isComplete(content);
      this.frontEnd.channels.receive(type, content);
      return {};
    } catch (thrown) {
      return this.failed(request, thrown);
    }
  }

  failed({ type }: SessionRequest, thrown: unknown): JsonObject {
    const failure = this.languages.describe(thrown);
    // A comm message has no reply to carry its error.
    if (type.startsWith("comm_")) this.frontEnd.publish("error", failure);
    return { status: "error", ...failure };
  }

  /** Ends a TypeScript cell that is waiting for a promise, and so cannot notice an interrupt. */
  stopWaiting(): void {
    this.languages.typescript.interrupt();
  }

  /** After a forced termination, which runs no `finally` block. */
  recover(): void {
    this.frontEnd.recover();
    this.languages.typescript.recover();
    this.languages.workspace.recover();
  }

  /** An error from a timer or a promise that no cell waits for. */
  reportStray(thrown: unknown): void {
    if (thrown instanceof Interrupted) return;
    this.frontEnd.write("stderr", `Uncaught: ${this.languages.describe(thrown).traceback.join("\n")}\n`);
  }

  private async execute(content: JsonObject, cell: CellIdentity): Promise<JsonObject> {
    const { workspace } = this.languages;
    workspace.beginCell(cell);
    try {
      this.frontEnd.poll();
      const result = await this.evaluate(`${content.code}`, cell.label);
      if (result) this.frontEnd.publish("execute_result", { data: toBundle(result), metadata: {} });
      workspace.commitCell();
      if (content.code) this.hasLostChanges = false;
    } catch (thrown) {
      this.hasLostChanges = workspace.session.journal.hasOpenChanges;
      workspace.abortCell();
      throw thrown;
    }
    const expressions = Object.entries(isJsonObject(content.user_expressions) ? content.user_expressions : {});
    const user_expressions = Object.fromEntries(expressions.map(([name, code]) => [name, this.express(`${code}`)]));
    return { status: "ok", payload: [], user_expressions };
  }

  private async evaluate(text: string, label: string | undefined): Promise<View | undefined> {
    const { workspace, typescript } = this.languages;
    const parameters = readParameterCell(text);
    if (parameters) return void this.languages.setParameters(parameters);
    const { language, code } = readCell(text);
    try {
      if (language === "tcl") return textView(workspace.evaluateTcl(code));
      const { value } = await typescript.run(code, { cell: label });
      if (value === undefined) return undefined;
      const view = toView(value);
      return view ? workspace.shell.prepareView(view) : textView(inspect(value));
    } catch (thrown) {
      // Flow scripts end in `exit`. It ends the cell, and the design stays to be explored.
      if (thrown instanceof TclExit && thrown.status === 0) return undefined;
      throw thrown;
    }
  }

  /** One of a request's `user_expressions`, which are Tcl. */
  private express(code: string): JsonObject {
    try {
      return { status: "ok", data: { "text/plain": this.languages.workspace.evaluateTcl(code) }, metadata: {} };
    } catch (thrown) {
      return { status: "error", ...this.languages.describe(thrown) };
    }
  }

  private complete(content: JsonObject): JsonObject {
    const { assistant, text, code, cursor } = this.locate(content);
    const { matches, start, end } = assistant.complete(code, cursor);
    return {
      status: "ok",
      matches: matches.slice(0, MOST_MATCHES),
      cursor_start: toCodePoints(text, start),
      cursor_end: toCodePoints(text, end),
      metadata: {},
    };
  }

  private inspect(content: JsonObject): JsonObject {
    const { assistant, code, cursor } = this.locate(content);
    const help = assistant.inspect(code, cursor);
    return { status: "ok", found: help !== undefined, data: help ? { "text/plain": help } : {}, metadata: {} };
  }

  private isComplete(content: JsonObject): JsonObject {
    try {
      const { assistant, code } = this.locate({ ...content, cursor_pos: 0 });
      return assistant.isComplete(code) ? { status: "complete" } : { status: "incomplete", indent: "" };
    } catch {
      return { status: "invalid" };
    }
  }

  private locate(content: JsonObject): { assistant: Assistant; text: string; code: string; cursor: number } {
    const text = `${content.code}`;
    const { language, code } = readCell(text);
    const cursor = toStringIndex(text, Number(content.cursor_pos ?? text.length));
    const tcl = language === "tcl" ? code : tclAround(code, cursor);
    const assistant = tcl === undefined ? this.languages.typescript.assistant : this.languages.workspace;
    return { assistant, text, code: tcl ?? code, cursor };
  }
}

/** What either language knows about code that is being typed. */
interface Assistant {
  complete(code: string, cursor: number): { matches: readonly string[]; start: number; end: number };
  inspect(code: string, cursor: number): string | undefined;
  isComplete(code: string): boolean;
}

function textView(text: string): View | undefined {
  const longest = 100_000;
  if (text === "") return undefined;
  const rest = text.length > longest ? ` ... and ${(text.length - longest).toLocaleString("en")} more characters` : "";
  return { text: () => text.slice(0, longest) + rest };
}
