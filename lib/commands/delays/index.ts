import { FPGA_DIALECT } from "../../flows/netlists/load-json.ts";
import type { CommandGroup } from "../framework/index.ts";
import { reportAnnotatedCheck, reportAnnotatedDelay } from "./annotated.ts";
import { readJsonCommand } from "./json.ts";
import { readSdfCommand, writeSdfCommand } from "./sdf.ts";

export const group: CommandGroup = {
  title: "Delay files and routed netlists",
  commands: [readJsonCommand, readSdfCommand, writeSdfCommand, reportAnnotatedDelay, reportAnnotatedCheck],
  dialects: [FPGA_DIALECT],
};
