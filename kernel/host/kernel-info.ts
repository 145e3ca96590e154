import { packageVersion } from "../../lib/support/package-root.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { KERNEL_NAME, PROTOCOL_VERSION } from "../protocol/messages.ts";

export const KERNELSPEC = { name: KERNEL_NAME, display_name: "Edgewise", language: "tcl" } as const;

export const LANGUAGE_INFO = {
  name: "tcl",
  version: "8.6",
  mimetype: "text/x-tcl",
  file_extension: ".tcl",
  pygments_lexer: "tcl",
  codemirror_mode: "tcl",
} as const;

export function kernelInfo(): JsonObject {
  const version = packageVersion();
  return {
    status: "ok",
    protocol_version: PROTOCOL_VERSION,
    implementation: KERNEL_NAME,
    implementation_version: version,
    language_info: LANGUAGE_INFO,
    banner: `Edgewise ${version}: static timing analysis. Cells are Tcl, or TypeScript after %%ts. Try: help`,
    help_links: [],
  };
}
