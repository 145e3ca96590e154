import { StringDecoder } from "node:string_decoder";
import { TclError } from "./errors.ts";
import { list } from "./values.ts";

export interface Encoding {
  encode(text: string): Buffer;
  /** A decoder for one stream; it holds back an unfinished character until `final`. */
  decoder(): (bytes: Buffer, final: boolean) => string;
}

function native(name: BufferEncoding, unencodable?: RegExp): Encoding {
  return {
    encode: (text) => Buffer.from(unencodable ? text.replace(unencodable, "?") : text, name),
    decoder() {
      const decoder = new StringDecoder(name);
      return (bytes, final) => (final ? decoder.end(bytes) : decoder.write(bytes));
    },
  };
}

/** The platform only decodes code pages, so the encoder is the inverse of every one- and two-byte sequence. */
function codePage(label: string): Encoding {
  let inverse: Map<string, number[]> | undefined;
  const invert = (): Map<string, number[]> => {
    const decoder = new TextDecoder(label);
    const table = new Map<string, number[]>();
    for (let code = 0xffff; code >= 0; code = code === 0x8000 ? 0xff : code - 1) {
      const bytes = code > 0xff ? [code >> 8, code & 0xff] : [code];
      table.set(decoder.decode(Uint8Array.from(bytes)), bytes);
    }
    return table;
  };
  return {
    encode: (text) => Buffer.from([...text].flatMap((character) => (inverse ??= invert()).get(character) ?? [63])),
    decoder() {
      const decoder = new TextDecoder(label);
      return (bytes, final) => decoder.decode(bytes, { stream: !final });
    },
  };
}

// biome-ignore format: a table
const CODE_PAGE_LABELS: Readonly<Record<string, string>> = {
  big5: "big5", cp1250: "cp1250", cp1251: "cp1251", cp1252: "cp1252", cp932: "shift_jis", cp936: "gbk", "euc-jp": "euc-jp",
  "euc-kr": "euc-kr", gb2312: "gbk", "iso8859-2": "iso8859-2", "iso8859-15": "iso8859-15", "koi8-r": "koi8-r", shiftjis: "shift_jis",
};

const encodings = new Map<string, Encoding>([
  ["utf-8", native("utf8")],
  ["unicode", native("utf16le")],
  ["iso8859-1", native("latin1", /[^\0-\xff]/gu)],
  ["ascii", native("latin1", /[^\0-\x7f]/gu)],
  ["identity", native("latin1")],
  ...Object.entries(CODE_PAGE_LABELS).map(([name, label]): [string, Encoding] => [name, codePage(label)]),
]);

export function encodingNames(): string[] {
  return [...encodings.keys()];
}

export function findEncoding(name: string): Encoding {
  const encoding = encodings.get(name === "binary" ? "identity" : name);
  if (encoding) return encoding;
  throw new TclError(`unknown encoding "${name}"`, { errorCode: list(["TCL", "LOOKUP", "ENCODING", name]) });
}
