import { Annotations } from "../../design/annotations.ts";
import { DeviceCells } from "../../design/gowin/cells.ts";
import type { Device } from "../../design/gowin/device.ts";
import type { Cell, Port } from "../../design/library/library.ts";
import { byPortName, NO_CAPACITANCE } from "../../design/library/ports.ts";
import type { CellResolver } from "../../design/netlist/cell-choice.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { nextpnrPlacement } from "../../design/nextpnr-placement.ts";
import { readText } from "../../formats/input/read.ts";
import {
  isInterfaceOnly,
  type JsonDesign,
  type JsonDirection,
  parseYosysJson,
  textOf,
  topCandidates,
} from "../../formats/yosys/json.ts";
import { jsonModules } from "../../formats/yosys/modules.ts";
import { instanceAliasesSlot } from "../../session/aliases.ts";
import type { Dialect } from "../../session/dialect.ts";
import { linkDesign, modulesOf } from "../../session/modules.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { ALIASES } from "../build/naming.ts";
import { adoptDevice, reviewPrimitives } from "../gowin/netlist.ts";
import { updateState } from "../gowin/state.ts";
import { deviceOf } from "../targets/gowin.ts";
import { applySdf } from "./apply-sdf.ts";
import { restoreFixedWires } from "./ice40-links.ts";

/** Standard SDC on a routed FPGA: its clock network is real, and its delays are a slow and a fast corner. */
export const FPGA_DIALECT: Dialect = {
  name: "fpga",
  title: "SDC on an FPGA",
  wildcardsCrossHierarchy: true,
  rules: { analysisType: "bc_wc", propagateAllClocks: true },
};

export interface JsonOptions {
  readonly top?: string;
  readonly sdf?: string;
  /** By default the one that nextpnr recorded. */
  readonly device?: Device;
  readonly dialect?: Dialect;
}

/** Links a Yosys or nextpnr netlist, with its placement and what delays there are. If it fails, nothing has changed. */
export function loadJsonNetlist(session: Session, path: string, options: JsonOptions = {}): Netlist {
  const { monitor } = session;
  const design = parseYosysJson(readText(path, session.files), path);
  const candidates = topCandidates(design);
  const top = options.top ?? (candidates.length === 1 ? candidates[0] : undefined);
  const settings = top !== undefined && Object.hasOwn(design.modules, top) ? design.modules[top].settings : undefined;
  refuseUnmapped(design, path);
  if (top !== undefined && textOf(settings, "arch.name") === "ice40") restoreFixedWires(design.modules[top]);
  const part = textOf(settings, "packer.partno");
  const revision = /\d([A-Z]?)$/.exec(textOf(settings, "packer.chipdb") ?? "")?.[1];
  const device = options.device ?? (part?.startsWith("GW") ? deviceOf(part, revision) : undefined);
  const deviceCells = device && new DeviceCells(device);
  const undescribed = undescribedCells(design);

  return session.journal.transaction(() => {
    const netlist = linkDesign(session, {
      top,
      modules: jsonModules(design, modulesOf(session).names, path),
      // An FPGA's DFF is not the DFF of a library that was read for an earlier design.
      libraries: device || (settings && options.sdf !== undefined) ? [] : undefined,
      resolver: (request) => deviceCells?.resolve(request) ?? undescribed(request),
    });
    const chip = { architecture: textOf(settings, "arch.name"), type: textOf(settings, "arch.type"), gowin: device };
    const placement = nextpnrPlacement(netlist, chip);
    session.set(placementSlot, placement);
    session.set(instanceAliasesSlot, aliasesOf(netlist));
    if (deviceCells && options.sdf === undefined) adoptDevice(session, deviceCells, placement);
    if (options.sdf !== undefined) {
      // nextpnr has no delays for pads, PLLs or DSP blocks; the device data has.
      const base = deviceCells && new Annotations(`${deviceCells.device.name} device data`);
      if (base) deviceCells.annotate(netlist, base);
      applySdf(session, options.sdf, { base, reshapesModels: true });
    }
    if (device) updateState(session, { device, netlistFile: path });
    if (deviceCells) reviewPrimitives(netlist, monitor);
    const dialect = options.dialect ?? (settings || device ? FPGA_DIALECT : undefined);
    if (dialect) session.setDialect(dialect);

    const unknown = [
      ...new Set(
        netlist.cells.filter(({ kind, ports }) => kind === "black_box" && ports.length > 1).map((cell) => cell.name),
      ),
    ];
    if (options.sdf === undefined && unknown.length > 0) {
      monitor.warn({
        message: `Timing is incomplete: nothing gives delays for ${unknown.slice(0, 10).join(", ")}${unknown.length > 10 ? " and more" : ""}.`,
        location: { file: path },
        fix: settings
          ? "Have nextpnr write --sdf, and give it with -sdf or read_sdf."
          : "Read their Liberty library first, or an SDF file next.",
      });
    }
    return netlist;
  });
}

function refuseUnmapped({ modules }: JsonDesign, file: string): void {
  const types = Object.values(modules).flatMap((module) =>
    isInterfaceOnly(module) ? [] : Object.values(module.cells).map(({ type }) => type),
  );
  const generic = types.find((type) =>
    /^\$(add|sub|mul|mux|pmux|eq|and|or|not|xor|[as]?dffe?|mem\w*|alu|logic_\w+)$/.test(type),
  );
  if (generic === undefined) return;
  throw new InputError(`This netlist still has Yosys's own cells, such as ${generic}: it has not been mapped.`, {
    location: { file },
    fix: "Finish the synthesis before write_json, or use synthesize.",
  });
}

/** Black boxes whose pins have the directions that the file gives. */
function undescribedCells({ modules }: JsonDesign): CellResolver {
  const types = new Map<string, Map<string, { direction: JsonDirection; width: number }>>();
  for (const { type, connections, port_directions: directions = {} } of Object.values(modules).flatMap(({ cells }) =>
    Object.values(cells),
  )) {
    const ports = types.get(type) ?? new Map();
    types.set(type, ports);
    for (const [name, { length }] of Object.entries(connections)) {
      const direction = Object.hasOwn(directions, name) ? directions[name] : "inout";
      const known = ports.get(name) ?? { direction, width: 0 };
      // A pad's pin is an input of one instance and an output of the next.
      ports.set(name, {
        direction: known.direction === direction ? direction : "inout",
        width: Math.max(length, known.width),
      });
    }
  }
  const cells = new Map<string, Cell>();
  for (const [type, declared] of types) {
    const ports = [...declared].flatMap(([name, { direction, width }]): Port[] => {
      const common = { direction, capacitance: NO_CAPACITANCE };
      return width === 1
        ? [{ name, ...common }]
        : Array.from({ length: width }, (_, bit) => ({ name: `${name}[${bit}]`, bus: name, ...common }));
    });
    cells.set(type, {
      name: type,
      kind: "black_box",
      ports: ports.sort(byPortName),
      arcs: [],
      checks: [],
      storage: [],
      area: 0,
    });
  }
  return ({ type }) => cells.get(type);
}

function aliasesOf(netlist: Netlist): Map<string, number> {
  const aliases = new Map<string, number>();
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    for (const alias of netlist.attributesOf(instance).get(ALIASES)?.split(" ") ?? []) aliases.set(alias, instance);
  }
  return aliases;
}
