import { expect, it } from "vitest";
import { didYouMean, nearestNames } from "../../lib/support/suggest.ts";

const names = ["clk", "clk_a", "clk_b", "report_checks", "reset"];

it.each([
  ["report_chekcs", ["report_checks"]],
  ["CLK", ["clk"]],
  ["clk_c", ["clk_a", "clk_b"]],
  ["report", ["report_checks"]],
  ["x", []],
  ["data_out", []],
])("finds the names nearest to %s", (name, nearest) => expect(nearestNames(name, names)).toEqual(nearest));

it("words the suggestion", () => {
  expect(didYouMean("clk_c", names)).toBe('Did you mean "clk_a" or "clk_b"?');
  expect(didYouMean("data_out", names)).toBeUndefined();
});
