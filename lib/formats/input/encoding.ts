import { isUtf8 } from "node:buffer";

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

/** For `Diagnostic.fix`, if the text holds a character that a word processor or a PDF put in place of a plain one. */
export function typographyFix(text: string): string | undefined {
  if (/[‘’“”]/.test(text)) return "It holds a typographic quote, as pasted from a document: type a plain one.";
  if (/[\u2010-\u2015\u2212]/.test(text))
    return "It holds a typographic dash, as pasted from a document: type a plain -.";
  if (/[\u00a0\u2000-\u200b\u3000\ufeff]/.test(text)) return "It holds a space that is not a plain one: type it again.";
  return undefined;
}
