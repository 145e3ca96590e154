import { packagePath } from "../../lib/support/package-root.ts";
import { defined } from "./defined.ts";
import { testWorkspace, type WorkspaceOptions } from "./workspace.ts";

export const fixture = (name: string) => packagePath("test/support/tiny", name).replaceAll("\\", "/");

export const LOAD_TINY = `read_liberty {${fixture("tiny.lib")}}; read_lef {${fixture("tiny.lef")}}; read_def {${fixture("tiny.def")}}`;

/**
 * Three constrained endpoints. With 0.3 from the clock and 0.1 of setup time, at a period of 0.75:
 * core/sum[0] after NAND INV INV: 0.75 - 0.8 = -0.05; core/sum[1] after one more INV: -0.15; io/z after BUF: 0.2.
 */
export function tinyDesign(options: WorkspaceOptions = { isNotebook: true }) {
  const bench = testWorkspace(options);
  bench.cell("load", LOAD_TINY);
  bench.cell("clock", "create_clock -period 0.75 clk");
  /** The last view that the code shows. */
  const shown = (code: string) => {
    bench.tcl(code);
    return defined(bench.seen.views.at(-1));
  };
  return { ...bench, shown };
}
