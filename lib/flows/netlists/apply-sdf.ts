import type { Corner } from "../../design/corner.ts";
import { readSdf, type SdfOptions } from "../../design/delays/read-sdf.ts";
import { NetlistEditor } from "../../design/netlist/editor.ts";
import type { Session } from "../../session/session.ts";

/** Reads an SDF file over a corner's delays, as part of the running cell. */
export function applySdf(session: Session, corner: Corner, path: string, options: SdfOptions = {}): void {
  // The transaction withdraws later cells, so that the file goes over what came before it and no more.
  session.journal.transaction(() => {
    const { netlist } = session;
    const { annotations, cells } = readSdf(netlist, path, {
      ...session.files,
      base: corner.annotations,
      current: lazily(() => session.timingOf(session.constraints, corner)),
      ...options,
    });
    const changed = cells
      ?.map((_, instance) => instance)
      .filter((instance) => cells[instance] !== netlist.instanceCell[instance]);
    if (cells && changed?.length) {
      session.change("the cells inferred from SDF", () =>
        new NetlistEditor(netlist, (undo) => session.onUndo(undo)).replaceCells(
          changed,
          (instance) => netlist.cells[cells[instance]],
        ),
      );
    }
    session.changeCorner(corner, "the SDF delays", { annotations });
  });
}

function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
