/**
 * A short notation for a circuit of a dozen cells, a statement to a line:
 *
 *   input clk in
 *   launch = DFF(in, clk)
 *   g = BUF(launch) * 6
 *   output out = g6
 *
 * A cell's name stands for its output, so no net needs a name.
 */
import { InputError, type SourceLocation } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { Cell, Library } from "../library/library.ts";

const LONGEST_CHAIN = 1000;
const NAME = /^[A-Za-z_]\w*$/;
const CONSTANTS = new Map([
  ["0", "1'b0"],
  ["1", "1'b1"],
]);
const FORMS = 'A line is "input a b", "name = CELL(a, b)", "name = CELL(a) * 4" or "output z = name".';

interface Part {
  readonly name: string;
  readonly cell: Cell;
  /** The signal at each input pin, in the library's order. */
  readonly signals: readonly string[];
  readonly location: SourceLocation;
}

function pinsOf(cell: Cell, direction: "input" | "output"): string[] {
  const names = cell.ports.filter((port) => port.direction === direction).map(({ name }) => name);
  const order = cell.portOrder ?? [];
  return names.sort((a, b) => order.indexOf(a) - order.indexOf(b));
}

/** Escaped, so that a cell may be called `reg` or `buf`. */
const identifier = (name: string): string => `\\${name} `;

class Sketch {
  private readonly inputs: string[] = [];
  private readonly outputs: { name: string; signal: string; location: SourceLocation }[] = [];
  private readonly parts: Part[] = [];
  /** The net that each signal stands for. */
  private readonly nets = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly library: Library;

  constructor(library: Library) {
    this.library = library;
  }

  read(statement: string, location: SourceLocation): void {
    const inputs = /^input\s+([^=]+)$/.exec(statement);
    const output = /^output\s+(\S+?)\s*=\s*(\S+)$/.exec(statement);
    const part = /^(\S+?)\s*=\s*(\w+)\s*\(([^()]*)\)(?:\s*\*\s*(\d+))?$/.exec(statement);
    if (inputs) {
      for (const name of inputs[1].split(/[\s,]+/)) {
        this.inputs.push(this.claim(name, location));
        this.nets.set(name, name);
      }
    } else if (output) this.outputs.push({ name: this.claim(output[1], location), signal: output[2], location });
    else if (part) {
      const [, name, type, list, count] = part;
      const signals = list.trim() === "" ? [] : list.split(",").map((signal) => signal.trim());
      const first = { name, cell: this.cellFor(type, signals, location), signals, location };
      if (count === undefined) this.add(first);
      else this.addChain(first, Number(count));
    } else throw new InputError(`Cannot read "${statement}"`, { location, fix: FORMS });
  }

  verilog(moduleName: string): string {
    if (this.parts.length === 0) throw new InputError("The circuit has no cell", { fix: FORMS });
    const ports = [
      ...this.inputs.map((name) => `input ${identifier(name)}`),
      ...this.outputs.map(({ name }) => `output ${identifier(name)}`),
    ];
    const wires = [...new Set(this.nets.values())].filter((net) => !this.inputs.includes(net));
    const instances = this.parts.map(({ name, cell, signals, location }) => {
      const connections = [
        ...pinsOf(cell, "input").map((pin, at) => [pin, this.netOf(signals[at], location)]),
        ...pinsOf(cell, "output").map((pin) => [pin, this.netOf(`${name}/${pin}`, location)]),
      ].map(([pin, net]) => `.${identifier(pin)}(${net})`);
      return `${identifier(cell.name)} ${identifier(name)} (${connections.join(", ")});`;
    });
    return [
      `module ${identifier(moduleName)} (${ports.join(", ")});`,
      ...wires.map((net) => `wire ${identifier(net)};`),
      ...instances,
      ...this.outputs.map(
        ({ name, signal, location }) => `assign ${identifier(name)} = ${this.netOf(signal, location)};`,
      ),
      "endmodule",
    ].join("\n");
  }

  private cellFor(type: string, signals: readonly string[], location: SourceLocation): Cell {
    const { cells, name } = this.library;
    const cell = cells.get(type);
    if (!cell) {
      const fix = didYouMean(type, cells.keys()) ?? `Its cells include ${[...cells.keys()].slice(0, 20).join(", ")}.`;
      throw new InputError(`The library ${name} has no cell ${type}`, { location, fix });
    }
    const pins = pinsOf(cell, "input");
    if (pins.length === signals.length) return cell;
    throw new InputError(`${type} needs a signal for each input, and was given ${signals.length}`, {
      location,
      fix: `Write ${type}(${pins.join(", ")}).`,
    });
  }

  private add(part: Part): void {
    const { name, cell, location } = part;
    this.claim(name, location);
    for (const [index, pin] of pinsOf(cell, "output").entries()) {
      const net = this.claim(`${name}_${pin.replace(/\W/g, "_")}`, location);
      this.nets.set(`${name}/${pin}`, net);
      if (index === 0) this.nets.set(name, net);
    }
    this.parts.push(part);
  }

  /** Each feeds the first input of the next; their other inputs are shared. */
  private addChain({ name, cell, signals, location }: Part, count: number): void {
    if (count < 1 || count > LONGEST_CHAIN)
      throw new InputError(`A chain has 1 to ${LONGEST_CHAIN} cells, not ${count}`, { location });
    for (let index = 1; index <= count; index++) {
      const own = signals.map((signal, at) => (at === 0 && index > 1 ? `${name}${index - 1}` : signal));
      this.add({ name: `${name}${index}`, cell, signals: own, location });
    }
  }

  private claim(name: string, location: SourceLocation): string {
    if (!NAME.test(name)) {
      const fix = "A name has letters, digits and underscores. For buses or hierarchy, write the circuit in Verilog.";
      throw new InputError(`"${name}" cannot be a name`, { location, fix });
    }
    if (this.taken.has(name))
      throw new InputError(`Two ports, cells or nets are called "${name}"`, { location, fix: "Rename one." });
    this.taken.add(name);
    return name;
  }

  private netOf(signal: string, location: SourceLocation): string {
    const net = this.nets.get(signal);
    const text = net === undefined ? CONSTANTS.get(signal) : identifier(net);
    if (text !== undefined) return text;
    const fix = this.nets.has(`${signal}1`)
      ? `The cells of a chain are numbered: ${signal}1, ${signal}2 and so on.`
      : (didYouMean(signal, this.nets.keys()) ?? `Declare it: input ${signal}`);
    throw new InputError(`"${signal}" is neither an input nor a cell`, { location, fix });
  }
}

/** `origin` is where the text starts. */
export function sketchVerilog(text: string, moduleName: string, library: Library, origin: SourceLocation): string {
  const sketch = new Sketch(library);
  for (const [index, line] of text.split("\n").entries()) {
    const location = { ...origin, line: (origin.line ?? 1) + index, column: undefined };
    const statements = line.replace(/#.*/, "").split(";");
    for (const statement of statements) if (statement.trim() !== "") sketch.read(statement.trim(), location);
  }
  return sketch.verilog(moduleName);
}
