import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { InputFile } from "../../formats/input/input-file.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { parseSpef } from "../../formats/spef/reader.ts";
import { parseSpefThreaded } from "../../formats/spef/threaded.ts";
import { EARLY, LATE, SIDES, type Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Corner } from "../corner.ts";
import { type Netlist, TOP } from "../netlist/netlist.ts";
import { countMissedWires } from "./coverage.ts";
import { RcParasitics } from "./rc-parasitics.ts";
import { SpefBinder } from "./spef-binder.ts";

/** Room that is never written costs nothing, so the guess at a file's nodes is generous. */
const BYTES_PER_NODE = 40;
/** Below this, starting a thread costs more than it saves. */
const THREADED_BYTES = 8 * 2 ** 20;

export interface SpefOptions {
  /** The instance of the module that the file describes; by default the top. */
  readonly scope?: number;
  /** By default both. */
  readonly sides?: readonly Side[];
  readonly couplingFactor?: number;
  /** Whatever the header says, the capacitances include those of the pins. */
  readonly includesPins?: boolean;
  /** Whether to parse in a second thread; by default, large files are. The result is the same. */
  readonly isThreaded?: boolean;
  /** Nets that the file does not mention keep these. */
  readonly base?: Corner["parasitics"];
}

/** Of a triplet, the early side takes the first figure and the late side the last. */
export function readSpef(
  path: string,
  netlist: Netlist,
  files: FileContext = {},
  options: SpefOptions = {},
): Corner["parasitics"] {
  const {
    scope = TOP,
    sides = SIDES,
    couplingFactor = 1,
    includesPins = false,
    base = [undefined, undefined],
  } = options;
  const read = (side: Side, isQuiet: boolean): { parasitics: RcParasitics; hasTriplets: boolean } =>
    InputFile.with(path, files, (file) => {
      const old = base[side] instanceof RcParasitics ? base[side] : undefined;
      const parasitics = new RcParasitics(netlist, describe(path, old), Math.ceil(file.size / BYTES_PER_NODE), old);
      const binder = new SpefBinder(netlist, parasitics, { path, scope, includesPins });
      const settings = { triplet: side === EARLY ? 0 : 2, couplingFactor } as const;
      const isThreaded = options.isThreaded ?? (file.size > THREADED_BYTES && availableParallelism() > 1);
      const hasTriplets =
        (isThreaded ? parseSpefThreaded(path, binder, settings, files.monitor) : undefined) ??
        parseSpef(file, binder, settings);
      if (binder.matchedCount === 0) throw nothingMatches(path, binder.netCount);
      binder.finish();
      if (!isQuiet) binder.warnings.flush(files.monitor);
      const missed = isQuiet ? 0 : countMissedWires(netlist, parasitics);
      if (missed > 0) {
        files.monitor?.note({
          message: `After ${basename(path)}, ${missed === 1 ? "1 net has" : `${missed} nets have`} no parasitics.`,
          fix: "report_parasitic_annotation -report_unannotated lists them.",
        });
      }
      if (!isQuiet && binder.pinCapacitance !== "none" && !includesPins) {
        files.monitor?.note({
          message: `The header of ${basename(path)} says that it includes the pins' capacitance, so that is counted only once.`,
        });
      }
      return { parasitics, hasTriplets };
    });

  const late = sides.includes(LATE) ? read(LATE, false) : undefined;
  if (!sides.includes(EARLY)) return [base[EARLY], late?.parasitics];
  const isAlike = late && !late.hasTriplets && base[EARLY] === base[LATE];
  return [isAlike ? late.parasitics : read(EARLY, late !== undefined).parasitics, late?.parasitics ?? base[LATE]];
}

function describe(path: string, old: RcParasitics | undefined): string {
  const own = `SPEF ${basename(path)}`;
  const parts = old?.description.split(", ") ?? [];
  return [...parts.filter((part) => part !== own), own].join(", ");
}

function nothingMatches(path: string, netCount: number): InputError {
  const location = { file: path, line: 1 };
  if (netCount === 0) return new InputError("The file has no nets.", { location, fix: "It may be cut short." });
  return new InputError(`None of the file's ${netCount} nets is in the design.`, {
    location,
    fix: "Check that it was extracted from this netlist. For a block's file, name the block's instance with -path.",
  });
}
