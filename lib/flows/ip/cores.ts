import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { dualClockFifo, singleClockFifo } from "./fifos.ts";
import type { Generator } from "./generator.ts";
import { dualPortRam, readOnlyMemory, semiDualPortRam, singlePortRam } from "./memories.ts";

/** One configured core of a project. */
export interface IpCore {
  readonly kind: string;
  readonly module: string;
  readonly language: "Verilog" | "VHDL";
  /** Where its files go, and their stem. */
  readonly folder: string;
  readonly fileName: string;
  /** Without the prefix `CONFIG.`. */
  readonly properties: Map<string, string>;
}

/** By the vendor's id. Those with no generator are hard blocks or controllers that we have no RTL for. */
const KINDS: Readonly<Record<string, Generator | undefined>> = {
  rom: readOnlyMemory,
  sp: singlePortRam,
  revised_sp: singlePortRam,
  sdp: semiDualPortRam,
  sdp36ke: semiDualPortRam,
  dp: dualPortRam,
  revised_dp: dualPortRam,
  fifo: dualClockFifo,
  fifo_hs: dualClockFifo,
  fifo_sc: singleClockFifo,
  fifo_sc_hs: singleClockFifo,
  clock_plladv: undefined,
  mipi_dphy_rx: undefined,
  mipi_dphy: undefined,
  mipi_cphy: undefined,
  mipi_rx_advance: undefined,
  mipi_tx_advance: undefined,
  ddr3: undefined,
};

const FORMAT_VERSION = "edgewise-1";

export function newCore(core: Omit<IpCore, "properties">): IpCore {
  const kind = core.kind.toLowerCase();
  if (!Object.hasOwn(KINDS, kind)) {
    const names = Object.keys(KINDS);
    throw new InputError(`There is no IP named ${core.kind}.`, {
      fix: didYouMean(kind, names) ?? `Known: ${names.join(", ")}.`,
    });
  }
  if (!/^[A-Za-z_]\w*$/.test(core.module)) {
    throw new InputError(`"${core.module}" cannot be the name of a module.`, {
      fix: "Use letters, digits and _, and start with a letter.",
    });
  }
  if (!/^\w[\w.]*$/.test(core.fileName)) throw new InputError(`"${core.fileName}" cannot be the name of a new file.`);
  return { ...core, kind, properties: new Map(Object.entries(KINDS[kind]?.defaults ?? {})) };
}

/** False if the property is only stored. */
export function setCoreProperty({ kind, properties }: IpCore, given: string, value: string): boolean {
  const known = Object.keys(KINDS[kind]?.defaults ?? {}).find((name) => name.toLowerCase() === given.toLowerCase());
  properties.set(known ?? given, value);
  return known !== undefined;
}

/** The core's RTL. `read` gives the text of a file that a property names. */
export function generateCore(core: IpCore, read: (path: string) => string): string {
  const generator = KINDS[core.kind];
  if (!generator) {
    throw new InputError(`${core.module} cannot be generated: only the vendor's tool has the ${core.kind} core.`, {
      fix: "Its configuration is kept. Generate it there and add the files, or instantiate the primitive.",
    });
  }
  const refuse = (name: string, wanted: string): InputError =>
    new InputError(`CONFIG.${name} of ${core.module} is "${core.properties.get(name)}", and must be ${wanted}.`);
  const text = (name: string): string => core.properties.get(name) ?? "";
  return generator.write(core.module, {
    text,
    read,
    refuse,
    integer(name, least, most) {
      const value = /^\d+$/.test(text(name)) ? Number(text(name)) : Number.NaN;
      if (value >= least && value <= most) return value;
      throw refuse(name, `a whole number from ${least} to ${most}`);
    },
    choice(name, choices) {
      const index = choices.findIndex((choice) => text(name).toLowerCase().startsWith(choice.toLowerCase()));
      if (index < 0) throw refuse(name, choices.join(" or "));
      return choices[index];
    },
  });
}

/** An example of the module's instantiation. */
export function coreTemplate(module: string, rtl: string): string {
  const ports = [...rtl.slice(0, rtl.indexOf(");")).matchAll(/^\s*(?:input|output)\b.*?(\w+),?$/gm)].map(
    ([, name]) => `    .${name}(${name})`,
  );
  return `${module} your_instance (\n${ports.join(",\n")}\n);\n`;
}

export function formatCore({ kind, module, language, fileName, properties }: IpCore): string {
  const settings = [...properties].map(([name, value]) => `${name}=${value.replaceAll("\n", " ")}\n`);
  const general = `format=${FORMAT_VERSION}\ntype=${kind}\nmodule=${module}\nfile=${fileName}\nlanguage=${language}\n`;
  return `[General]\n${general}\n[Config]\n${settings.join("")}`;
}

export function parseCore(text: string, file: string, folder: string): IpCore {
  const [general, settings = ""] = text.split(/^\[Config\]$/m);
  const pairs = (section: string): Map<string, string> =>
    new Map([...section.matchAll(/^(\w+)=(.*)$/gm)].map(([, name, value]) => [name, value]));
  const head = pairs(general);
  if (head.get("format") !== FORMAT_VERSION) {
    throw new InputError(
      "This configuration was not written by create_ipc, and the vendor's format is not documented.",
      {
        location: { file, line: 1 },
        fix: "Add the core's generated Verilog with add_file, or configure it anew with create_ipc.",
      },
    );
  }
  const [kind, module, fileName] = ["type", "module", "file"].map((name) => head.get(name) ?? "");
  const core = newCore({
    kind,
    module,
    fileName,
    folder,
    language: head.get("language") === "VHDL" ? "VHDL" : "Verilog",
  });
  for (const [name, value] of pairs(settings)) setCoreProperty(core, name, value);
  return core;
}
