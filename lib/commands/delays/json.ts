import { findDevice } from "../../design/gowin/device.ts";
import { loadJsonNetlist } from "../../flows/netlists/load-json.ts";
import { arg, defineCommand } from "../framework/index.ts";

export const readJsonCommand = defineCommand({
  name: "read_json",
  summary: "Reads and links a Yosys or nextpnr JSON netlist, with its placement if it has one.",
  details:
    "Cells come from the Liberty libraries that have been read, from the Gowin device data, or from the SDF file. " +
    "A design from nextpnr has propagated clocks, and uses its slow delays for setup and its fast ones for hold.",
  example: "read_json routed.json -sdf routed.sdf",
  options: {
    top: arg.text("The top module, if the file marks none"),
    sdf: arg.file("The delays, from nextpnr's --sdf"),
    device: arg.text("A Gowin part number, if the file names none"),
    dialect: arg.text("The dialect of the constraints that follow"),
  },
  positionals: { file: arg.file("From Yosys's write_json or nextpnr's --write; plain or gzipped").required() },
  run({ file, top, sdf, device, dialect }, { session, shell }) {
    loadJsonNetlist(session, file, {
      top,
      sdf,
      device: device === undefined ? undefined : findDevice(device),
      dialect: shell.registry.dialectFor(dialect),
    });
  },
});
