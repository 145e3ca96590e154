import type { InputError } from "../../support/errors.ts";

/** A core's properties, checked as they are asked for. */
export interface Configuration {
  text(name: string): string;
  integer(name: string, least: number, most: number): number;
  /** The choice that the value starts with. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice;
  read(path: string): string;
  refuse(name: string, wanted: string): InputError;
}

/** Writes one kind of core as Verilog-2001, with the ports that the vendor's core has. */
export interface Generator {
  readonly defaults: Readonly<Record<string, string>>;
  write(module: string, configuration: Configuration): string;
}

export const MAX_WIDTH = 1024;
export const MAX_DEPTH = 2 ** 20;

export function addressBits(depth: number): number {
  return Math.max(1, Math.ceil(Math.log2(depth)));
}

export function moduleText(name: string, ports: readonly string[], body: string): string {
  return `module ${name} (\n${ports.map((port) => `    ${port}`).join(",\n")}\n);\n${body.replace(/^\n/, "")}endmodule\n`;
}
