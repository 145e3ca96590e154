import type { PinAssignment } from "../../formats/lattice/lpf.ts";
import { bitName, type JsonModule, textOf } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";
import { COMMON_NAMES } from "../build/naming.ts";
import type { Router, Target } from "../build/plan.ts";
import { nextpnr } from "../build/tools.ts";
import { fpgaSynthesis } from "../build/yosys-script.ts";
import { chipOf, type LatticeRequest } from "./lattice-chips.ts";

export interface LatticeStrategy {
  readonly usesDsp: boolean;
  readonly usesCarryChain: boolean;
  readonly usesWideMultiplexers?: boolean;
  /** Whether a memory that is read and written at one address gets logic to give what the RTL says. */
  readonly checksCollisions: boolean;
  readonly pins: readonly PinAssignment[];
}

export function latticeTarget(request: LatticeRequest, strategy: LatticeStrategy, monitor: Monitor): Target {
  const { family, description, args } = chipOf(request);
  const { usesDsp, usesCarryChain, usesWideMultiplexers: isWide } = strategy;
  const options =
    family === "ice40"
      ? ["synth_ice40", usesDsp && args[0].startsWith("--u") && "-dsp", !usesCarryChain && "-nocarry"]
      : [
          `synth_lattice -family ${family}`,
          !usesDsp && "-nodsp",
          !usesCarryChain && "-noccu2",
          isWide !== undefined && (isWide ? "-widelut" : "-nowidelut"),
        ];
  return {
    description,
    naming: COMMON_NAMES,
    primitives: `read_verilog -specify -lib ${family === "ice40" ? "-D ICE40_HX +/ice40/cells_sim.v" : `+/lattice/cells_sim_${family}.v +/lattice/cells_bb_${family}.v`}`,
    synthesis: fpgaSynthesis([...options, !strategy.checksCollisions && "-no-rw-check"].filter(Boolean).join(" ")),
    router: {
      tool: nextpnr(family === "ice40" || family === "ecp5" ? family : "machxo2"),
      clockNet: (port) => port,
      prepare(netlist): ReturnType<Router["prepare"]> {
        // In a package with numbered pins, `loc` writes pin 10 as P10.
        const isNumbered = /(TG|SG|TQ|VQ)\d+/i.test(args.join(" "));
        const pins = pinsOfPorts(netlist, strategy.pins, monitor).map((pin) => ({
          ...pin,
          site: isNumbered ? pin.site?.replace(/^P/, "") : pin.site,
        }));
        if (family === "ice40") {
          const text = pins.map(({ port, site }) => (site ? `set_io ${port} ${site}\n` : "")).join("");
          return { args: [...args, "--pcf", "pins.pcf", "--pcf-allow-unconstrained"], files: { "pins.pcf": text } };
        }
        const lines = pins.map(({ port, site, settings = [] }) =>
          site ? `LOCATE COMP "${port}" SITE "${site}";\n` : `IOBUF PORT "${port}" ${settings.join(" ")};\n`,
        );
        return {
          args: [...args, "--lpf", "pins.lpf", "--lpf-allow-unconstrained"],
          files: { "pins.lpf": lines.join("") },
        };
      },
    },
  };
}

/** The `loc` attributes of the RTL, then the files' assignments; a board's file names many ports that a design lacks. */
function pinsOfPorts(
  { ports, netnames }: JsonModule,
  assigned: readonly PinAssignment[],
  monitor: Monitor,
): PinAssignment[] {
  const names = new Map(
    Object.entries(ports).map(([name, port]) => [name, port.bits.map((_, at) => bitName(name, port, at))]),
  );
  const known = [...names.values()].flat();
  const attributed = [...names].flatMap(([name, bits]) => {
    const sites = textOf(netnames[name]?.attributes, "edgewise_pins")?.split(",") ?? [];
    const pins = sites.map((site, at) => ({ port: bits.at(-1 - at) ?? name, site: site.trim() }));
    return pins.filter(({ port }) => !assigned.some((each) => each.port === port && each.site));
  });
  const all = [...attributed, ...assigned].flatMap((pin): PinAssignment[] => {
    if (pin.port === "*") return known.map((port) => ({ ...pin, port }));
    // A bus of one bit is a scalar to Yosys.
    const scalar = pin.port.replace(/\[0\]$/, "");
    return [known.includes(scalar) ? { ...pin, port: scalar } : pin];
  });
  const strangers = all.filter(({ port }) => !known.includes(port));
  if (strangers.length > 0) {
    const [{ port, location }] = strangers;
    monitor.note({
      message: `${strangers.length} pin constraints name no port of the design, such as ${port}.`,
      location,
      fix: didYouMean(port, known),
    });
  }
  const applied = all.filter(({ port }) => known.includes(port));
  // They go into a file that nextpnr reads.
  const odd = applied.find(({ port, site = "" }) => !/^[\w$.[\]]+$/.test(port + site));
  if (odd) throw new InputError(`"${odd.site ?? ""}" cannot be the pin of ${odd.port}.`, { location: odd.location });
  return applied;
}
