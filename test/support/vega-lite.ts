import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect } from "vitest";
import { packagePath } from "../../lib/support/package-root.ts";
import type { View } from "../../lib/views/view.ts";
import { defined } from "./defined.ts";

let validate: ReturnType<Ajv["compile"]> | undefined;

/** Checks a view's chart against the schema of the Vega-Lite that JupyterLab ships, and its size. Returns the chart. */
export function expectValidChart(view: View | undefined) {
  const spec = JSON.parse(JSON.stringify(view?.vegaLite?.()));
  // Unoptimised, the schema compiles several times faster.
  const options = { strict: false, validateFormats: false, validateSchema: false, inlineRefs: false };
  validate ??= new Ajv({ ...options, code: { optimize: false } }).compile(
    JSON.parse(readFileSync(packagePath("node_modules/vega-lite-5/build/vega-lite-schema.json"), "utf8")),
  );
  const errors = validate(spec) ? [] : defined(validate.errors);
  const deepest = errors.sort((a, b) => b.instancePath.length - a.instancePath.length).slice(0, 5);
  expect(deepest.map((error) => `${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`)).toEqual([]);
  expect(view?.html, "HTML would hide the chart").toBeUndefined();
  expect(JSON.stringify(spec).length).toBeLessThan(800_000);
  return spec;
}
