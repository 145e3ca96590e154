import { createHmac, getHashes, timingSafeEqual } from "node:crypto";
import { InputError } from "../../lib/support/errors.ts";
import { isJsonObject } from "../../lib/support/json.ts";
import type { Header, Message } from "./messages.ts";

const delimiter = Buffer.from("<IDS|MSG>");
/** As many as Jupyter's own kernels remember. */
const REMEMBERED_SIGNATURES = 65_536;

/** Turns messages into signed ZeroMQ frames and back. */
export class Wire {
  private readonly key: string;
  private readonly hash: string;
  private readonly remembered: number;
  /** The dates of accepted messages by signature, oldest first. */
  private readonly seen = new Map<string, number>();
  /** A forgotten message cannot be replayed either: nothing as old as it is accepted. */
  private forgottenUntil = Number.NEGATIVE_INFINITY;

  constructor(key: string, scheme = "hmac-sha256", remembered = REMEMBERED_SIGNATURES) {
    this.key = key;
    this.hash = scheme.replace(/^hmac-/, "");
    this.remembered = remembered;
    if (key === "") {
      const fix = "Leave Jupyter's Session.key at its default, so that messages are signed.";
      throw new InputError("The connection file has no key, so anyone on this machine could run code.", { fix });
    }
    if (!getHashes().includes(this.hash)) throw new InputError(`The signature scheme "${scheme}" is unknown.`);
  }

  encode({ identities, header, parent_header, metadata, content }: Message): Buffer[] {
    const parts = [header, parent_header, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, delimiter, Buffer.from(this.sign(parts)), ...parts];
  }

  /** Throws, with the reason, for frames that are malformed, unsigned, wrongly signed or replayed. */
  decode(frames: readonly Buffer[]): Message {
    const start = frames.findIndex((frame) => frame.equals(delimiter));
    if (start < 0 || frames.length < start + 6) throw new Error("it is incomplete");
    const [signature, ...parts] = frames.slice(start + 1, start + 6);
    const expected = this.sign(parts);
    if (signature.length === 0) throw new Error("it is unsigned");
    if (signature.length !== expected.length || !timingSafeEqual(signature, Buffer.from(expected))) {
      throw new Error("its signature is wrong");
    }
    const objects: unknown[] = parts.map((part) => JSON.parse(part.toString()));
    if (!objects.every(isJsonObject) || typeof objects[0].msg_type !== "string") throw new Error("it is malformed");
    const [, parent_header, metadata, content] = objects;
    const header = objects[0] as unknown as Header;
    this.acceptOnce(expected, Date.parse(header.date) || 0);
    return { identities: frames.slice(0, start), header, parent_header, metadata, content };
  }

  private acceptOnce(signature: string, date: number): void {
    if (this.seen.has(signature) || date <= this.forgottenUntil) throw new Error("it is a replay");
    // A client whose clock runs ahead must not lock the others out.
    this.seen.set(signature, Math.min(date, Date.now()));
    if (this.seen.size <= this.remembered) return;
    const [[oldest, oldestDate]] = this.seen;
    this.seen.delete(oldest);
    this.forgottenUntil = Math.max(this.forgottenUntil, oldestDate);
  }

  private sign(parts: readonly Buffer[]): string {
    return parts.reduce((hmac, part) => hmac.update(part), createHmac(this.hash, this.key)).digest("hex");
  }
}
