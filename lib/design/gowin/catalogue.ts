import type { Direction } from "../library/library.ts";
import type { DelayTables } from "./device.ts";
import { type Family, loadPortLists } from "./device-data.ts";
import {
  type Parameters,
  type PortDeclaration,
  type Primitive,
  PrimitiveBuilder,
  type PrimitiveModel,
} from "./primitives/builder.ts";
import { CLOCKING } from "./primitives/clocking.ts";
import { DSP } from "./primitives/dsp.ts";
import { INPUT_OUTPUT } from "./primitives/input-output.ts";
import { LOGIC } from "./primitives/logic.ts";
import { MEMORIES } from "./primitives/memory.ts";

const PRIMITIVES: readonly Primitive[] = [...LOGIC, ...MEMORIES, ...INPUT_OUTPUT, ...CLOCKING, ...DSP];

export const UNMODELLED = "primitives with no timing data left untimed";

const numbered = (prefix: string, count: number): string =>
  Array.from({ length: count }, (_, bit) => prefix + bit).join(" ");

/** Primitives that the vendor's netlists use and the imported port lists lack. */
function furtherPorts(): Record<string, string> {
  const multiplexers = [2, 3, 4, 5].map((selects) => [
    `MUX${2 ** selects}`,
    `${numbered("<I", 2 ** selects)} ${numbered("<S", selects)} >O`,
  ]);
  return {
    ...Object.fromEntries(multiplexers),
    ...Object.fromEntries([8, 16, 32].map((inputs) => [`MUX2_MUX${inputs}`, "<I0 <I1 <S0 >O"])),
    GOWIN_GND: ">G",
    GOWIN_VCC: ">V",
    DLL: "<CLKIN <STOP <RESET <UPDNCNTL >LOCK >STEP[7:0]",
    CLKDIVG: "<CLKIN <RESETN <CALIB >CLKOUT",
    GW_JTAG:
      "<tck_pad_i <tms_pad_i <tdi_pad_i <tdo_er1_i <tdo_er2_i >tdo_pad_o >tck_o >tdi_o >test_logic_reset_o " +
      ">run_test_idle_er1_o >run_test_idle_er2_o >shift_dr_capture_dr_o >pause_dr_o >update_dr_o >enable_er1_o >enable_er2_o",
  };
}

function portLists(family: Family): Record<string, string> {
  const { common, families } = loadPortLists();
  return { ...furtherPorts(), ...common, ...families[family] };
}

const DIRECTIONS: Readonly<Record<string, Direction>> = { "<": "input", ">": "output", "=": "inout" };

function parsePorts(list: string): PortDeclaration[] {
  return [...list.matchAll(/([<>=])(\w+)(?:\[(\d+):(\d+)\])?/g)].flatMap(([, mark, name, left, right]) => {
    const direction = DIRECTIONS[mark];
    if (left === undefined) return [{ name, direction }];
    const [low, high] = [Number(left), Number(right)].sort((a, b) => a - b);
    return Array.from({ length: high - low + 1 }, (_, bit) => ({
      name: `${name}[${low + bit}]`,
      bus: name,
      direction,
    }));
  });
}

export function primitiveNames(family: Family): string[] {
  return Object.keys(portLists(family));
}

/** By primitive, its ports. A latch has both the vendor's gate pin G and Yosys's CLK. */
export function portLookup(family: Family): (type: string) => PortDeclaration[] | undefined {
  const lists = new Map(Object.entries(portLists(family)));
  return (type) => {
    const list = lists.get(type);
    return list === undefined ? undefined : parsePorts(groupOf(type) === "Latch" ? `${list} <G` : list);
  };
}

/** "LUT", "BSRAM" and so on; undefined for a primitive with no timing model. */
export function groupOf(type: string): string | undefined {
  return PRIMITIVES.find(({ names }) => names.test(type))?.group;
}

export function modelPrimitive(
  type: string,
  ports: readonly PortDeclaration[],
  parameters: Parameters,
  tables: DelayTables,
): PrimitiveModel {
  const builder = new PrimitiveBuilder(type, ports, parameters, tables);
  const primitive = PRIMITIVES.find(({ names }) => names.test(type));
  if (primitive) primitive.describe(builder);
  else builder.estimate(UNMODELLED);
  return builder.finish();
}
