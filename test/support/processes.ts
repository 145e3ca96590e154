import { readFileSync } from "node:fs";
import { isProcessRunning } from "../../lib/support/process-id.ts";

/** In a container nobody may collect an orphan that has ended, and it lingers as a zombie. */
export function hasEnded(pid: number): boolean {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return !isProcessRunning(pid);
  }
}
