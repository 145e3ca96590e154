import { describeDevice } from "../../analysis/gowin/device-coverage.ts";
import { findDevice } from "../../design/gowin/device.ts";
import { loadPartList } from "../../design/gowin/device-data.ts";
import { gowinState } from "../../flows/gowin/state.ts";
import { deviceView, partListView } from "../../views/gowin/device.ts";
import { arg, defineCommand } from "../framework/index.ts";

export const reportDevice = defineCommand({
  name: "report_device",
  summary:
    "Describes a Gowin part, and says for each primitive whether its delays are device data, an estimate or missing.",
  details: "With no part and no project, or with -list, it lists the devices and packages that the data covers.",
  example: "report_device GW1NR-LV9QN88PC6/I5",
  options: { list: arg.flag("Lists the devices") },
  positionals: { part: arg.text("A part number or a device name; by default the project's") },
  exclusive: [["list", "part"]],
  run({ list, part }, call) {
    const { session } = call;
    const device = part === undefined ? gowinState(session).device : findDevice(part);
    if (list || !device) call.show(partListView(loadPartList()));
    else
      call.show(
        deviceView(describeDevice(device, part === undefined && session.isLinked ? session.netlist : undefined)),
      );
  },
});
