import { createHmac } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createMessage, type Message } from "../../kernel/protocol/messages.ts";
import { Wire } from "../../kernel/protocol/wire.ts";

function dated(second: number): Message {
  const message = createMessage("kernel_info_request", {}, { session: "test" });
  return { ...message, header: { ...message.header, date: new Date(1000 * second).toISOString() } };
}

describe("the wire format", () => {
  it("signs the four JSON frames with HMAC-SHA256", () => {
    const [delimiter, signature, ...parts] = new Wire("secret").encode(dated(1));
    expect(`${delimiter}`).toBe("<IDS|MSG>");
    expect(`${signature}`).toBe(createHmac("sha256", "secret").update(Buffer.concat(parts)).digest("hex"));
  });

  it("refuses a message in which any one byte has changed", () => {
    const frames = new Wire("secret").encode(dated(1));
    const change = fc.tuple(fc.nat(frames.length - 1), fc.nat(), fc.integer({ min: 1, max: 255 }));
    fc.assert(
      fc.property(change, ([frame, place, bits]) => {
        const changed = frames.map((bytes) => Buffer.from(bytes));
        changed[frame][place % changed[frame].length] ^= bits;
        expect(() => new Wire("secret").decode(changed)).toThrow();
      }),
      { seed: 1 },
    );
    expect(new Wire("secret").decode(frames).header.msg_type).toBe("kernel_info_request");
  });

  it("refuses a replay even after its signature has been forgotten", () => {
    const wire = new Wire("secret", "hmac-sha256", 2);
    const sent = [1, 2, 3, 4, 5].map((second) => wire.encode(dated(second)));
    for (const frames of sent) wire.decode(frames);
    for (const frames of sent) expect(() => wire.decode(frames)).toThrow("replay");
    expect(() => wire.decode(wire.encode(dated(6)))).not.toThrow();
  });

  it("does not work without a key", () => {
    expect(() => new Wire("")).toThrow("has no key");
    expect(() => new Wire("secret", "hmac-none")).toThrow("unknown");
  });
});
