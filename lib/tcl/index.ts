/** A synchronous interpreter of Tcl 8.6. The rest of Edgewise imports only this file. */
export type { CallSite } from "./call-site.ts";
export { type CommandHelp, type CursorContext, commandHelp, contextAt } from "./completion.ts";
export { asTclError, TclError, type TclErrorDetails, TclExit } from "./errors.ts";
export { nativePath } from "./file-system.ts";
export { globMatch } from "./glob-match.ts";
export {
  type EvalOptions,
  type HostCommand,
  Interpreter,
  type InterpreterOptions,
  type Output,
} from "./interpreter.ts";
export { joinList, quote, splitList } from "./list-syntax.ts";
export { asDouble, toBoolean, toDouble, toInteger } from "./numbers.ts";
export { isComplete } from "./parser.ts";
export { compileRegexp } from "./regexp.ts";
export type { Origin } from "./source.ts";
export {
  dict,
  double,
  fromJavaScript,
  HostList,
  HostObject,
  isList,
  list,
  listElement,
  listLength,
  toDict,
  toList,
  toText,
  type Value,
} from "./values.ts";
