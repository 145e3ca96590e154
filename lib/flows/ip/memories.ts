import { InputError } from "../../support/errors.ts";
import { addressBits, type Configuration, type Generator, MAX_DEPTH, MAX_WIDTH, moduleText } from "./generator.ts";

const DEFAULTS = { Address_Depth: "1024", Data_Width: "8", Read_Mode: "Bypass", Memory_Initialization_File: "" };
const WRITE_MODES = ["Normal", "Write-Through", "Read-before-Write"] as const;

interface Shape {
  /** Ranges, as a declaration writes them. */
  readonly data: string;
  readonly address: string;
  /** The array, with its first contents. */
  readonly storage: string;
  readonly isPipelined: boolean;
}

/** A `.mi` file: `#File_format=Bin|Hex|AddrHex`, `#Address_depth=` and `#Data_width=`, then a word on each line. */
function parseContents(text: string, file: string): Map<number, bigint> {
  const header = (name: string): string | undefined => new RegExp(`^#\\s*${name}\\s*=\\s*(\\w+)`, "im").exec(text)?.[1];
  const isBinary = header("File_format")?.toLowerCase() === "bin";
  const words = new Map<number, bigint>();
  for (const [index, line] of text.split("\n").entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, address, digits] =
      (isBinary ? /^\s*()([01]+)\s*$/ : /^\s*(?:([\da-f]+)\s*:\s*)?([\da-f]+)\s*$/i).exec(line) ?? [];
    if (!digits)
      throw new InputError(`This is not a ${isBinary ? "binary" : "hexadecimal"} word.`, {
        location: { file, line: index + 1 },
      });
    words.set(address ? Number.parseInt(address, 16) : words.size, BigInt(`0${isBinary ? "b" : "x"}${digits}`));
  }
  return words;
}

function shapeOf(configuration: Configuration): Shape {
  const width = configuration.integer("Data_Width", 1, MAX_WIDTH);
  const depth = configuration.integer("Address_Depth", 2, MAX_DEPTH);
  const file = configuration.text("Memory_Initialization_File");
  const words = file ? parseContents(configuration.read(file), file) : new Map<number, bigint>();
  const lines = [...words].map(([address, word]) => {
    if (address >= depth) throw configuration.refuse("Address_Depth", `more than ${address}, to hold ${file}`);
    if (word >> BigInt(width)) throw configuration.refuse("Data_Width", `wide enough for the words of ${file}`);
    return `    memory[${address}] = ${width}'h${word.toString(16)};\n`;
  });
  const clearing = words.size < depth ? `    for (i = 0; i < ${depth}; i = i + 1) memory[i] = 0;\n` : "";
  const contents = file ? `  integer i;\n  initial begin\n${clearing}${lines.join("")}  end\n` : "";
  return {
    data: `[${width - 1}:0]`,
    address: `[${addressBits(depth) - 1}:0]`,
    storage: `  reg [${width - 1}:0] memory[0:${depth - 1}];\n${contents}`,
    isPipelined: configuration.choice("Read_Mode", ["Bypass", "Pipeline"]) === "Pipeline",
  };
}

/** The read register of one port, loaded when `loads`, and the output register behind it if there is one. */
function output(
  { data, isPipelined }: Shape,
  port: string,
  loads: string,
  value: string,
  enable = `oce${port}`,
  name = `dout${port}`,
): string {
  const [clock, reset] = [`clk${port}`, `reset${port}`];
  const register = (target: string, condition: string, source: string): string =>
    `  reg ${data} ${target} = 0;\n  always @(posedge ${clock})\n    if (${reset}) ${target} <= 0;\n    else if (${condition}) ${target} <= ${source};\n`;
  const second = isPipelined ? register(`piped${port}`, enable, `read${port}`) : "";
  return `${register(`read${port}`, loads, value)}${second}  assign ${name} = ${isPipelined ? "piped" : "read"}${port};\n`;
}

function readWritePort(shape: Shape, port: string, configuration: Configuration): { ports: string[]; body: string } {
  const mode = configuration.choice("Write_Mode", WRITE_MODES);
  const word = `memory[ad${port}]`;
  const loads = mode === "Normal" ? `ce${port} && !wre${port}` : `ce${port}`;
  return {
    ports: [
      `output ${shape.data} dout${port}`,
      ...["clk", "oce", "ce", "reset", "wre"].map((name) => `input ${name}${port}`),
      `input ${shape.address} ad${port}`,
      `input ${shape.data} din${port}`,
    ],
    body:
      `  always @(posedge clk${port}) if (ce${port} && wre${port}) ${word} <= din${port};\n` +
      output(shape, port, loads, mode === "Write-Through" ? `wre${port} ? din${port} : ${word}` : word),
  };
}

export const readOnlyMemory: Generator = {
  defaults: DEFAULTS,
  write(module, configuration) {
    if (!configuration.text("Memory_Initialization_File"))
      throw configuration.refuse("Memory_Initialization_File", "a .mi file");
    const shape = shapeOf(configuration);
    const ports = [
      `output ${shape.data} dout`,
      "input clk",
      "input oce",
      "input ce",
      "input reset",
      `input ${shape.address} ad`,
    ];
    return moduleText(module, ports, shape.storage + output(shape, "", "ce", "memory[ad]"));
  },
};

export const singlePortRam: Generator = {
  defaults: { ...DEFAULTS, Write_Mode: WRITE_MODES[0] },
  write(module, configuration) {
    const shape = shapeOf(configuration);
    const { ports, body } = readWritePort(shape, "", configuration);
    return moduleText(module, ports, shape.storage + body);
  },
};

export const dualPortRam: Generator = {
  defaults: singlePortRam.defaults,
  write(module, configuration) {
    const shape = shapeOf(configuration);
    const [a, b] = ["a", "b"].map((port) => readWritePort(shape, port, configuration));
    return moduleText(
      module,
      [
        a.ports[0],
        b.ports[0],
        ...a.ports.slice(1, 6),
        ...b.ports.slice(1, 6),
        ...a.ports.slice(6),
        ...b.ports.slice(6),
      ],
      shape.storage + a.body + b.body,
    );
  },
};

export const semiDualPortRam: Generator = {
  defaults: DEFAULTS,
  write(module, configuration) {
    const shape = shapeOf(configuration);
    const ports = [
      `output ${shape.data} dout`,
      ...["clka", "cea", "reseta", "clkb", "ceb", "resetb", "oce"].map((name) => `input ${name}`),
      `input ${shape.address} ada`,
      `input ${shape.data} din`,
      `input ${shape.address} adb`,
    ];
    const writing = "  always @(posedge clka) if (cea) memory[ada] <= din;\n";
    return moduleText(module, ports, shape.storage + writing + output(shape, "b", "ceb", "memory[adb]", "oce", "dout"));
  },
};
