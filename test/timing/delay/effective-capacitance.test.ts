import { expect, it } from "vitest";
import { Table } from "../../../lib/design/library/table.ts";
import { EffectiveCapacitance } from "../../../lib/timing/delay/effective-capacitance.ts";
import { seededRandom } from "../../support/random.ts";

const NO_LOADS = new Float64Array(0);
const THRESHOLDS = {
  input: [0.5, 0.5],
  output: [0.5, 0.5],
  slewLower: [0.2, 0.2],
  slewUpper: [0.8, 0.8],
  slewDerate: 1,
};
const line = (intercept: number, slope: number) =>
  new Table(Float64Array.of(0), Float64Array.of(0, 1), Float64Array.of(intercept, intercept + slope));
const [DELAY, SLEW] = [line(0.05, 2), line(0.02, 2.5)];
const SOURCE = 2 * Math.LN2;

/** Integrates the circuit in small steps: the times at which the driver's pin, and a pole after it, cross 20, 50 and 80%. */
function simulate(duration: number, near: number, resistance: number, far: number, pole: number) {
  const step = 4e-6;
  const [driver, load]: number[][] = [[], []];
  let [vNear, vFar, vLoad] = [0, 0, 0];
  for (let time = step; load.length < 3; time += step) {
    const along = far > 0 ? (vNear - vFar) / resistance : 0;
    vNear += (((Math.min(1, time / duration) - vNear) / SOURCE - along) * step) / near;
    vFar += far > 0 ? (along * step) / far : 0;
    vLoad += ((vNear - vLoad) * step) / pole;
    if (vNear >= [0.2, 0.5, 0.8][driver.length]) driver.push(time);
    if (vLoad >= [0.2, 0.5, 0.8][load.length]) load.push(time);
  }
  return { driver, load };
}

it.each([0.02, 0.08, 0.3, 2])("agrees with a simulation of its circuit behind %f kOhm", (resistance) => {
  const [near, far] = [0.01, 0.03];
  const model = new EffectiveCapacitance();
  model.drive(
    DELAY,
    SLEW,
    0,
    { nearCapacitance: near, resistance, farCapacitance: far, elmore: NO_LOADS },
    0,
    THRESHOLDS,
  );
  model.reach(resistance * far);
  const effective = model.effectiveCapacitance;
  expect(effective).toBeGreaterThan(near);
  expect(effective).toBeLessThan(near + far);
  expect(model.gateDelay).toBeCloseTo(0.05 + 2 * effective, 9);

  // The ramp that, into the effective capacitance, goes from 20% to 50% in half of the table's slew.
  let [short, long] = [0, 1];
  for (let round = 0; round < 16; round++) {
    const { driver } = simulate((short + long) / 2, effective, 1, 0, 1e-3);
    if (driver[1] - driver[0] > SLEW.lookup(0, effective) / 2) long = (short + long) / 2;
    else short = (short + long) / 2;
  }
  const { driver, load } = simulate(short, near, resistance, far, resistance * far);
  expect(Math.abs(model.driverSlew / (driver[2] - driver[0]) - 1)).toBeLessThan(0.004);
  expect(Math.abs(model.loadSlew / (load[2] - load[0]) - 1)).toBeLessThan(0.004);
  expect(Math.abs(model.wireDelay / (load[1] - driver[1]) - 1)).toBeLessThan(0.02);
});

it("is a plain load without resistance, and adds a step response to a port's ramp", () => {
  const model = new EffectiveCapacitance();
  model.drive(
    DELAY,
    SLEW,
    0,
    { nearCapacitance: 0.1, resistance: 0, farCapacitance: 0.1, elmore: NO_LOADS },
    0,
    THRESHOLDS,
  );
  expect([model.gateDelay, model.driverSlew]).toEqual([expect.closeTo(0.45, 9), expect.closeTo(0.52, 9)]);
  model.driveRamp(0.1, 1, THRESHOLDS);
  model.reach(0.01);
  expect([model.wireDelay, model.loadSlew]).toEqual([
    expect.closeTo(0.01 * Math.LN2, 9),
    expect.closeTo(0.1 + 0.01 * Math.log(4), 9),
  ]);
});

it("stays within physical bounds over many decades", () => {
  const random = seededRandom(3);
  const decades = (low: number, high: number) => 10 ** (low + random() * (high - low));
  const model = new EffectiveCapacitance();
  const faults = [];
  for (let round = 0; round < 20_000; round++) {
    const net = {
      nearCapacitance: round % 5 === 0 ? 0 : decades(-6, 0),
      resistance: decades(-4, 3),
      farCapacitance: decades(-6, 0),
      elmore: NO_LOADS,
    };
    const elmore = net.resistance * net.farCapacitance * decades(-3, 1);
    model.drive(line(0.01, decades(-2, 2)), line(decades(-3, 0), decades(-2, 2)), 0, net, 0, THRESHOLDS);
    model.reach(elmore);
    const { effectiveCapacitance: effective, driverSlew, loadSlew, wireDelay } = model;
    const isSound =
      effective >= net.nearCapacitance * 0.999 &&
      effective <= net.nearCapacitance + net.farCapacitance &&
      driverSlew > 0 &&
      loadSlew >= driverSlew &&
      Number.isFinite(loadSlew) &&
      wireDelay > 0.5 * elmore &&
      // A shielded driver levels off, and if it does so near the threshold a load needs several time constants.
      wireDelay < 5 * elmore;
    if (!isSound) faults.push({ net, elmore, effective, driverSlew, loadSlew, wireDelay });
  }
  expect(faults.slice(0, 4), `${faults.length} faults`).toEqual([]);
});
