/** A synchronous interpreter of Tcl 8.6. The rest of Edgewise imports only this file. */
export { commandHelp, contextAt } from "./completion.ts";
export { asTclError, TclError, TclExit } from "./errors.ts";
export { nativePath } from "./file-system.ts";
export { globMatch } from "./glob-match.ts";
export {
  Interpreter,
  type Output,
} from "./interpreter.ts";
export { joinList, quote } from "./list-syntax.ts";
export { asDouble, toBoolean, toInteger } from "./numbers.ts";
export { isComplete } from "./parser.ts";
export { compileRegexp } from "./regexp.ts";
export {
  double,
  fromJavaScript,
  HostList,
  HostObject,
  isList,
  list,
  listLength,
  toDict,
  toList,
  toText,
  type Value,
} from "./values.ts";
