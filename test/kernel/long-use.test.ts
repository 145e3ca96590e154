import { expect, it } from "vitest";
import { useForLong } from "./long-use.ts";

it("answers as a fresh load does after edits, interrupts and reloads, in flat memory", async () => {
  const { megabytes, disagreements } = await useForLong(400, 1);
  expect(disagreements).toEqual([]);
  // Compiled code is still growing this early; `npm run bench -- kernel` runs 10,000 cells.
  expect(megabytes[9] - megabytes[4]).toBeLessThan(5);
});
