import { createRequire } from "node:module";
import type * as Xml from "fast-xml-parser";
import { InputError } from "../../support/errors.ts";

export interface ProjectFile {
  /** As the project spells it, which may be an absolute Windows path. */
  readonly path: string;
  /** `verilog`, `cst`, `sdc` and so on. */
  readonly type: string;
  /** Of a VHDL file. */
  readonly library?: string;
}

export interface Project {
  /** Old projects have no part number: `part` is then a device name, with or without a package and a speed. */
  readonly device: {
    readonly part: string;
    readonly name?: string;
    readonly packageName?: string;
    readonly speed?: string;
  };
  /** The enabled files. */
  readonly files: readonly ProjectFile[];
  readonly disabledFiles: readonly ProjectFile[];
}

export interface ProcessOptions {
  readonly topModule?: string;
  readonly outputBaseName?: string;
  /** In MHz, where the project sets its own for clocks with no constraint. */
  readonly defaultFrequency?: number;
  /** All of the file, under the IDE's names. */
  readonly settings?: Readonly<Record<string, unknown>>;
}

type Attributes = Readonly<Record<string, string | undefined>>;

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** Projects of 2019 give only the IDE's own code for the part: `gw2ar18-022` is some GW2AR-18. */
function nameOfCode(code: string): string | undefined {
  const [, series, size] = /^(gw\d[a-z]+)(\d+[a-z]?)-\d+$/.exec(code) ?? [];
  return series && `${series}-${size}`.toUpperCase();
}

export function parseProject(text: string, file: string): Project {
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)("fast-xml-parser") as typeof Xml;
  const fail = (message: string, line: number): InputError =>
    new InputError(message, { location: { file, line }, fix: "Give the .gprj file as the Gowin IDE saved it." });
  // Neither declaration matters, and a document type could define entities.
  const body = text.replace(/<\?xml[^>]*>|<!DOCTYPE[^>]*>/g, (declaration) => declaration.replace(/[^\n]/g, " "));
  const validity = XMLValidator.validate(body);
  if (validity !== true) throw fail(`The project is not well-formed XML: ${validity.err.msg}`, validity.err.line ?? 1);

  let project: { Device?: (Attributes | string)[]; FileList?: { File?: Attributes[] } } | undefined;
  try {
    const isArray = (name: string): boolean => name === "File" || name === "Device";
    project = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", isArray }).parse(body).Project;
  } catch (error) {
    throw fail(`The project cannot be read: ${(error as Error).message}`, 1);
  }
  const element = project?.Device?.[0];
  const device: Attributes | undefined = typeof element === "string" ? { id: nameOfCode(element) } : element;
  const part = device?.pn ?? device?.id;
  if (!device || typeof part !== "string") {
    throw fail("The project names no device.", lineAt(body, Math.max(0, body.indexOf("<Device"))));
  }
  const listed = (isEnabled: boolean): ProjectFile[] =>
    (project?.FileList?.File ?? []).flatMap(({ path, type, enable, library }) =>
      typeof path === "string" && (enable !== "0") === isEnabled
        ? [{ path, type: String(type).replace(/^file\./, ""), library }]
        : [],
    );
  return {
    device: { part, name: device.name, packageName: device.package, speed: device.speed },
    files: listed(true),
    disabledFiles: listed(false),
  };
}

/** Reads `impl/*_process_config.json`. */
export function parseProcessOptions(text: string, file: string): ProcessOptions {
  let options: Record<string, unknown> | null;
  try {
    options = JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const line = lineAt(text, Number(/position (\d+)/.exec(message)?.[1] ?? text.length));
    throw new InputError(`The process options are not valid JSON: ${message}`, { location: { file, line } });
  }
  const setting = (name: string): string | undefined => {
    const value = options?.[name];
    return typeof value === "string" && value !== "" ? value : undefined;
  };
  return {
    topModule: setting("TopModule"),
    outputBaseName: setting("OUTPUT_BASE_NAME"),
    defaultFrequency: Number(setting("Global_Freq")) > 0 ? Number(setting("Global_Freq")) : undefined,
    settings: options ?? undefined,
  };
}
