import type { Device } from "../../design/gowin/device.ts";
import { findDevice } from "../../design/gowin/device.ts";
import { backAnnotate, checkInSession, readPhysicalFile } from "../../flows/gowin/physical.ts";
import { changeState, gowinState, requireDevice } from "../../flows/gowin/state.ts";
import { formatStatement } from "../../formats/gowin/cst.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { placementSlot } from "../../session/placement.ts";
import { InputError } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { constraintTablesView, legalityView } from "../../views/gowin/physical.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { deviceOption } from "./shared.ts";

/** Findings past this many are only counted when a file is read; check_cst lists them all. */
const MOST_WARNINGS = 8;

/** An illegal constraint is kept, so that it can be looked at and written back; only a syntax error refuses the file. */
export function loadPhysicalConstraints(
  path: string,
  call: Call,
  options: { readonly isAdded: boolean; readonly device?: Device },
): number {
  const { session } = call;
  const file = readPhysicalFile(path, session.files);
  const state = gowinState(session);
  const device = options.device ?? state.device ?? file.device;
  const kept = options.isAdded ? state.physicalConstraints.filter(({ location }) => location?.file !== path) : [];
  const physicalConstraints = [...kept, ...file.statements];
  const found = checkInSession(session, physicalConstraints, device).findings.filter(
    ({ location }) => location?.file === path,
  );
  const findings = [
    ...found.filter(({ severity }) => severity === "error"),
    ...file.warnings,
    ...found.filter(({ severity }) => severity !== "error"),
  ];
  changeState(session, "the physical constraints", { physicalConstraints, device });
  for (const finding of findings.slice(0, MOST_WARNINGS)) session.monitor.warn(finding);
  if (findings.length > MOST_WARNINGS) {
    session.monitor.warn({
      message: `${plural(findings.length - MOST_WARNINGS, "more finding")}.`,
      location: { file: path },
      fix: "check_cst lists them.",
    });
  }
  return file.statements.length;
}

const readCst = defineCommand({
  name: "read_cst",
  summary: "Reads Gowin physical constraints, and checks them against the device and the design.",
  details:
    "It needs neither: the device may come from the file's header, and checks that lack their data are named as not run. Timing does not change.",
  example: "read_cst -device GW1NR-LV9QN88PC6/I5 board.cst",
  options: { ...deviceOption, add: arg.flag("Keeps the constraints of other files") },
  positionals: { file: arg.file("The .cst file").required() },
  run(args, call) {
    const { session } = call;
    const device = args.device === undefined ? undefined : findDevice(args.device);
    const own = gowinState(session).device;
    if (device && own && session.isLinked && device.part !== own.part) {
      throw new InputError(`read_cst: the design is on ${own.part}, not ${device.part}.`, {
        fix: "Leave -device out.",
      });
    }
    const count = loadPhysicalConstraints(args.file, call, { isAdded: args.add, device });
    const { notRun } = checkInSession(session, gowinState(session).physicalConstraints);
    call.print([`Read ${plural(count, "physical constraint")}.`, notRun].filter(Boolean).join(" "));
  },
});

const checkCst = defineCommand({
  name: "check_cst",
  summary: "Lists what is illegal or doubtful in the physical constraints, and returns 1 if there is no error.",
  example: "check_cst",
  run(_, call) {
    const { physicalConstraints } = gowinState(call.session);
    const legality = checkInSession(call.session, physicalConstraints);
    call.show(legalityView(legality, physicalConstraints.length));
    return legality.findings.every(({ severity }) => severity !== "error");
  },
});

const reportCst = defineCommand({
  name: "report_cst",
  summary:
    "Shows the physical constraints as tables: ports with their pins, banks and attributes, and then each other kind.",
  example: "report_cst",
  run(_, call) {
    const { physicalConstraints, device } = gowinState(call.session);
    call.show(constraintTablesView(physicalConstraints, device));
  },
});

const writeCst = defineCommand({
  name: "write_cst",
  summary: "Writes the physical constraints, with the placement of ports and cells if asked.",
  details: "Back-annotation pins objects where the placer put them, so that the next run keeps them there.",
  example: "write_cst -back_annotate -objects [get_regs cpu/*] pinned.cst",
  isPrivileged: true,
  options: {
    back_annotate: arg.flag("Adds an IO_LOC or INS_LOC for each placed port and cell"),
    objects: arg.objects(["port", "cell"], "Back-annotates only these"),
  },
  positionals: { file: arg.file("Where").required() },
  needs: { objects: ["back_annotate"] },
  run(args, call) {
    const { session } = call;
    let { physicalConstraints: statements, device } = gowinState(session);
    if (args.back_annotate) {
      const placement = session.get(placementSlot);
      if (!placement) throw new InputError("write_cst: the design has no placement to write.");
      const chosen = args.objects && { ports: args.objects.ports, instances: args.objects.instances };
      const result = backAnnotate(
        { netlist: call.netlist, placement, device: requireDevice(session) },
        statements,
        chosen,
      );
      if (result.unplaced > 0) call.warn(`${plural(result.unplaced, "object")} left out, with no known site`);
      statements = result.statements;
    }
    const header = [
      "//File Title: Physical Constraints file",
      ...(device ? [`//Part Number: ${device.part}`] : []),
      "",
    ];
    writeOutput(args.file, `${[...header, ...statements.map(formatStatement)].join("\n")}\n`, session.files);
  },
});

export const physicalCommands: readonly Command[] = [readCst, checkCst, reportCst, writeCst];
