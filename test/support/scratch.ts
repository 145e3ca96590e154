import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A temporary folder whose name has what paths should be able to have. */
export class Scratch {
  readonly folder: string;

  constructor(prefix = "edgewise ü ") {
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  }

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  write(name: string, content: string | Uint8Array): string {
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** As `write`, with forward slashes, which Tcl takes on any system. */
  writeForTcl(name: string, content: string | Uint8Array): string {
    return this.write(name, content).replaceAll("\\", "/");
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
