import type { Context, Session } from "../../session/session.ts";
import { HostList, HostObject, isList, list, toList, toText, type Value } from "../../tcl/index.ts";
import { DesignObject, ObjectList } from "../objects/objects.ts";
import { carriedOver, distinct } from "../objects/select.ts";
import type { Command } from "./command.ts";

/*
 * A change keeps its words so that it can run again. Where a word is the answer of a query that was asked just
 * before, the question is kept in its place, so that the change follows edits to earlier cells as a fresh run would.
 * An older answer, from a variable, stands for the same objects by name: asking again might now find others.
 */

const NO_CLOCKS: readonly string[] = [];

/** A query as it was asked. */
export class Question extends HostObject {
  readonly command: Command;
  args: readonly Value[];
  readonly wasEmpty: boolean;
  /** Implied clocks are withdrawn during a replay, so a pattern cannot find them again. */
  private readonly impliedClocks: readonly string[];
  private readonly context: Context;
  private readonly changeCount: number;

  constructor(command: Command, args: readonly Value[], answer: ObjectList, session: Session) {
    super();
    const implied =
      answer.kind === "clock"
        ? (answer.items as string[]).filter((name) => session.impliedClocks.has(name))
        : NO_CLOCKS;
    this.command = command;
    this.args = keptWords(args, session);
    this.wasEmpty = answer.length === 0;
    this.impliedClocks = implied.length > 0 ? implied : NO_CLOCKS;
    this.context = session.context;
    this.changeCount = session.journal.changeCount;
  }

  isFresh({ journal, context }: Session): boolean {
    return (
      this.changeCount === journal.changeCount &&
      this.context.instancePath === context.instancePath &&
      this.context.separator === context.separator
    );
  }

  completed(answer: Value): Value {
    if (!(answer instanceof ObjectList) || this.impliedClocks.length === 0) return answer;
    return new ObjectList("clock", distinct([answer.items as string[], this.impliedClocks]), answer.netlist);
  }

  toString(): string {
    return this.command.name;
  }
}

function mapWords(words: readonly Value[], change: (word: Value) => Value): Value[] {
  return words.map((word) =>
    isList(word) && !(word instanceof HostList) ? list(mapWords(toList(word), change)) : change(word),
  );
}

export function keptWords(words: readonly Value[], session: Session): Value[] {
  return mapWords(words, (word) => {
    if (word instanceof ObjectList) return word.question?.isFresh(session) ? word.question : word.askedBy(undefined);
    return typeof word !== "object" || word instanceof HostObject || word instanceof HostList ? word : toText(word);
  });
}

/** The same words with their objects in the present netlist, so that nothing keeps an old one alive. */
export function inPresentNetlist(words: readonly Value[], session: Session): Value[] {
  return mapWords(words, (word) => {
    if (word instanceof Question) word.args = inPresentNetlist(word.args, session);
    return word instanceof ObjectList || word instanceof DesignObject ? carriedOver(word, session.linked) : word;
  });
}

export function answeredWords(words: readonly Value[], ask: (question: Question) => Value): Value[] {
  return mapWords(words, (word) => (word instanceof Question ? word.completed(ask(word)) : word));
}
