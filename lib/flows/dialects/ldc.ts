import { forEachLeaf } from "../../analysis/reports/registers.ts";
import type { Origin } from "../../constraints/model.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { pinFileToSdc, preferencesToSdc } from "../../formats/lattice/lpf-to-sdc.ts";
import type { Dialect } from "../../session/dialect.ts";
import type { Mode, Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import type { Diagnostic, SourceLocation } from "../../support/errors.ts";
import { FPGA_DIALECT } from "../netlists/load-json.ts";
import { sourceOf, upstreamOf } from "./clock-cones.ts";
import { madeFrequency } from "./lattice-clock-makers.ts";

/** In MHz: what a clock with no constraint is timed at. */
export const targetFrequencySlot = defineSlot("design", () => 200);

const OUTSIDE_LDC =
  /^\s*(set_(?!(?:clock_groups|(?:input|output|max|min)_delay|false_path|multicycle_path|dialect)\b)\w+)/;
const USES_TCL = /^\s*(set|foreach|if|proc)\s|\\$/;

function addImplicitClocks(session: Session, { constraints }: Mode): Diagnostic[] {
  const { netlist } = session;
  const sinks = new Map<number, number>();
  const sources = new Set([...constraints.clocks.values()].flatMap(({ pins }) => pins));
  forEachLeaf(netlist, (_, { ports }, first) => {
    for (const [port, { isClock }] of ports.entries()) {
      const net = netlist.pinNet[first + port];
      if (isClock && net !== NONE && !sources.has(first + port)) sinks.set(netlist.netRoot[net], first + port);
    }
  });
  const declared = [...constraints.clocks.values()];
  const declaredFrequency = (input: number): number | undefined => {
    const upstream = upstreamOf(netlist, input);
    const shape = declared.find(({ pins }) => pins.some((pin) => upstream.has(pin)))?.shape;
    return shape && "period" in shape ? 1000 / shape.period : undefined;
  };
  // Logic that gates a clock passes it on, so the plain sources get theirs first.
  const cones = [...sinks.values()].map((sink) => ({ sink, upstream: [...upstreamOf(netlist, sink)] }));
  return cones
    .sort((a, b) => a.upstream.length - b.upstream.length)
    .flatMap(({ sink, upstream }) => {
      const pin = sourceOf(netlist, sink);
      const instance = netlist.pinInstance[pin];
      const isConstant =
        instance !== TOP &&
        (netlist.portOf(pin).direction !== "output" || /PACKER_(GND|VCC)/.test(netlist.instanceName(instance)));
      if (isConstant || upstream.some((each) => sources.has(each))) return [];
      const made = instance === TOP ? undefined : madeFrequency(netlist, pin, declaredFrequency);
      const { frequency, reason } = made ?? {
        frequency: session.get(targetFrequencySlot),
        reason: "the target frequency",
      };
      // On an iCE40, the net that the RTL names is behind the global buffer.
      let name =
        instance === TOP
          ? netlist.pinName(pin)
          : netlist.netName(netlist.pinNet[/_GLOBAL$|^CLK[HL]F$/.test(netlist.portOf(pin).name) ? sink : pin]);
      while (constraints.clocks.has(name)) name += "_";
      const origin: Origin = {
        location: {},
        text: `implicit clock: ${reason}`,
        implied: made ? "derived" : "default",
      };
      constraints.clocks.set(name, {
        name,
        pins: [pin],
        shape: { period: 1000 / frequency, waveform: [0, 500 / frequency] },
        origin,
      });
      sources.add(pin);
      return {
        message: `No constraint covers the clock at ${netlist.pinName(pin)}, so it is timed as ${name} at ${Number(frequency.toFixed(3))} MHz, ${reason}.`,
        fix: "Give its real period with create_clock or create_generated_clock.",
      };
    });
}

function complete(session: Session, mode: Mode): Diagnostic[] {
  const findings = addImplicitClocks(session, mode);
  const unrelated = [...mode.constraints.clocks.values()]
    .filter(({ shape }) => "period" in shape)
    .map(({ name }) => name);
  if (unrelated.length > 1) {
    findings.push({
      message: `Under Lattice's rules no path between any two of these clocks is timed: ${unrelated.sort().join(", ")}.`,
      fix: "Time a crossing with set_max_delay, or relate the clocks with create_generated_clock.",
    });
  }
  return findings;
}

/** LSE reads only a subset of SDC, and no Tcl; Radiant's `.pdc` takes all of both. */
function warnOfExtensions(
  text: string,
  place: (line: number) => SourceLocation,
  warn: (warning: Diagnostic) => void,
): void {
  const said = new Set<string>();
  for (const [index, line] of text.split("\n").entries()) {
    const what = /^\s*#/.test(line)
      ? undefined
      : (OUTSIDE_LDC.exec(line)?.[1] ?? (USES_TCL.test(line) ? "Tcl beyond plain commands" : undefined));
    if (what === undefined || said.has(what)) continue;
    said.add(what);
    warn({
      message: `${what} is applied here, but Diamond's synthesis does not read it.`,
      location: place(index + 1),
    });
  }
}

export const LDC_DIALECT: Dialect = {
  name: "ldc",
  title: "Lattice LDC",
  extensions: [".ldc", ".pdc", ".lpf", ".pcf"],
  preprocess(text, { place, warn }) {
    const { file } = place(1);
    if (/\.lpf(\.gz)?$/i.test(file ?? "")) return preferencesToSdc(text, file, warn);
    if (/\.pcf(\.gz)?$/i.test(file ?? "")) return pinFileToSdc(text, file);
    if (/\.ldc(\.gz)?$/i.test(file ?? "")) warnOfExtensions(text, place, warn);
    // The manual calls these keywords, and writes them bare.
    return text.replace(/^[ \t]*set_.*/gm, (line) =>
      line.replace(/(?<![[\s])([ \t]+)(all_(?:inputs|outputs|registers))(?=\s|$)/g, "$1[$2]"),
    );
  },
  wildcardsCrossHierarchy: true,
  // Diamond adds `_c` to the net behind any pad, and Synplify joins levels with dots.
  respell: (pattern) => [pattern.replace(/_c$/, ""), pattern.replaceAll(".", "/")].filter((each) => each !== pattern),
  rules: { ...FPGA_DIALECT.rules, cutUnrelatedClocks: true },
  complete,
};
