/** The package's public interface. `new Workspace().globals` is what a `%%ts` cell sees. */
export { type Diagnostic, InputError, Interrupted, type SourceLocation } from "../support/errors.ts";
export type { Display, FrontEnd, View } from "../views/view.ts";
export { type CellGlobals, Workspace } from "./workspace.ts";
