import type { ReducedNet } from "../../design/corner.ts";
import type { Library } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import type { Edge } from "../../support/edges.ts";
import type { DriverModel } from "./driver-model.ts";
import { LoadCurve } from "./load-curve.ts";
import {
  CHARGING,
  CURVATURE,
  CURVATURE_SPREAD,
  DURATION,
  MIDDLE,
  RampFit,
  SHORTFALL,
  SPAN,
  SPAN_PER_SHIELDING,
} from "./ramp-fit.ts";
import { decay, RampResponse } from "./ramp-response.ts";

/** The step in load, in pF, over which a gate's resistance is measured. */
const LOAD_STEP = 1e-3;
/** A wire with less than this fraction of the gate's resistance, or of the capacitance behind it, is a plain load. */
const NEGLIGIBLE = 1e-3;
/** Up to these, first-order terms stand in for the exact waveform, to about 0.3% of the slew. */
const MILD_SHIELDING = 0.04;
const MILD_WIRE_OVER_SLEW = 0.12;
const MILD_BEND = 0.3;

/**
 * The gate as a ramp behind a resistance (Dartu, Menezes and Pileggi, IEEE Trans. CAD 15(5), 1996). The effective
 * capacitance draws the same charge as the pi load; the ramp is fitted to the tables at that capacitance. The delay is
 * the table's; the slew is that of the ramp into the pi load; each load sees it through a pole at its Elmore delay.
 */
export class EffectiveCapacitance implements DriverModel {
  gateDelay = 0;
  driverSlew = 0;
  effectiveCapacitance = 0;
  wireDelay = 0;
  loadSlew = 0;

  private readonly fits = new Map<string, RampFit>();
  private readonly fitsByLibrary = new WeakMap<Library["thresholds"], RampFit[]>();
  private thresholds: Library["thresholds"] | undefined;
  private edgeFits: RampFit[] = [];
  private fit!: RampFit;
  private derate = 1;
  private readonly delays = new LoadCurve();
  private readonly slews = new LoadCurve();
  private readonly point = new Float64Array(2);

  // The last waveform. Its poles are worked out only when a load needs them.
  private waveform: "step" | "fitted" | "solved" = "step";
  private readonly atDriver = new RampResponse();
  private readonly atLoad = new RampResponse();
  private source = 0;
  private near = 0;
  private resistance = 0;
  private far = 0;
  private shielding = 0;
  private span = 0;
  private middleTime = 0;
  private curvature = 0;
  private curvatureSpread = 0;

  drive(
    delay: Table,
    slew: Table,
    inputSlew: number,
    net: ReducedNet,
    edge: Edge,
    thresholds: Library["thresholds"],
  ): void {
    this.select(edge, thresholds);
    const { fit, derate, delays, slews } = this;
    const { nearCapacitance: near, resistance, farCapacitance: far } = net;
    const total = near + far;
    this.point[0] = inputSlew;
    this.point[1] = total;
    delays.select(delay, this.point);
    slews.select(slew, this.point);
    const lumpedDelay = delays.at(total);
    const steppedDelay = delays.at(total + LOAD_STEP);
    const lumpedSlew = slews.at(total);
    // The resistance is the delay's growth with load, scaled as OpenSTA 3's results show: by 0.69 for a 50% threshold.
    const measured = (Math.abs(steppedDelay - lumpedDelay) / LOAD_STEP) * fit.stepDelay;
    this.gateDelay = lumpedDelay;
    this.driverSlew = lumpedSlew;
    this.effectiveCapacitance = total;
    this.waveform = "step";
    if (!(resistance > measured * NEGLIGIBLE && far > near * NEGLIGIBLE && measured > 1e-5 && lumpedSlew > 0)) return;

    // A gate's delay may grow with load faster than its slew allows a resistor's to.
    const source = Math.min(measured, (fit.limit * lumpedSlew * derate) / total);
    this.source = source;
    this.near = near;
    this.resistance = resistance;
    this.far = far;
    const shielding = (resistance * far * far) / (source * total * total);
    const isMild = shielding < MILD_SHIELDING && resistance * far < MILD_WIRE_OVER_SLEW * lumpedSlew * derate;
    fit.locate((source * total) / (lumpedSlew * derate));
    const effective = isMild ? total / (1 + shielding * fit.figure(SHORTFALL)) : this.matchCharge();
    this.point[1] = effective;
    this.shielding = isMild ? shielding : 0;
    if (!this.fitRamp() || isMild) return;
    this.solveDriver();
    this.driverSlew = this.span / derate;
  }

