import { isAscii, isUtf8 } from "node:buffer";

/** UTF-8 if the bytes are that, else the likeliest of Shift-JIS, GBK and Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString("utf8");
  // Files pass through many editors, so each line is judged alone.
  const lines: string[] = [];
  for (let start = 0; start < buffer.length; ) {
    const end = buffer.indexOf(10, start) + 1 || buffer.length;
    const line = buffer.subarray(start, end);
    lines.push(isUtf8(line) ? line.toString("utf8") : decodeLegacy(line));
    start = end;
  }
  return lines.join("");
}

/**
 * The second byte of a double-byte character may look like a backslash or a brace, which would change the
 * meaning of a script. Such characters come in runs, whereas accented Latin letters stand alone.
 */
function decodeLegacy(line: Buffer): string {
  const japanese = tryDecoding(line, "shift_jis");
  const text = japanese && /[\u3041-\u30ff]/.test(japanese) ? japanese : (tryDecoding(line, "gbk") ?? japanese);
  const latin = line.toString("latin1");
  if (text && (/[\u3000-\uffef]{2}/.test(text) || /[\x80-\xff](\\\r?\n|[\x80-\xff])/.test(latin))) return text;
  return latin.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Bytes 0x80 to 0x9f. Some releases of Node decode this code page as Latin-1. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

function tryDecoding(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** By its byte-order mark, or else by the zero half of each of its first ASCII characters. */
export function detectUtf16(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (head.length < 4) return undefined;
  if (head[0] !== 0 && head[1] === 0 && head[2] !== 0 && head[3] === 0) return "utf-16le";
  if (head[0] === 0 && head[1] !== 0 && head[2] === 0 && head[3] !== 0) return "utf-16be";
  return undefined;
}

/** No-break, typographic, zero-width and ideographic spaces, and the byte-order mark of a file that was appended. */
const ODD_SPACES = /\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80|\xef\xbb\xbf|(?<![\x80-\xff])\xa0+/g;

/** Makes plain, in place, the spaces that come with text from a web page or an input method. Nobody can see them. */
export function plainSpaces(bytes: Buffer): void {
  if (isAscii(bytes)) return;
  for (const { 0: space, index } of bytes.toString("latin1").matchAll(ODD_SPACES))
    bytes.fill(32, index, index + space.length);
}
