import { arg, type CommandGroup, defineCommand } from "../framework/index.ts";
import { makeCircuitCommand, placeCircuitCommand } from "./circuit.ts";
import { exerciseCommands } from "./exercises.ts";
import { pictureCommands } from "./pictures.ts";

const whatIf = defineCommand({
  name: "what_if",
  summary: "Runs a script, and then takes back the constraints and netlist edits that it made.",
  example: "what_if {set_clock_uncertainty 0.5 [all_clocks]; report_wns}",
  role: "script",
  positionals: { script: arg.value("What to try").required() },
  run: ({ script }, { session, interpreter }) => session.journal.whatIf(() => interpreter.eval(script)),
});

export const group: CommandGroup = {
  title: "Teaching",
  commands: [makeCircuitCommand, placeCircuitCommand, whatIf, ...pictureCommands, ...exerciseCommands],
};
