import { homedir } from "node:os";
import { join } from "node:path";

/** Where Edgewise keeps what it can make again, by each system's custom. EDGEWISE_CACHE overrides it. */
export function cacheFolder(): string {
  const { EDGEWISE_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (EDGEWISE_CACHE) return EDGEWISE_CACHE;
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "edgewise");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "edgewise");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "edgewise");
}
