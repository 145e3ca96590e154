import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { InputError, Interrupted, type SourceLocation } from "../../lib/support/errors.ts";
import { packagePath } from "../../lib/support/package-root.ts";
import { Assistant } from "./assistant.ts";
import { CompiledCell } from "./compile.ts";
import { importModule } from "./imports.ts";
import { type CellHost, HOST } from "./rewrite.ts";
import { Scope } from "./scope.ts";

/** The value of the last statement, if that is an expression. */
export interface CellResult {
  readonly value?: unknown;
}

/** Errors in functions of older cells than these lose their line numbers; in return memory stays flat. */
const MOST_REMEMBERED_CELLS = 500;
/** Enough to reach from deep in the engine or in Arquero up to the cell. */
const FRAMES_KEPT = 50;
const MOST_LINES = 10;
const CELL_FRAME = /\bedgewise-cell-(\d+):(\d+):(\d+)/;
const never = (): Promise<never> => new Promise(() => {});

/** Runs TypeScript in this process's own realm, so that its objects and the engine's are of the same kinds. */
export class TypeScriptCells {
  readonly assistant: Assistant;
  private readonly globals: object;
  private createdScope: Scope | undefined;
  private readonly compiled = new Map<number, CompiledCell>();
  private serial = 0;
  /** Counts interrupts: an `await` resumes only if there has been none since it began. */
  private interrupts = 0;
  private stopWaiting: ((reason: Interrupted) => void) | undefined;

  constructor(globals: object) {
    this.globals = globals;
    this.assistant = new Assistant(Object.keys(globals));
  }

  async run(code: string, origin: SourceLocation): Promise<CellResult> {
    const cell = new CompiledCell(code, origin);
    const body = this.instantiate(cell, origin);
    this.assistant.remember(code, cell.names);
    const interrupted = new Promise<never>((_, reject) => (this.stopWaiting = reject));
    try {
      return (await Promise.race([body(), interrupted])) ?? {};
    } finally {
      this.stopWaiting = undefined;
    }
  }

  /** For Tcl's `ts` command, which cannot wait. */
  runNow(code: string, origin: SourceLocation): unknown {
    const cell = new CompiledCell(code, origin);
    if (cell.waits) {
      throw new InputError("ts cannot await or import.", {
        fix: "Do that in a %%ts cell; ts sees the names it declares.",
      });
    }
    this.assistant.remember(code, cell.names);
    return (this.instantiate(cell, origin)() as CellResult | undefined)?.value;
  }

  define(name: string, value: unknown): void {
    this.scope.set(name, value);
    this.assistant.remember(`let ${name} = ${JSON.stringify(value)};`, new Set([name]));
  }

  interrupt(): void {
    this.interrupts++;
    this.stopWaiting?.(new Interrupted());
  }

  /** After a forced termination. */
  recover(): void {
    this.interrupts++;
    this.stopWaiting = undefined;
    // A package that was stopped while it loaded would stay half loaded.
    const { cache } = createRequire(import.meta.url);
    for (const [path, module] of Object.entries(cache)) if (!module?.loaded) delete cache[path];
  }

  /** Where in the user's code an error arose. An error from nowhere in it is a fault of ours, and keeps its stack. */
  trace(error: Error): string[] {
    const frames = (error.stack ?? "").split("\n").filter((line) => /^ {4}at /.test(line));
    const ownFolder = pathToFileURL(packagePath("dist")).href;
    const lines: string[] = [];
    for (const frame of frames) {
      if (lines.length >= MOST_LINES) break;
      const [, serial, line, column] = CELL_FRAME.exec(frame)?.map(Number) ?? [];
      const cell = this.compiled.get(serial);
      if (cell) lines.push(...cell.describe(line - 1, column - 1, lines.length === 0));
      else if (/\.m?[jt]s\b/.test(frame) && !frame.includes(ownFolder) && !/node:|node_modules/.test(frame)) {
        lines.push(`  ${frame.trim()}`);
      }
    }
    const isExplained =
      lines.length > 0 || error instanceof InputError || "code" in error || error instanceof SyntaxError;
    return isExplained ? lines : frames.slice(0, MOST_LINES);
  }

  private get scope(): Scope {
    return (this.createdScope ??= new Scope(this.globals));
  }

  private instantiate(
    cell: CompiledCell,
    origin: SourceLocation,
  ): () => Promise<CellResult | undefined> | CellResult | undefined {
    const { scope } = this;
    Error.stackTraceLimit = Math.max(Error.stackTraceLimit, FRAMES_KEPT);
    for (const name of cell.names) scope.declare(name);
    this.compiled.set(++this.serial, cell);
    this.compiled.delete(this.serial - MOST_REMEMBERED_CELLS);
    // `with` makes every name slower to find, so it is there only when needed.
    const head = `(function (${HOST}, shadows) { ${scope.hasShadows ? "with (shadows)" : ""} return`;
    const source = `${head} ${cell.waits ? "async " : ""}function () { "use strict";\n${cell.javaScript}\n}; })`;
    const options = { filename: `edgewise-cell-${this.serial}`, lineOffset: -1, displayErrors: false };
    try {
      return runInThisContext(source, options)(this.hostFor(origin), scope.shadows);
    } catch (thrown) {
      throw thrown instanceof SyntaxError
        ? Object.assign(new InputError(thrown.message), { name: thrown.name })
        : thrown;
    }
  }

  private hostFor({ file }: SourceLocation): CellHost {
    const filename = resolve(file ?? "cell.ts");
    const parent = pathToFileURL(filename).href;
    const guard = (value: unknown, before = this.interrupts): Promise<unknown> =>
      Promise.resolve(value).finally(() => (before === this.interrupts ? undefined : never()));
    const interrupts = (): number => this.interrupts;
    return {
      meta: { url: parent, filename, dirname: dirname(filename) },
      load: (specifier, options, names) => importModule({ specifier, parent, options, names }),
      guard,
      async *guardEach(values) {
        const before = interrupts();
        for await (const value of values) yield await guard(value, before);
        await guard(undefined, before);
      },
    };
  }
}
