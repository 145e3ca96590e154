import type { BlockSource } from "../input/line-window.ts";
import { readHeader, type SpefHeader } from "./header.ts";
import { NameMap } from "./name-map.ts";
import type { NetBatch } from "./net-batch.ts";
import { NetReader } from "./net-reader.ts";
import { Scanner, type TripletChoice } from "./scanner.ts";

export interface SpefSink {
  /** Once, before the nets. */
  begin(header: SpefHeader, map: NameMap): void;
  /** In the file's order. The batch is valid only during the call. */
  addNets(batch: NetBatch): void;
}

export interface SpefSettings {
  readonly triplet: TripletChoice;
  /** A coupling capacitor counts as one to ground of this many times its value. */
  readonly couplingFactor: number;
}

/** Returns whether the file has triplets whose figures differ. */
export function parseSpef(source: BlockSource, sink: SpefSink, { triplet, couplingFactor }: SpefSettings): boolean {
  const scanner = new Scanner(source, triplet);
  const map = new NameMap();
  const header = readHeader(scanner, map);
  sink.begin(header, map);
  new NetReader(scanner, header, couplingFactor).readAll((batch) => sink.addNets(batch));
  return scanner.sawTriplet;
}
