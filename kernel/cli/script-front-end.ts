import { fstatSync } from "node:fs";
import { terminalFrontEnd } from "../../lib/api/terminal.ts";
import type { FrontEnd } from "../../lib/views/view.ts";
import { ProgressThrottle, progressText } from "../cells/progress.ts";
import { print } from "./standard-streams.ts";

const ERASE_LINE = "\r\x1b[K";
const NARROWEST_TERMINAL = 79;

/** The terminal, written to synchronously, with a progress bar on standard error if someone is watching it. */
export function scriptFrontEnd(): FrontEnd & { clearProgress(): void } {
  const throttle = new ProgressThrottle();
  let isProgressShown = false;
  const clearProgress = (): void => {
    if (isProgressShown) print("stderr", ERASE_LINE);
    isProgressShown = false;
  };
  return {
    ...terminalFrontEnd((stream, text) => {
      clearProgress();
      print(stream, text);
    }),
    progress(task, fraction) {
      if (!throttle.isDue() || !fstatSync(2).isCharacterDevice()) return;
      print("stderr", ERASE_LINE + progressText(task, fraction).slice(0, NARROWEST_TERMINAL));
      isProgressShown = true;
    },
    clearProgress,
  };
}
