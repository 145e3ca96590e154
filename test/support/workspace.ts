import { Workspace } from "../../lib/api/workspace.ts";
import { describeDiagnostic } from "../../lib/support/errors.ts";
import type { FrontEnd, View } from "../../lib/views/view.ts";

export type WorkspaceOptions = Partial<Pick<FrontEnd, "isNotebook" | "channels">>;
export type TestWorkspace = ReturnType<typeof testWorkspace>;

/** A workspace that records what it is asked to show. */
export function testWorkspace({ isNotebook = false, channels }: WorkspaceOptions = {}) {
  const seen = { stdout: "", stderr: "", views: [] as View[], warnings: [] as string[], notes: [] as string[] };
  const frontEnd: FrontEnd = {
    isNotebook,
    channels,
    write: (stream, text) => (seen[stream] += text),
    show(view) {
      const index = seen.views.push(view) - 1;
      seen.stdout += view.text().replace(/\n?$/, "\n");
      return { update: (next) => (seen.views[index] = next) };
    },
    poll() {},
    progress() {},
    warn: (warning) => seen.warnings.push(describeDiagnostic(warning)),
    note: (note) => seen.notes.push(describeDiagnostic(note)),
  };
  const workspace = new Workspace(frontEnd);
  const tcl = (code: string) => workspace.evaluateTcl(code);
  return {
    workspace,
    session: workspace.session,
    frontEnd,
    seen,
    /** The text of the result. */
    tcl,
    /** What the code prints. */
    printed(code: string) {
      const { length } = seen.stdout;
      tcl(code);
      return seen.stdout.slice(length);
    },
    /** Runs the code as the notebook cell with this id. */
    cell: (id: string | undefined, code: string, deletedCells: string[] = []) =>
      workspace.runCell({ id, label: id, deletedCells }, () => tcl(code)),
  };
}
