import type { SdfOptions } from "../../design/delays/read-sdf.ts";
import { writeSdf } from "../../design/delays/write-sdf.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { applySdf } from "../../flows/netlists/apply-sdf.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { MAXIMUM, MINIMUM, TYPICAL } from "../../formats/sdf/entries.ts";
import { InputError } from "../../support/errors.ts";
import { packageVersion } from "../../support/package-root.ts";
import { arg, defineCommand, sceneOptions, selectScene, selectScenes } from "../framework/index.ts";

const FIELDS = { sdf_min: MINIMUM, sdf_typ: TYPICAL, sdf_max: MAXIMUM } as const;
const FIELD_NAMES = ["sdf_min", "sdf_typ", "sdf_max"] as const;

export const readSdfCommand = defineCommand({
  name: "read_sdf",
  summary: "Reads delays and timing checks from an SDF file; they replace calculated ones.",
  details:
    "No Liberty library is needed: a cell that no library describes gets its pin directions, arcs and checks " +
    "from the file. Early analysis takes the first field of min:typ:max and late analysis the last. " +
    "An empty field leaves the delay as it was.",
  example: "read_sdf -analysis_type bc_wc top.sdf",
  options: {
    path: arg.text("The instance that the file describes, if not the top"),
    ...sceneOptions,
    analysis_type: arg.choice(["single", "bc_wc", "on_chip_variation"], "Sets the analysis type too"),
    type: arg.choice(FIELD_NAMES, "The field for both early and late analysis"),
    min_type: arg.choice(FIELD_NAMES, "The field for early analysis"),
    max_type: arg.choice(FIELD_NAMES, "The field for late analysis"),
    cond_use: arg.choice(["min", "max", "min_max"], "Which conditional delay stands for an arc with no condition"),
    incremental_only: arg.flag("Reads INCREMENT entries only"),
    unescaped_dividers: arg.flag("A divider may be part of a name; this reading is always tried"),
  },
  positionals: { file: arg.file("The SDF file").required() },
  exclusive: [
    ["type", "min_type"],
    ["type", "max_type"],
  ],
  run(args, call) {
    const { session, netlist } = call;
    const root = args.path === undefined ? undefined : netlist.findInstance(args.path);
    if (root === NONE) throw new InputError(`There is no instance ${args.path}.`);
    const late = FIELDS[args.type ?? args.max_type ?? "sdf_max"];
    const early = args.analysis_type === "single" ? late : FIELDS[args.type ?? args.min_type ?? "sdf_min"];
    const merge = args.cond_use === "min_max" ? undefined : args.cond_use;
    session.journal.transaction(() => {
      const options: SdfOptions = {
        root,
        fields: [early, late],
        merge: merge && [merge, merge],
        isIncrementalOnly: args.incremental_only,
        reshapesModels: !args.incremental_only,
      };
      applySdf(session, args.file, options, () => selectScenes(args, call));
      const { analysis_type: value } = args;
      const { origin } = call;
      if (value)
        session.journal.change({
          apply: () => session.constraints.ruleSettings.set("analysisType", { value, origin }),
        });
    });
  },
});

export const writeSdfCommand = defineCommand({
  name: "write_sdf",
  summary: "Writes the delays and timing checks of one corner as SDF 3.0.",
  example: "write_sdf -digits 4 top.sdf",
  isPrivileged: true,
  options: {
    ...sceneOptions,
    divider: arg.choice(["/", "."], "The hierarchy divider").default("/"),
    digits: arg.integer("Decimals", { min: 0, max: 9 }).default(3).alias("significant_digits"),
    include_typ: arg.flag("Fills the typical field with the mean of the other two"),
    gzip: arg.flag("Compresses the file"),
    no_timestamp: arg.flag("Leaves out the date"),
    no_version: arg.flag("Leaves out the version"),
  },
  positionals: { file: arg.file("The file to write").required() },
  run(args, call) {
    const { session, netlist } = call;
    const timing = session.timing(selectScene(args, call));
    const style = {
      divider: args.divider,
      digits: args.digits,
      includesTypical: args.include_typ,
      date: args.no_timestamp ? undefined : new Date().toISOString(),
      version: args.no_version ? undefined : packageVersion(),
    };
    writeOutput(args.file, (write) => writeSdf(netlist, timing, style, write), {
      ...session.files,
      gzip: args.gzip || undefined,
    });
  },
});
