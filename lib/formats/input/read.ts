import { InputError } from "../../support/errors.ts";
import { decodeText } from "./encoding.ts";
import { InputFile } from "./input-file.ts";
import type { FileContext } from "./input-log.ts";
import { INPUT_LIMITS, megabytes } from "./limits.ts";
import { LineWindow } from "./line-window.ts";

/** The whole file as `InputFile` gives it. */
export function readBytes(path: string, context: FileContext = {}, limit: number = INPUT_LIMITS.wholeBytes): Buffer {
  return InputFile.with(path, context, (file) => gather(file, limit));
}

function gather(file: InputFile, limit: number): Buffer {
  let bytes = Buffer.allocUnsafe(0);
  let length = 0;
  for (let block = file.next(); block; block = file.next()) {
    const needed = Math.max(length + block.length, file.isPlain ? file.size : 0);
    if (needed > limit) {
      throw new InputError(`The file holds more than ${megabytes(limit)}, the limit for its kind.`, {
        location: { file: file.path },
      });
    }
    if (needed > bytes.length) {
      // Pages that are never written cost nothing, so the guess can be generous.
      const larger = Buffer.allocUnsafe(Math.min(limit, file.isPlain ? needed : Math.max(needed * 2, file.size * 8)));
      bytes.copy(larger, 0, 0, length);
      bytes = larger;
    }
    length += block.copy(bytes, length);
  }
  return bytes.subarray(0, length);
}

/** A small file as one string, whose lines end in a line feed alone. */
export function readText(path: string, context: FileContext = {}): string {
  return InputFile.with(path, context, (file) => {
    file.keepsOddSpaces = true;
    return decodeText(gather(file, INPUT_LIMITS.textBytes)).replaceAll("\r\n", "\n");
  });
}

/** The same text in pieces of whole lines, for a file of any size. Run it to its end or call `return`. */
export function* readTextChunks(path: string, context: FileContext = {}): Generator<string, void, void> {
  const file = new InputFile(path, context);
  file.keepsOddSpaces = true;
  try {
    file.record();
    const window = new LineWindow(file);
    while (window.advance()) {
      const end = window.lacksFinalNewline ? window.end - 1 : window.end;
      yield decodeText(window.bytes.subarray(0, end)).replaceAll("\r\n", "\n");
    }
    file.record();
  } finally {
    file.close();
  }
}
