import type { Site } from "../../formats/gowin/sites.ts";
import type { ReportCheck } from "../../formats/gowin/timing-report.ts";
import type { Origin, PathPoints, PathSpecification } from "../model.ts";

/** Inclusive. */
interface Bounds {
  readonly least?: number;
  readonly most?: number;
}

export function isWithin(value: number, { least = -Infinity, most = Infinity }: Bounds = {}): boolean {
  return value >= least && value <= most;
}

export interface PathRequest extends Partial<PathSpecification> {
  readonly check: ReportCheck;
  readonly count: number;
  readonly perEndpoint: number;
  readonly logicLevel?: Bounds;
  /** A path must match these as well as `from` and `to`. */
  readonly fromClock?: PathPoints;
  readonly toClock?: PathPoints;
  /** Keeps the paths that start or end in one of these module instances. */
  readonly modules?: readonly string[];
}

export interface FanoutRequest {
  readonly count: number;
  readonly fanout?: Bounds;
  readonly isAscending?: boolean;
  /** Keeps the nets that reach a pin of one of these kinds. */
  readonly loads?: readonly ("clock" | "reset")[];
}

export interface CongestionRequest {
  readonly count: number;
  readonly congestion?: Bounds;
  readonly region?: Site & { kind: "grid" };
}

export interface PulseRequest {
  readonly count: number;
  readonly width?: Bounds;
  readonly hasDetail: boolean;
  readonly instances?: readonly number[];
}

/** One of the vendor's six report commands. In a constraint file it is stored, and shapes the timing report. */
export type ReportRequest = { readonly command: string } & (
  | ({ readonly kind: "paths" | "exceptions" } & PathRequest)
  | ({ readonly kind: "fanout" } & FanoutRequest)
  | ({ readonly kind: "congestion" } & CongestionRequest)
  | ({ readonly kind: "pulses" } & PulseRequest)
  | { readonly kind: "frequency"; readonly modules: readonly string[] }
);

/** A command as it was typed, on one line, which is how the report echoes it. */
export const oneLine = ({ text }: Origin): string => text.replace(/\s*\\?\n\s*/g, " ").trim();
