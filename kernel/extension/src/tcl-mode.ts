/** A CodeMirror mode for Tcl as constraints are written. The stock one knows only Tcl's own commands, and no options. */

/** The part of CodeMirror's `StringStream` that the mode uses. */
export interface LineStream {
  sol(): boolean;
  next(): string | undefined;
  match(pattern: RegExp): unknown;
}

interface State {
  /** Whether the next word names a command. */
  isCommand: boolean;
  /** Whether the line before ended in a backslash. */
  continues: boolean;
  /** The quotes and command brackets that are open. */
  open: string;
}

const VARIABLE = /^\$(\{[^}]*\}|[\w:]+)/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?![^\s;\]})])/i;
/** A bus bit such as `data[3]` or `data[*]` is part of its name. */
const WORD = /^(\[[\d*:]+\]|\\.|[^\s;$"[\]{}\\])+/;
/** Braces hold lists of names as often as scripts, so only what looks like a command is taken for one. */
const BRACED_COMMAND =
  /^((create|set|report|plot|get|read|check|explain)_\w+|set|puts|incr|lappend|return|expr|if)\b(?= )/;

function token(stream: LineStream, state: State): string | null {
  if (stream.sol()) [state.isCommand, state.continues] = [!state.continues, false];
  const { isCommand } = state;
  const isQuoted = state.open.endsWith('"');
  if (!isQuoted && stream.match(/^\s+/)) return null;
  state.isCommand = false;
  if (stream.match(/^\\$/)) {
    state.continues = true;
    return null;
  }
  if (stream.match(VARIABLE)) return "variableName.special";
  if (isQuoted && stream.match(/^(\\.|[^"$[\\])+/)) return "string";
  if (!isQuoted) {
    if (isCommand && stream.match(/^#.*/)) return "comment";
    if (stream.match(NUMBER)) return "number";
    if (stream.match(/^-[a-z]\w*/i)) return "propertyName";
    if (stream.match(BRACED_COMMAND)) return "keyword";
    if (stream.match(WORD)) return isCommand ? "keyword" : null;
  }
  const mark = stream.next();
  state.isCommand = mark === "[" || mark === ";";
  if (mark === "[" || (mark === '"' && !isQuoted)) state.open += mark;
  else if (mark === '"' || (mark === "]" && state.open.endsWith("["))) state.open = state.open.slice(0, -1);
  return mark === '"' ? "string" : null;
}

export const TCL_MODE = {
  name: "tcl",
  startState: (): State => ({ isCommand: true, continues: false, open: "" }),
  token,
  languageData: { commentTokens: { line: "#" } },
};
