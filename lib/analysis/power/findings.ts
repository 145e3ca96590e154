import type { Diagnostic } from "../../support/errors.ts";
import type { Activity } from "./activity.ts";
import { ORIGINS, PROPAGATED, SAIF, VCD } from "./origins.ts";
import type { DesignPower } from "./power.ts";

/** How far a simulated clock's rate may be from that of its definition. */
const CLOCK_TOLERANCE = 0.1;
/** The share of the power from which glitches are worth a warning. */
const NOTABLE_SHARE = 0.25;

/** What makes the figures incomplete or doubtful. */
export function powerFindings(power: DesignPower): Diagnostic[] {
  return [...libraryFindings(power), ...clockFindings(power.activity), ...propagationFindings(power)];
}

function some(names: readonly string[]): string {
  return names.slice(0, 4).join(", ") + (names.length > 4 ? ` and ${names.length - 4} more` : "");
}

function* libraryFindings({ calculator: { usedCosts, lackingVoltage } }: DesignPower): Iterable<Diagnostic> {
  for (const { cell, power } of usedCosts)
    for (const problem of power.problems)
      yield {
        message: `In cell ${cell.name}, ${problem}: that part of its power is left out.`,
        location: { file: cell.library?.file },
        fix: "Correct the library.",
      };
  const blank = usedCosts.filter(
    ({ cell, ports, leakages }) => cell.ports.length > 0 && ports.length + leakages.length === 0,
  );
  if (blank.length > 0)
    yield {
      message: `No library gives internal or leakage power for ${some(blank.map(({ cell }) => cell.name))}: both count as zero.`,
      fix: "Read a library with power data, or give figures with set_annotated_power.",
    };
  if (lackingVoltage.size > 0)
    yield {
      message: `No supply voltage is known for ${some([...lackingVoltage])}: their switching power counts as zero.`,
      fix: "Give the library a nom_voltage, or use set_voltage.",
    };
}

function* clockFindings({ domains, recordings, signals, origin, rate }: Activity): Iterable<Diagnostic> {
  if (domains.clocks.length === 0 && recordings.length === 0)
    yield { message: "There is no clock, so rates per cycle count per unit of time.", fix: "Use create_clock." };
  for (const { name, period, waveform, definition, index } of domains.clocks) {
    const signal = signals.ofPin[definition.pins[0]];
    if ((origin[signal] !== VCD && origin[signal] !== SAIF) || domains.ofSignal[signal] !== index) continue;
    const simulated = waveform.length / rate[signal];
    if (Math.abs(period / simulated - 1) <= CLOCK_TOLERANCE) continue;
    const seen = simulated < Infinity ? `has a mean period of ${Number(simulated.toPrecision(3))} ns` : "never toggles";
    yield {
      message: `Clock ${name} has a period of ${period} ns, but in the ${ORIGINS[origin[signal]].toUpperCase()} it ${seen}: the power is that of the simulation.`,
      fix: "Check the simulation's time scale and its clock.",
    };
  }
}

function* propagationFindings(power: DesignPower): Iterable<Diagnostic> {
  const fix = "Read a simulation with read_vcd or read_saif; set_power_activity -global gives a rough figure.";
  if (!power.activity.isSettled)
    yield { message: "Propagation stopped while the activity around some loops of registers still moved.", fix };
  const { signals, domains, origin, rate } = power.activity;
  // Logic that has settled changes at most once in a cycle: the rest are glitches, of which real gates pass few.
  const isGlitching = (signal: number): boolean =>
    origin[signal] === PROPAGATED && !domains.isClock[signal] && rate[signal] * domains.leastPeriod > 1;
  let watts = 0;
  for (const instance of power.leaves) {
    const first = signals.netlist.instanceFirstPin[instance];
    if (signals.behaviourOf(instance)?.outputs.some(({ port }) => isGlitching(signals.ofPin[first + port])))
      watts += power.totalOf(instance);
  }
  const share = watts / power.total().total;
  if (share >= NOTABLE_SHARE)
    yield {
      message: `${Math.round(share * 100)}% of the power is in cells to which propagation gives more than one toggle in each cycle, so the total is probably too high.`,
      fix,
    };
}
