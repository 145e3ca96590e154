import type { Interpreter } from "../interpreter.ts";
import { binaryCommands, encodingCommands } from "./binary.ts";
import { chanCommands, channelCommands } from "./channels.ts";
import { clockCommands } from "./clock.ts";
import { controlCommands } from "./control.ts";
import { dictCommands } from "./dicts.ts";
import { installVariables } from "./environment.ts";
import { eventCommands } from "./events.ts";
import { exceptionCommands } from "./exceptions.ts";
import { execCommands } from "./exec.ts";
import { directoryCommands, fileCommands } from "./files.ts";
import { formatCommands } from "./format.ts";
import { globCommands } from "./glob.ts";
import { infoCommands } from "./info.ts";
import { interpCommands } from "./interp.ts";
import { listCommands } from "./lists.ts";
import { installMath } from "./math.ts";
import { namespaceCommands } from "./namespaces.ts";
import { packageCommands } from "./packages.ts";
import { procedureCommands } from "./procedures.ts";
import { regexpCommands } from "./regexp.ts";
import { scanCommands } from "./scan.ts";
import { sortingCommands } from "./sorting.ts";
import { stringCommands } from "./strings.ts";
import { switchCommands } from "./switch.ts";
import { defineBuiltins, defineEnsemble } from "./table.ts";
import { traceCommands } from "./traces.ts";
import { arrayCommands, variableCommands } from "./variables.ts";

export function installBuiltins(interpreter: Interpreter): void {
  const commands = [
    channelCommands,
    controlCommands,
    directoryCommands,
    eventCommands,
    exceptionCommands,
    execCommands,
    formatCommands,
    globCommands,
    listCommands,
    procedureCommands,
    regexpCommands,
    scanCommands,
    sortingCommands,
    switchCommands,
    variableCommands,
  ];
  const ensembles = {
    array: arrayCommands,
    binary: binaryCommands,
    chan: chanCommands,
    clock: clockCommands,
    dict: dictCommands,
    encoding: encodingCommands,
    file: fileCommands,
    info: infoCommands,
    interp: interpCommands,
    namespace: namespaceCommands,
    package: packageCommands,
    string: stringCommands,
    trace: traceCommands,
  };
  for (const table of commands) defineBuiltins(interpreter, interpreter.globalFrame.namespace, table);
  for (const [name, table] of Object.entries(ensembles)) defineEnsemble(interpreter, name, table);
  installMath(interpreter);
  installVariables(interpreter);
}
