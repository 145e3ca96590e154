import { LIVE_OUTPUT_MARK } from "../../../lib/views/explorer/protocol.ts";
import type { NotebookPanel } from "./jupyterlab.ts";

/**
 * A reloaded page gets its sliders back from the kernel, but has forgotten which outputs they redraw:
 * the handle would move, and the chart under it would go on showing the old value.
 */
export function redrawLiveOutputs({ model, sessionContext }: NotebookPanel): void {
  sessionContext.iopubMessage.connect((_, { header, content: { data, metadata } }) => {
    const id = header.msg_type === "update_display_data" ? metadata?.[LIVE_OUTPUT_MARK] : undefined;
    if (id === undefined) return;
    for (const { outputs } of model?.cells ?? []) {
      for (let index = 0; outputs && index < outputs.length; index++) {
        const output = outputs.get(index);
        // Where JupyterLab does remember the output, it has redrawn it already.
        if (output.metadata[LIVE_OUTPUT_MARK] === id && JSON.stringify(output.data) !== JSON.stringify(data))
          outputs.set(index, { output_type: "display_data", data, metadata });
      }
    }
  });
}
