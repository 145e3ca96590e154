import type { Origin } from "../../constraints/model.ts";
import type { Change } from "../../session/journal.ts";
import type { Value } from "../../tcl/index.ts";
import type { Command } from "./command.ts";
import { answeredWords, inPresentNetlist, keptWords, type Question } from "./kept-words.ts";
import { parseWords, type Word } from "./parse.ts";
import type { Shell } from "./shell.ts";

/** One run of a command that its cell owns. A constraint file may make millions, so it holds little. */
export class CommandChange implements Change {
  result: Value = "";
  private readonly shell: Shell;
  private readonly command: Command;
  private readonly origin: Origin;
  private args: readonly Value[];
  /** Only until the first run, and only if its queries saw the state that it applies to. */
  private words: readonly Word[] | undefined;
  /** The warnings of its last run, which a replay does not repeat. */
  private said: Set<string> | undefined;

  constructor(shell: Shell, command: Command, args: readonly Value[], words: readonly Word[], origin: Origin) {
    this.shell = shell;
    this.command = command;
    this.origin = origin;
    this.args = keptWords(args, shell.session);
    this.words = shell.session.journal.showsLaterCells ? undefined : words;
  }

  describe(): ReturnType<NonNullable<Change["describe"]>> {
    return { name: this.command.name, location: this.origin.location };
  }

  apply(isReplay: boolean): void {
    const { shell, command, origin, words } = this;
    this.words = undefined;
    let raised: Map<string, () => void> | undefined;
    const showsNow = (text: string, show: () => void): boolean => {
      (raised ??= new Map()).set(text, show);
      return !isReplay;
    };
    try {
      this.result = shell.filterWarnings(showsNow, () => shell.run(command, words ?? this.wordsAnew(), origin));
    } finally {
      if (!isReplay) this.said = raised && new Set(raised.keys());
      else if (raised || this.said) shell.session.journal.remark(() => this.showNews(raised));
    }
  }

  private showNews(raised: ReadonlyMap<string, () => void> | undefined): void {
    for (const [text, show] of raised ?? []) if (!this.said?.has(text)) show();
    this.said = raised && new Set(raised.keys());
  }

  private wordsAnew(): readonly Word[] {
    const { shell, origin } = this;
    const read = (command: Command, args: readonly Value[]): readonly Word[] =>
      parseWords(command, answeredWords(args, ask)).words;
    const ask = ({ command, args, wasEmpty }: Question): Value => {
      const run = (): Value => shell.run(command, read(command, args), origin);
      return wasEmpty ? shell.filterWarnings(() => false, run) : run();
    };
    shell.frontEnd.poll();
    this.args = inPresentNetlist(this.args, shell.session);
    return read(this.command, this.args);
  }
}
