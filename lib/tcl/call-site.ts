import type { SourceLocation } from "../support/errors.ts";
import type { TclError } from "./errors.ts";
import type { ParsedCommand, Word } from "./parser.ts";

/** A command as it was written. Its parts are worked out when asked for; it keeps its chunk of source alive. */
export class CallSite {
  private readonly command: ParsedCommand;
  private readonly words: readonly Word[];

  /** `words` has one entry for each value, so a word with `{*}` may be there many times or not at all. */
  constructor(command: ParsedCommand, words: readonly Word[]) {
    this.command = command;
    this.words = words;
  }

  get location(): SourceLocation {
    return this.command.source.locate(this.command.start);
  }

  /** The command before substitution. */
  get text(): string {
    const { source, start, end } = this.command;
    return source.text.slice(start, end).trimEnd();
  }

  /** Where `args[index]` was written. */
  argumentLocation(index: number): SourceLocation {
    return this.command.source.locate((this.words[index + 1] ?? this.command).start);
  }

  /** Puts an error under its argument, or under the command's name, for a host that reports it without throwing it. */
  place(error: TclError): TclError {
    return error.placeAt(this.words[(error.argument ?? -1) + 1] ?? this.command.words[0]);
  }
}