  /** Fits the waveform to the tables at the load in `point`. False if they give no slew there. */
  private fitRamp(): boolean {
    const { fit, derate, delays, slews, source, shielding } = this;
    const effective = this.point[1];
    const tableSlew = slews.at(effective) * derate;
    if (!(tableSlew > 0)) return false;
    this.effectiveCapacitance = effective;
    this.gateDelay = delays.at(effective);
    fit.locate((source * effective) / tableSlew);
    this.atDriver.duration = fit.figure(DURATION) * tableSlew;
    this.middleTime = fit.figure(MIDDLE) * tableSlew;
    this.span = (fit.figure(SPAN) + shielding * fit.figure(SPAN_PER_SHIELDING)) * tableSlew;
    this.curvature = fit.figure(CURVATURE) / tableSlew;
    this.curvatureSpread = fit.figure(CURVATURE_SPREAD) / tableSlew;
    this.waveform = "fitted";
    this.driverSlew = this.span / derate;
    return true;
  }

  driveRamp(slew: number, edge: Edge, thresholds: Library["thresholds"]): void {
    this.select(edge, thresholds);
    this.gateDelay = 0;
    this.driverSlew = slew;
    this.waveform = "step";
  }

  reach(elmore: number): void {
    if (this.waveform === "step") {
      // With no waveform to filter, the wire's own step response is added.
      this.wireDelay = elmore * this.fit.stepDelay;
      this.loadSlew = this.driverSlew + (elmore * this.fit.stepSlew) / this.derate;
    } else if (elmore < MILD_WIRE_OVER_SLEW * this.span && Math.abs(elmore * this.curvature) < MILD_BEND) {
      // A fast pole delays v by e and adds v'' e^2 / 2 to it.
      const half = (elmore * elmore) / 2;
      this.wireDelay = elmore - half * this.curvature;
      this.loadSlew = this.driverSlew + Math.max(0, half * this.curvatureSpread) / this.derate;
    } else this.solveLoad(elmore);
  }

  private select(edge: Edge, thresholds: Library["thresholds"]): void {
    if (thresholds !== this.thresholds) this.adopt(thresholds);
    this.fit = this.edgeFits[edge];
  }

  private adopt(thresholds: Library["thresholds"]): void {
    const { slewLower, output, slewUpper, slewDerate } = thresholds;
    this.thresholds = thresholds;
    this.derate = slewDerate;
    this.edgeFits =
      this.fitsByLibrary.get(thresholds) ??
      output.map((middle, edge) => {
        const key = `${slewLower[edge]} ${middle} ${slewUpper[edge]}`;
        const fit = this.fits.get(key) ?? new RampFit(slewLower[edge], middle, slewUpper[edge]);
        this.fits.set(key, fit);
        return fit;
      });
    this.fitsByLibrary.set(thresholds, this.edgeFits);
  }

  /** The capacitance that draws the pi load's charge, by turns with the ramp that it implies. */
  private matchCharge(): number {
    const { fit, source, near, far, atDriver } = this;
    atDriver.setPi(source, near, this.resistance, far);
    let effective = near + far;
    for (let round = 0; round < 30; round++) {
      const tableSlew = this.slews.at(effective) * this.derate;
      if (!(tableSlew > 0)) break;
      const constant = source * effective;
      fit.locate(constant / tableSlew);
      const time = fit.figure(CHARGING) * tableSlew;
      // One Newton step on lag(constant) = constant * (time - constant * (1 - decay)).
      const left = decay(time / constant);
      const excess = constant * (time - constant * (1 - left)) - atDriver.lag(time);
      const step = excess / (time * (1 + left) - 2 * constant * (1 - left)) / source;
      const before = effective;
      effective = Math.min(near + far, Math.max(near, effective / 4, effective - step));
      if (Math.abs(effective - before) < 3e-4 * effective) break;
    }
    return effective;
  }

  private solveDriver(): void {
    const { fit, atDriver, span } = this;
    atDriver.setPi(this.source, this.near, this.resistance, this.far);
    const middle = atDriver.crossing(fit.middle, this.middleTime);
    this.middleTime = middle;
    this.curvature = atDriver.bend / atDriver.slope;
    const first = atDriver.crossing(fit.lower, middle - span / 2);
    const firstCurvature = atDriver.bend / atDriver.slope;
    this.span = atDriver.crossing(fit.upper, middle + span / 2) - first;
    this.curvatureSpread = firstCurvature - atDriver.bend / atDriver.slope;
    this.waveform = "solved";
  }

  private solveLoad(elmore: number): void {
    const { fit, atLoad } = this;
    if (this.waveform === "fitted") this.solveDriver();
    atLoad.setFiltered(this.atDriver, elmore);
    const span = Math.hypot(this.span, elmore * fit.stepSlew);
    const middle = atLoad.crossing(fit.middle, this.middleTime + 0.9 * elmore);
    const loadSpan =
      atLoad.crossing(fit.upper, middle + 0.55 * span) - atLoad.crossing(fit.lower, middle - 0.45 * span);
    this.wireDelay = Math.max(0, middle - this.middleTime);
    this.loadSlew = Math.max(this.driverSlew, loadSpan / this.derate);
  }
}
