import { writeSync } from "node:fs";

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Writes all of `text` before returning, also to a pipe that is full and set not to block. */
export function writeFully(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(neverSignalled, 0, 0, 1);
    }
  }
}
