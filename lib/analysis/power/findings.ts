import type { Diagnostic } from "../../support/errors.ts";
import { someNames } from "../../support/wording.ts";
import type { Activity } from "./activity.ts";
import { ORIGINS, PROPAGATED, USER } from "./origins.ts";
import type { DesignPower } from "./power.ts";

/** How far the rate that a file or a command gives a clock may be from that of its definition. */
const CLOCK_TOLERANCE = 0.1;
/** The share of the power from which glitches are worth a warning. */
const NOTABLE_SHARE = 0.25;

/** What makes the figures incomplete or doubtful. */
export function powerFindings(power: DesignPower): Diagnostic[] {
  return [
    ...libraryFindings(power),
    ...settingFindings(power),
    ...clockFindings(power.activity),
    ...propagationFindings(power),
  ];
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
      message: `No library gives internal or leakage power for ${someNames(blank, ({ cell }) => cell.name, 4)}: both count as zero.`,
      fix: "Read a library with power data, or give figures with set_annotated_power.",
    };
  if (lackingVoltage.size > 0)
    yield {
      message: `No supply voltage is known for ${someNames([...lackingVoltage], String, 4)}: their switching power counts as zero.`,
      fix: "Give the library a nom_voltage, or use set_voltage.",
    };
}

function* settingFindings({ activity, voltages }: DesignPower): Iterable<Diagnostic> {
  if (activity.overruledCount > 0)
    yield {
      message: `As in OpenSTA, set_power_activity -global overrides the activity that files and other commands give ${activity.overruledCount} signals.`,
      fix: "To use that: unset_power_activity -global",
    };
  const known = voltages.ofNet.size > 0 ? voltages.supplyNames() : [];
  for (const net of voltages.ofNet.keys())
    if (!known.includes(net))
      yield {
        message: `set_voltage names ${net}, which is no supply of the design, and so changes nothing.`,
        fix: `The supplies are ${someNames(known, String, 8)}.`,
      };
}

function* clockFindings({ domains, recordings, signals, origin, rate }: Activity): Iterable<Diagnostic> {
  if (domains.clocks.length === 0 && recordings.length === 0)
    yield { message: "There is no clock, so rates per cycle count per unit of time.", fix: "Use create_clock." };
  for (const { name, period, waveform, definition, index } of domains.clocks) {
    const signal = signals.ofPin[definition.pins[0]];
    if (!(origin[signal] >= USER) || domains.ofSignal[signal] !== index) continue;
    const given = waveform.length / rate[signal];
    if (Math.abs(period / given - 1) <= CLOCK_TOLERANCE) continue;
    const seen = given < Infinity ? `has a mean period of ${Number(given.toPrecision(3))} ns` : "never toggles";
    const isSet = origin[signal] === USER;
    const source = isSet ? "with the activity that was set" : `in the ${ORIGINS[origin[signal]].toUpperCase()}`;
    yield {
      message: `Clock ${name} has a period of ${period} ns, but ${source} it ${seen}, and the power follows that.`,
      fix: isSet
        ? "Leave clocks out, as all_inputs -no_clocks does."
        : "Check the simulation's time scale and its clock.",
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
