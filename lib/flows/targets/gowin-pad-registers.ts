import { escapeSdfName } from "../../formats/sdf/entries.ts";
import { type JsonModule, lastBitOf, textOf } from "../../formats/yosys/json.ts";

/** By the attribute that holds the register's type: its pin at the buffer and at the logic, and nextpnr's for the latter. */
const SIDES = [
  { attribute: "IREG_TYPE", bufferPin: "O", padPin: "D", logicPin: "Q", packedPin: "Q4" },
  { attribute: "OREG_TYPE", bufferPin: "I", padPin: "Q", logicPin: "D", packedPin: "D0" },
] as const;

/**
 * nextpnr turns a register that it moves into a pad into a cell with no delays, and cuts it from its buffer.
 * This makes it the register that it was, at its new site, so that the device data times it. Returns the SDF to match.
 */
export function restorePadRegisters({ cells, netnames }: JsonModule, sdf: string, before: JsonModule): string {
  let lastBit = lastBitOf({ netnames });
  let mended = sdf;
  for (const [packedName, cell] of Object.entries(cells)) {
    const side = SIDES.find(({ attribute }) => textOf(cell.attributes, attribute) !== undefined);
    const bufferName = packedName.replace(/_iobff\$.*/, "");
    // A pad whose enable is registered too holds two registers in one cell.
    if (!side || textOf(cell.attributes, "TREG_TYPE") !== undefined || !Object.hasOwn(before.cells, bufferName))
      continue;
    const { bufferPin, padPin, logicPin, packedPin } = side;
    const [joint] = before.cells[bufferName].connections[bufferPin] ?? [];
    const [name, register] =
      Object.entries(before.cells).find(
        ([, { type, connections }]) => type.startsWith("DFF") && connections[padPin]?.[0] === joint,
      ) ?? [];
    if (name === undefined || !register || Object.hasOwn(cells, name)) continue;

    const { [packedPin]: logic, ...others } = cell.connections;
    cells[bufferName].connections[bufferPin] = [++lastBit];
    netnames[`${bufferName}_${padPin.toLowerCase()}`] = { bits: [lastBit] };
    delete cells[packedName];
    cells[name] = {
      ...register,
      attributes: cell.attributes,
      connections: { ...others, [logicPin]: logic, [padPin]: [lastBit] },
    };
    const [old, now] = [packedName, name].map((each) => escapeSdfName(each));
    mended = mended
      .replace(`"${cell.type}")\n    (INSTANCE ${old})`, () => `"${register.type}")\n    (INSTANCE ${now})`)
      .replaceAll(` ${old}/${packedPin} `, () => ` ${now}/${logicPin} `)
      .replaceAll(` ${old}/`, () => ` ${now}/`);
  }
  return mended;
}
