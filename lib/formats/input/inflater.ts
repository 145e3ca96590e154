import { constants, createGunzip, type Gunzip } from "node:zlib";

/** Node offers synchronous inflation only of a whole buffer; this is the handle on which it builds that. */
interface GunzipInternals {
  readonly _handle: {
    writeSync(flush: number, from: Buffer, at: number, count: number, to: Buffer, toAt: number, room: number): void;
  };
  /** The room left in the output, then the input not yet used. */
  readonly _writeState: Uint32Array;
}

/** Inflates gzip synchronously, a block at a time. */
export class Inflater {
  private readonly stream: Gunzip = createGunzip().on("error", () => {});
  private readonly nextBlock: () => Buffer;
  private block: Buffer;
  private at = 0;

  /** `nextBlock` gives the compressed bytes after `first`, and an empty block at the end. */
  constructor(first: Buffer, nextBlock: () => Buffer) {
    this.block = first;
    this.nextBlock = nextBlock;
  }

  /** Returns the number of bytes made: zero at the end. Throws zlib's error if the data is damaged or cut short. */
  inflate(into: Buffer): number {
    const { _handle, _writeState } = this.stream as unknown as GunzipInternals;
    for (;;) {
      if (this.at === this.block.length) [this.block, this.at] = [this.nextBlock(), 0];
      const available = this.block.length - this.at;
      const flush = available === 0 ? constants.Z_FINISH : constants.Z_NO_FLUSH;
      _handle.writeSync(flush, this.block, this.at, available, into, 0, into.length);
      if (this.stream.errored) throw this.stream.errored;
      const made = into.length - _writeState[0];
      const used = available - _writeState[1];
      this.at += used;
      if (made > 0 || used === 0) return made;
    }
  }

  close(): void {
    this.stream.destroy();
  }
}
