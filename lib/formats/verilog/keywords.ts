import type { PortDirection } from "../netlist/module.ts";
import { END, isDigit, QUOTE, type Scanner, startsName } from "./scanner.ts";

/** Each kind with its words, where they are other than the kind itself. */
const KINDS = {
  module: "module macromodule",
  endmodule: "endmodule",
  primitive: "primitive",
  input: "input",
  output: "output",
  inout: "inout",
  wire: "wire tri tri0 tri1 triand trior trireg wand wor uwire reg logic",
  supply0: "supply0",
  supply1: "supply1",
  modifier: "signed unsigned scalared vectored var",
  assign: "assign",
  parameter: "parameter localparam",
  defparam: "defparam",
  specify: "specify",
  ignored: "specparam timeunit timeprecision genvar",
  initial: "initial",
  gate: "and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos cmos rnmos rpmos rcmos tran rtran tranif0 tranif1 rtranif0 rtranif1 pullup pulldown",
  behaviour:
    "always always_ff always_comb always_latch function task generate for if case begin integer real realtime time event typedef enum struct import package interface",
} as const;

export type Keyword = keyof typeof KINDS;

export function reservedWords(): string[] {
  const others =
    "automatic casex casez cell config deassign default design disable edge else end endcase endconfig endfunction endgenerate endprimitive endspecify endtable endtask force forever fork highz0 highz1 ifnone incdir include instance join large liblist library medium negedge posedge pull0 pull1 release repeat small strong0 strong1 table use wait weak0 weak1 while";
  return [...Object.values(KINDS), others].flatMap((words) => words.split(" "));
}

/** Tells keywords by their symbols. */
export class Keywords {
  private readonly scanner: Scanner;
  private readonly kinds = new Map<number, Keyword>();
  /** In a fresh pool the keywords come first, so most names are told from them by one comparison. */
  private readonly lastSymbol: number;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
    for (const [kind, words] of Object.entries(KINDS)) {
      for (const word of words.split(" ")) this.kinds.set(scanner.names.intern(word), kind as Keyword);
    }
    this.lastSymbol = Math.max(...this.kinds.keys());
  }

  /** Of the name that was read last. */
  of(symbol: number): Keyword | undefined {
    return symbol > this.lastSymbol || this.scanner.wasEscaped ? undefined : this.kinds.get(symbol);
  }

  direction(symbol: number): PortDirection | undefined {
    const kind = this.of(symbol);
    return kind === "input" || kind === "output" || kind === "inout" ? kind : undefined;
  }
}

/** Passes everything up to and with a keyword. */
export function skipTo(scanner: Scanner, keyword: string): void {
  const symbol = scanner.names.intern(keyword);
  for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
    if (byte === QUOTE) scanner.string();
    else if (isDigit(byte)) scanner.word();
    else if (!startsName(byte) || (byte === 92 && scanner.peekSecond() <= 32)) scanner.skipByte();
    else if (scanner.name() === symbol && !scanner.wasEscaped) return;
  }
  throw scanner.unexpected(keyword);
}
