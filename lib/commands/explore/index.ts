import type { CommandGroup } from "../framework/index.ts";
import { exploreTiming, serveExplorers } from "./explorer.ts";
import { dropdown, interactCommand, slider, sweepCommand } from "./knobs.ts";
import { annotate, noteLookup, notesSlot, reportAnnotations } from "./notes.ts";
import { assertTiming, lastTableSlot, reportInputs, saveTableCommand } from "./sharing.ts";

export const group: CommandGroup = {
  title: "Exploring and sharing",
  commands: [
    exploreTiming,
    interactCommand,
    slider,
    dropdown,
    sweepCommand,
    annotate,
    reportAnnotations,
    reportInputs,
    saveTableCommand,
    assertTiming,
  ],
  install(shell) {
    const { session } = shell;
    serveExplorers(shell);
    shell.prepareView = (plain) => {
      const view = plain.withNotes && session.get(notesSlot).length > 0 ? plain.withNotes(noteLookup(session)) : plain;
      if (view.table) session.get(lastTableSlot).view = view;
      return view;
    };
  },
};
