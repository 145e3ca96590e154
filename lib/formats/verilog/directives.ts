import type { Scanner } from "./scanner.ts";

/** These concern simulation, and run to the end of their line. */
const IGNORED = /^(timescale|default_\w+|(no)?unconnected_drive|line|begin_keywords|delay_mode_\w+)$/;
const IGNORED_WORDS =
  /^((end)?celldefine|resetall|end_keywords|(end)?protect|(no)?suppress_faults|(en|dis)able_portfaults)$/;

/** The compiler directives that netlists use: conditions around supply pins, and encrypted regions. */
export class Directives {
  /** The line on which each encrypted region starts. */
  readonly encryptedLines: number[] = [];
  readonly includeLines: number[] = [];
  readonly macros = new Map<string, string>();
  private readonly scanner: Scanner;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Acts on the directive whose name has just been read. False if it is none, and so the use of a macro. */
  take(name: string): boolean {
    const { scanner } = this;
    if (name === "ifdef" || name === "ifndef") {
      if (this.macros.has(this.argument()) !== (name === "ifdef")) this.skipBranch(true);
    } else if (name === "else" || name === "elsif") this.skipBranch(false);
    else if (name === "define") this.define();
    else if (name === "undef") this.macros.delete(this.argument());
    else if (name === "pragma") {
      if (/protect\s+begin_protected/.test(scanner.restOfLine())) this.skipEncrypted(/protect\s+end_protected/);
    } else if (/^protected\d*$/.test(name)) this.skipEncrypted(/`endprotected/);
    else if (name === "include" || IGNORED.test(name)) {
      if (name === "include") this.includeLines.push(scanner.line);
      scanner.restOfLine();
    } else return name === "endif" || IGNORED_WORDS.test(name);
    return true;
  }

  private argument(): string {
    this.scanner.skipSpaces();
    return this.scanner.word();
  }

  private define(): void {
    const name = this.argument();
    let line = this.scanner.restOfLine().trimEnd();
    this.macros.set(name, line.replace(/\/\/.*/, "").trim());
    while (line.endsWith("\\") && this.scanner.nextLine()) line = this.scanner.restOfLine().trimEnd();
  }

  /** To the matching `endif, or, if `mayResume`, to the first branch that holds. */
  private skipBranch(mayResume: boolean): void {
    const { scanner } = this;
    const { line } = scanner;
    for (let depth = 0; ; ) {
      if (!scanner.skipToDirective())
        throw scanner.fault("A condition has no `endif.", "The file may be cut short.", line);
      const name = scanner.word();
      if (name === "ifdef" || name === "ifndef") depth++;
      else if (name === "endif" && depth-- === 0) return;
      else if (depth === 0 && mayResume && (name === "else" || (name === "elsif" && this.macros.has(this.argument()))))
        return;
    }
  }

  private skipEncrypted(ending: RegExp): void {
    const { scanner } = this;
    const { line } = scanner;
    this.encryptedLines.push(line);
    while (!ending.test(scanner.restOfLine())) {
      if (!scanner.nextLine())
        throw scanner.fault("An encrypted region is never closed.", "The file may be cut short.", line);
    }
  }
}
