// npm run bench [-- NAME [ARGUMENT...]]: runs test/bench/NAME.ts, by default opensta.
import { readdirSync } from "node:fs";

const names = readdirSync("test/bench").flatMap((file) => (file.endsWith(".ts") ? file.slice(0, -3) : []));
const name = process.argv[2] ?? "opensta";
if (!names.includes(name)) {
  console.error(`No benchmark is named ${name}. There are: ${names.join(", ")}.`);
  process.exit(1);
}
process.argv[2] = `test/bench/${name}.ts`;
await import("../../install/run-source.mjs");
