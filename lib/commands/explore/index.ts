import type { CommandGroup } from "../framework/index.ts";
import { exploreTiming, serveExplorers } from "./explorer.ts";
import { dropdown, interactCommand, slider, sweepCommand } from "./knobs.ts";
import { annotate, noteLookup, notesSlot, reportAnnotations } from "./notes.ts";
import { assertTiming, reportInputs, saveTableCommand } from "./sharing.ts";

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
    shell.prepareView = (view) =>
      view.withNotes && session.get(notesSlot).length > 0 ? view.withNotes(noteLookup(session)) : view;
  },
};
