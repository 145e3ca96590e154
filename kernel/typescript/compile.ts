import { SourceMap } from "node:module";
import { describeLocation, InputError, type SourceLocation } from "../../lib/support/errors.ts";
import { compiler, transpileOptions } from "./compiler.ts";
import { Rewriter } from "./rewrite.ts";

const LONGEST_EXCERPT = 200;

/** TypeScript as JavaScript that can be the body of a function, with the way back to its source. */
export class CompiledCell {
  readonly javaScript: string;
  readonly names: ReadonlySet<string>;
  readonly waits: boolean;
  private readonly code: string;
  private readonly origin: SourceLocation;
  private readonly mapText: string;

  constructor(code: string, origin: SourceLocation) {
    const ts = compiler();
    const rewriter = new Rewriter();
    this.code = code;
    this.origin = origin;
    const { outputText, sourceMapText, diagnostics } = ts.transpileModule(code.replace(/^#!/, "//"), {
      compilerOptions: { ...transpileOptions(), sourceMap: true },
      transformers: { after: [rewriter.transformer] },
      reportDiagnostics: true,
    });
    const [fault] = diagnostics ?? [];
    if (fault) {
      const { line = 0, character = 0 } = fault.file?.getLineAndCharacterOfPosition(fault.start ?? 0) ?? {};
      const message = ts.flattenDiagnosticMessageText(fault.messageText, "\n");
      const error = new InputError([message, ...this.describeSource(line, character, true)].join("\n"));
      throw Object.assign(error, { name: "SyntaxError" });
    }
    this.javaScript = outputText.replace(/\/\/# sourceMappingURL=.*$/, "");
    this.mapText = sourceMapText ?? "";
    this.names = rewriter.names;
    this.waits = rewriter.waits;
  }

  /** The lines of a traceback for a place in `javaScript`, counted from 0. */
  describe(line: number, column: number, isInnermost: boolean): string[] {
    const entry = new SourceMap(JSON.parse(this.mapText)).findEntry(line, column);
    return "originalLine" in entry ? this.describeSource(entry.originalLine, entry.originalColumn, isInnermost) : [];
  }

  private describeSource(line: number, column: number, isInnermost: boolean): string[] {
    const { origin } = this;
    const place = describeLocation({
      ...origin,
      line: (origin.line ?? 1) + line,
      column: (line === 0 ? (origin.column ?? 1) : 1) + column,
    });
    if (!isInnermost) return [`  called from ${place}`];
    const text = (this.code.split("\n")[line] ?? "").replaceAll("\t", " ").trimEnd();
    return [`  at ${place}`, ...(text.length > LONGEST_EXCERPT ? [] : [`    ${text}`, `    ${" ".repeat(column)}^`])];
  }
}
