import { mkdirSync, utimesSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { eventually } from "../support/jupyter-server.ts";
import { TestKernel } from "../support/kernel.ts";

let kernel: TestKernel;
beforeAll(async () => {
  kernel = await TestKernel.start();
});
afterAll(() => kernel.stop());

const run = (code: string) => kernel.evaluate(`%%ts\n${code}`);
const fail = (code: string) => kernel.execute(`%%ts\n${code}`);

/** `|` marks the cursor. */
async function at(type: string, marked: string) {
  const code = `%%ts\n${marked}`;
  return (await kernel.ask(type, { code: code.replace("|", ""), cursor_pos: code.indexOf("|") })).reply;
}

describe("top-level names", () => {
  it("persist, and can be declared again as anything", async () => {
    await run("const a: number = 1; function twice() { return 2 * a }");
    expect(await run("let a = 21; twice()")).toBe("42");
    expect(await run("class a { static b = 3 }; a.b")).toBe("3");
    expect(await run("const total = 1")).toBeUndefined();
    expect(await run("const total = total + 1; total")).toBe("2");
  });

  it("come out of every kind of declaration", async () => {
    await run(`export const { p, q: [r, , s = 4, ...t], ...u } = { p: 1, q: [2, 0, undefined, 5], v: 6 };
      enum Side { Early, Late }
      interface Shape { w: number }
      export async function* count() { yield later() }
      function later() { return Side.Late }`);
    expect(await run("JSON.stringify([p, r, s, t, u, (await count().next()).value]).length")).toBe(
      `${'[1,2,4,[5],{"v":6},1]'.length}`,
    );
    expect(await run("enum Last { One }")).toBeUndefined();
  });

  it("may be used by a function before a later cell declares them", async () => {
    await run("const early = () => late + hoisted(); function hoisted() { return 1 }");
    expect(await run("const late = 2; early()")).toBe("3");
  });

  it("may hide Node's own without harming the engine", async () => {
    await run('const performance = 1, Buffer = "BUF_X1", Map = 3');
    expect(await run("performance + Buffer.length + Map")).toBe("10");
    expect(await kernel.evaluate("dict size [dict create a 1 b 2]")).toBe("2");
  });
});

describe("waiting and importing", () => {
  it("awaits at top level, and leaves a promise that is not awaited alone", async () => {
    expect(
      await run("let sum = await Promise.resolve(1); for await (const n of [2, Promise.resolve(3)]) sum += n; sum"),
    ).toBe("6");
    expect(await run("new Promise(() => {})")).toContain("pending");
  });

  it("imports Node's modules, local packages and the provided ones", async () => {
    mkdirSync(kernel.scratch.path("node_modules", "local"), { recursive: true });
    kernel.scratch.write("node_modules/local/index.js", "module.exports = 5");
    await run(
      'import path, { sep as separator } from "node:path"; import five from "local"; import * as arquero from "arquero"',
    );
    expect(
      await run(
        '[path.sep === separator, five, arquero.table({ a: [1, 2] }).numRows(), typeof (await import("edgewise"))].join()',
      ),
    ).toContain("true,5,2,object");
    expect((await fail('import { readFileSnyc } from "node:fs"')).traceback).toContain('"readFileSync"');
  });

  it("imports TypeScript files, and again once they have changed", async () => {
    const file = kernel.scratch.write("helper.ts", "export const margin: number = 1;");
    expect(await run('import { margin } from "./helper.ts"; margin')).toBe("1");
    kernel.scratch.write(
      "helper.ts",
      "export const margin: number = 2;\n\nexport function bad(): never { throw new Error('no') }",
    );
    utimesSync(file, 1, 1);
    expect(await run('import { margin, bad } from "./helper"; margin')).toBe("2");
    expect((await fail("bad()")).traceback).toMatch(/helper\.ts:3:/);
  });

  it("reports an error in a timer, and lives on", async () => {
    const exchange = await fail('setTimeout(() => { throw new Error("late") }, 20); undefined');
    await eventually("the report", () => exchange.stream("stderr").includes("late"));
    expect(await run("total")).toBe("2");
  });
});

describe("errors", () => {
  it("give the line as typed, in the cell that holds it", async () => {
    const { reply } = await fail(
      "interface Gone {\n  x: number;\n}\nfunction deep(value: any) {\n  return value.x.y;\n}",
    );
    const { traceback } = await fail("type T = 1;\n\nconst got = deep({});");
    const cell = Number(reply.execution_count);
    expect(traceback?.split("\n")).toEqual([
      "TypeError: Cannot read properties of undefined (reading 'y')",
      `  at cell ${cell}, line 6`,
      "      return value.x.y;",
      "                     ^",
      `  called from cell ${cell + 1}, line 4`,
    ]);
  });

  it.each(["tcl`create_clok clk`", "timing.endpoints()", "plot.slack()"])(
    "give the line that called %s",
    async (call) => {
      expect((await kernel.execute(`%%ts\nlet a = 1;\n${call}`)).traceback).toMatch(/\n {2}at cell \d+, line 3\n/);
    },
  );

  it("point at a mistake in the syntax, and run nothing", async () => {
    const exchange = await fail('console.log("ran");\nconst x = (1 + ;');
    expect(exchange.traceback).toMatch(
      /Expression expected.\n {2}at cell \d+, line 3\n {4}const x = \(1 \+ ;\n {19}\^/,
    );
    expect(exchange.stream("stdout")).toBe("");
  });
});

describe("the two languages", () => {
  it("call each other", async () => {
    await kernel.evaluate("proc square {x} {expr {$x * $x}}");
    await run("const squares = (n: number) => Array.from({ length: n }, (_, i) => Number(tcl`square ${i}`))");
    expect(await kernel.evaluate("lindex [ts {squares(4)}] end")).toBe("9");
    expect(await kernel.evaluate("dict get [ts {({ a: [1, true] })}] a")).toBe("1 1");
  });

  it("let Tcl catch what TypeScript throws", async () => {
    expect(await kernel.evaluate('catch {ts {throw new Error("no")}} message; set message')).toBe("no");
    expect((await kernel.execute("ts {await 1}")).traceback).toContain("cannot await");
    expect((await kernel.execute("set a 1\nts {\n  null.x\n}")).traceback).toMatch(/line 3\n +null\.x/);
  });
});

describe("completion", () => {
  it("knows the types of earlier cells' names", async () => {
    await run("const corner = { voltage: 0.9, volume: 1, name: 'slow' }");
    await run("const corners = [corner]");
    expect(await at("complete_request", "foo(corners[0].vol|")).toMatchObject({
      matches: ["voltage", "volume"],
      cursor_start: 20,
    });
    expect((await at("complete_request", "const corner = 'text'; corner.toUpp|")).matches).toEqual(["toUpperCase"]);
  });

  it("knows the API, its packages and Node", async () => {
    expect((await at("complete_request", "aq.table({}).groupb|")).matches).toEqual(["groupby"]);
    expect((await at("complete_request", 'import fs from "node:fs"; fs.readFileS|')).matches).toEqual(["readFileSync"]);
    expect((await at("inspect_request", "tc|l")).data).toMatchObject({ "text/plain": expect.stringContaining("tcl") });
    expect((await at("inspect_request", "parseInt(|")).data).toMatchObject({
      "text/plain": expect.stringContaining("radix"),
    });
  });

  it("knows Tcl inside the tcl tag, and only there", async () => {
    const value = "$".concat("{1}");
    expect((await at("complete_request", `tcl\`create_clock -period ${value} -wave|\``)).matches).toEqual([
      "-waveform",
    ]);
    expect((await at("complete_request", "tcl`help`; timing.endp|")).matches).toEqual(["endpoints"]);
  });

  it("tells unfinished code from finished", async () => {
    expect((await at("is_complete_request", "if (a) {|")).status).toBe("incomplete");
    expect((await at("is_complete_request", "if (a) {}|")).status).toBe("complete");
  });
});
