import { addressBits, type Configuration, type Generator, MAX_DEPTH, MAX_WIDTH, moduleText } from "./generator.ts";

/** An empty threshold is one word short of full, or one word. */
const DEFAULTS = {
  Data_Width: "8",
  Write_Depth: "512",
  Read_Depth: "",
  Almost_Full_Type: "Full-Single Threshold Constant Parameter",
  Almost_Full_Threshold: "",
  Almost_Empty_Threshold: "",
};

/** Pointers have one bit more than an address. */
function fifo(module: string, configuration: Configuration, clocks: readonly [write: string, read: string]): string {
  const width = configuration.integer("Data_Width", 1, MAX_WIDTH);
  const depth = configuration.integer("Write_Depth", 2, MAX_DEPTH);
  const bits = addressBits(depth);
  if (depth !== 2 ** bits) throw configuration.refuse("Write_Depth", "a power of two");
  if (!["", String(depth)].includes(configuration.text("Read_Depth"))) {
    throw configuration.refuse("Read_Depth", "the same as Write_Depth: both sides have one width");
  }
  configuration.choice("Almost_Full_Type", ["Full-Single Threshold Constant"]);
  const threshold = (name: string, usual: number): number =>
    configuration.text(name) ? configuration.integer(name, 0, depth) : usual;
  const [writeClock, readClock] = clocks;
  const isDual = writeClock !== readClock;
  const ports = [
    `input [${width - 1}:0] Data`,
    ...["Reset", ...new Set(clocks), "WrEn", "RdEn"].map((name) => `input ${name}`),
    ...(isDual ? ["Wnum", "Rnum"] : ["Wnum"]).map((name) => `output [${bits}:0] ${name}`),
    "output Almost_Empty",
    "output Almost_Full",
    `output reg [${width - 1}:0] Q`,
    "output Empty",
    "output Full",
  ];
  const seen = (pointer: string): string => (isDual ? `binary(${pointer}_sync2)` : pointer);
  const gray = (pointer: string, moves: string, clock: string, otherClock: string): string => `
  reg [${bits}:0] ${pointer}_gray = 0, ${pointer}_sync1 = 0, ${pointer}_sync2 = 0;
  always @(posedge ${clock} or posedge Reset)
    if (Reset) ${pointer}_gray <= 0;
    else if (${moves}) ${pointer}_gray <= ${pointer}_next ^ (${pointer}_next >> 1);
  always @(posedge ${otherClock} or posedge Reset)
    if (Reset) {${pointer}_sync2, ${pointer}_sync1} <= 0;
    else {${pointer}_sync2, ${pointer}_sync1} <= {${pointer}_sync1, ${pointer}_gray};
`;
  const crossing = `
  // Pointers cross in Gray code, where one bit changes at a time.
  function [${bits}:0] binary(input [${bits}:0] code);
    integer i;
    for (i = 0; i <= ${bits}; i = i + 1) binary[i] = ^(code >> i);
  endfunction
${gray("head", "writes", writeClock, readClock)}${gray("tail", "reads", readClock, writeClock)}`;
  return moduleText(
    module,
    ports,
    `
  reg [${width - 1}:0] memory[0:${depth - 1}];
  reg [${bits}:0] head = 0, tail = 0;
  wire [${bits}:0] head_next = head + 1'b1, tail_next = tail + 1'b1;
  wire writes = WrEn && !Full, reads = RdEn && !Empty;

  always @(posedge ${writeClock}) if (writes) memory[head[${bits - 1}:0]] <= Data;
  always @(posedge ${readClock}) if (reads) Q <= memory[tail[${bits - 1}:0]];
  always @(posedge ${writeClock} or posedge Reset)
    if (Reset) head <= 0;
    else if (writes) head <= head_next;
  always @(posedge ${readClock} or posedge Reset)
    if (Reset) tail <= 0;
    else if (reads) tail <= tail_next;
${isDual ? crossing : ""}
  wire [${bits}:0] readable = ${seen("head")} - tail;
  assign Wnum = head - ${seen("tail")};
${isDual ? "  assign Rnum = readable;\n" : ""}  assign Full = Wnum[${bits}];
  assign Empty = readable == 0;
  assign Almost_Full = Wnum >= ${threshold("Almost_Full_Threshold", depth - 1)};
  assign Almost_Empty = readable <= ${threshold("Almost_Empty_Threshold", 1)};
`,
  );
}

export const singleClockFifo: Generator = {
  defaults: DEFAULTS,
  write: (module, configuration) => fifo(module, configuration, ["Clk", "Clk"]),
};

export const dualClockFifo: Generator = {
  defaults: DEFAULTS,
  write: (module, configuration) => fifo(module, configuration, ["WrClk", "RdClk"]),
};
