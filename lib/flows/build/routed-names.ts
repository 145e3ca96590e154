import { escapeSdfName, unescapeSdfName } from "../../formats/sdf/entries.ts";
import { isSet, type JsonModule } from "../../formats/yosys/json.ts";
import { ALIASES, type NamedNetlist, outputsOf, passThroughName } from "./naming.ts";

/** A dollar sign is awkward in Tcl. `_c` is what Lattice's tools call the net behind a pad. */
function plainName(name: string): string {
  return name
    .replace(/\$(TRELLIS|SB)_IO_(IN|OUT)/g, "_c")
    .replace(/\$(tr|sb)_io$/, "_pad")
    .replace(/^\$|\$$/g, "")
    .replace(/_?\$_?/g, "_");
}

/** Gives packed cells the names of their registers, and brings back the aliases and places that nextpnr drops. */
export function restoreNames(
  routed: JsonModule,
  { module: before, netAliases }: NamedNetlist,
): { module: JsonModule; cellNames: Map<string, string> } {
  const netsOf = ({ netnames }: JsonModule): Map<unknown, string> =>
    new Map(Object.entries(netnames).flatMap(([name, { bits }]) => (bits.length === 1 ? [[bits[0], name]] : [])));
  const [oldNets, newNets] = [netsOf(before), netsOf(routed)];
  const driverOf = new Map(
    Object.entries(before.cells).flatMap(([name, cell]) => outputsOf(cell).map((bit) => [oldNets.get(bit), name])),
  );
  const module: JsonModule = { ...routed, attributes: { ...before.attributes, top: 1 }, cells: {}, netnames: {} };
  const cellNames = new Map<string, string>();
  const free = (wanted: string, own: string, ...lists: object[]): string => {
    let name = wanted;
    while (name !== own && lists.some((list) => Object.hasOwn(list, name))) name += "_";
    return name;
  };

  for (const [name, cell] of Object.entries(routed.cells)) {
    let original = name.replace(/_(DFF)?LC$|_(RAM|DSP|PLL|OSC)$/, "");
    if (cell.type === "ICESTORM_LC" && isSet(cell.parameters, "DFF_ENABLE")) {
      // An iCE40 cell holds a LUT and a register, and is named after the LUT.
      const net = newNets.get(cell.connections.O?.[0]) ?? "";
      original = driverOf.get(net) ?? driverOf.get(net.replace(/\$SB_IO_OUT$/, "")) ?? original;
    }
    const source = Object.hasOwn(before.cells, name)
      ? name
      : Object.hasOwn(before.cells, original)
        ? original
        : undefined;
    const [register, isPassing] = name.split("_passthrough_lut");
    const passing = isPassing ? passThroughName(register) : name;
    const final = free(source ?? plainName(passing), name, routed.cells, module.cells);
    const { src, [ALIASES]: aliases } = before.cells[source ?? name.split("$")[0]]?.attributes ?? {};
    const { BEL_STRENGTH: _, module_not_derived: __, [ALIASES]: ___, ...attributes } = cell.attributes ?? {};
    const connections = Object.entries(cell.connections).filter(([, bits]) => bits.length > 0);
    module.cells[final] = {
      type: cell.type,
      parameters: cell.parameters,
      attributes: { ...attributes, ...(src && { src }), ...(source && aliases && { [ALIASES]: aliases }) },
      port_directions: Object.fromEntries(connections.map(([port]) => [port, cell.port_directions?.[port] ?? "input"])),
      connections: Object.fromEntries(connections),
    };
    if (final !== name) cellNames.set(name, final);
  }
  for (const [name, { attributes, hide_name: _, ...wire }] of Object.entries(routed.netnames)) {
    module.netnames[free(plainName(name), name, routed.netnames, module.netnames)] = {
      ...wire,
      attributes: { ROUTING: attributes?.ROUTING ?? "" },
    };
    // A clock buffer may take over the whole of a net.
    const original = name.replace(/^\$glbnet\$|_?\$glb_(clk|ce|sr)$/, "");
    const names = original === name || Object.hasOwn(routed.netnames, original) ? [name] : [original];
    const isOwn = (each: string): boolean => Object.hasOwn(netAliases, each);
    for (const alias of names.flatMap((each) => [
      ...(each === name ? [] : [plainName(each)]),
      ...(isOwn(each) ? netAliases[each] : []),
    ])) {
      if (!Object.hasOwn(routed.netnames, alias)) module.netnames[alias] = wire;
    }
  }
  return { module, cellNames };
}

export function renameInSdf(sdf: string, cellNames: ReadonlyMap<string, string>): string {
  const rename = (name: string): string => escapeSdfName(cellNames.get(unescapeSdfName(name)) ?? unescapeSdfName(name));
  const renamePin = (pin: string): string => pin.replace(/^.*(?=\/)/, rename);
  return sdf
    .replace(/\(INSTANCE (\S+)\)/g, (_, name) => `(INSTANCE ${rename(name)})`)
    .replace(
      /\(INTERCONNECT (\S+) (\S+)/g,
      (_, driver, load) => `(INTERCONNECT ${renamePin(driver)} ${renamePin(load)}`,
    );
}
