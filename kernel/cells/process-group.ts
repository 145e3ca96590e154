import { spawnSync } from "node:child_process";

/** Where there are process groups the session leads its own, so that a signal also reaches the programs it ran. */
export const HAS_PROCESS_GROUPS = process.platform !== "win32";

export function signalGroup(leader: number, signal: "SIGINT" | "SIGKILL"): void {
  try {
    if (HAS_PROCESS_GROUPS) process.kill(-leader, signal);
    else if (signal === "SIGKILL") spawnSync("taskkill", ["/pid", `${leader}`, "/t", "/f"], { windowsHide: true });
  } catch {
    // The group has ended already.
  }
}
