import type { Corner } from "../../design/corner.ts";
import { readSdf, type SdfOptions } from "../../design/delays/read-sdf.ts";
import { NetlistEditor } from "../../design/netlist/editor.ts";
import { derivedCache } from "../../session/derived.ts";
import type { Scene, Session } from "../../session/session.ts";

/**
 * Reads an SDF file over the delays of some scenes, as part of the running cell; they are chosen again whenever an
 * earlier cell runs. With no choice it is the file of a design that was just linked, and all scenes share one reading.
 */
export function applySdf(session: Session, path: string, options: SdfOptions, choose?: () => readonly Scene[]): void {
  const cached = derivedCache<ReturnType<typeof readSdf>>(session);
  const read = (corner: Corner, reshapesModels: boolean | undefined): void => {
    const { netlist } = session;
    const base = options.base ?? corner.annotations;
    const { annotations, cells } = cached([base, corner.name, reshapesModels], () =>
      readSdf(netlist, path, {
        ...session.files,
        current: lazily(() => session.timingOf(session.constraints, corner)),
        ...options,
        base,
        reshapesModels,
      }),
    );
    if (cells) {
      const changed = cells
        .map((_, instance) => instance)
        .filter((instance) => cells[instance] !== netlist.instanceCell[instance]);
      const editor = new NetlistEditor(netlist, (undo) => session.onUndo(undo));
      editor.replaceCells(changed, (instance) => netlist.cells[cells[instance]]);
    }
    session.assign(corner, { annotations });
  };
  session.change("the SDF delays", () => {
    const [first, ...others] = (choose?.() ?? session.scenes).map(({ corner }) => corner);
    // Other corners' figures are numbered by the arcs that the cells have now.
    read(first, options.reshapesModels && (!choose || session.scenes.length === 1));
    for (const corner of others) {
      if (choose) read(corner, false);
      else session.assign(corner, { annotations: first.annotations });
    }
  });
}

function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
