import { once } from "node:events";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Request } from "zeromq";
import { createMessage, VEGA_LITE_TYPE } from "../../kernel/protocol/messages.ts";
import { Wire } from "../../kernel/protocol/wire.ts";
import { eventually } from "../support/jupyter-server.ts";
import { type Exchange, TestKernel } from "../support/kernel.ts";
import { hasEnded } from "../support/programs.ts";

let kernel: TestKernel;
beforeAll(async () => {
  kernel = await TestKernel.start();
});
afterAll(() => kernel.stop());

/** Interrupts a cell once it has printed something, which also shows that output leaves while it runs. */
async function interrupted(code: string): Promise<Exchange> {
  const { exchange, done } = kernel.begin(code);
  await eventually("the cell to start", () => exchange.stream("stdout"));
  await kernel.interrupt();
  return done;
}

const chart = '{ mark: "bar", data: { values: [{ a: 1 }] }, encoding: { x: { field: "a", type: "quantitative" } } }';

describe("cells", () => {
  it("frames a cell's output between busy and idle", async () => {
    const exchange = await kernel.execute("puts hello; puts stderr oops; expr {6 * 7}");
    const types = exchange.published.map(({ header }) => header.msg_type);
    expect(types).toEqual(["status", "execute_input", "stream", "stream", "execute_result", "status"]);
    expect([exchange.stream("stdout"), exchange.stream("stderr"), exchange.result]).toEqual([
      "hello\n",
      "oops\n",
      "42",
    ]);
  });

  it("shows an error's line with a caret, and aborts the cells queued behind it", async () => {
    const [failing, queued] = [kernel.begin("set a 1\nputz a"), kernel.begin("set a 2")];
    expect((await failing.done).traceback).toMatch(/line 2\n.*putz a\n +\^.*"puts"/s);
    expect((await queued.done).reply.status).toBe("aborted");
    expect(await kernel.evaluate("set a")).toBe("1");
  });

  it("shows nothing of a silent request, and does not count it", async () => {
    const before = (await kernel.execute("")).reply.execution_count;
    const content = { code: "puts hidden; set b 3", silent: true, user_expressions: { twice: "expr {2 * $b}" } };
    const { reply, published } = await kernel.ask("execute_request", content);
    expect(published.map(({ header }) => header.msg_type)).toEqual(["status", "status"]);
    expect(reply).toMatchObject({
      execution_count: before,
      user_expressions: { twice: { data: { "text/plain": "6" } } },
    });
  });

  it("lets exit end the cell only", async () => {
    expect((await kernel.execute("set kept 1; exit; set kept 2")).reply.status).toBe("ok");
    expect((await kernel.execute("exit 3")).traceback).toContain("exit status 3");
    expect(await kernel.evaluate("set kept")).toBe("1");
  });

  it("names the one cell language that there is", async () => {
    expect((await kernel.execute("%%python\n1")).traceback).toContain("%%ts alone");
  });

  it("meets IPython's habits halfway", async () => {
    expect((await kernel.execute("create_clock?")).stream("stdout")).toContain("-period");
    expect((await kernel.execute("!ls -l")).traceback).toContain("exec ls -l");
  });

  it("counts the cursor in code points", async () => {
    const { reply } = await kernel.ask("complete_request", { code: "puts 😀; lrever", cursor_pos: 14 });
    expect(reply).toMatchObject({ matches: ["lreverse"], cursor_start: 8, cursor_end: 14 });
  });

  it("adds a PNG to a chart and keeps the outputs in order", async () => {
    const exchange = await kernel.execute(`%%ts\nconsole.log("a"); display(${chart}); console.log("b")`);
    expect(exchange.published.slice(2, -1).map(({ header }) => header.msg_type)).toEqual([
      "stream",
      "display_data",
      "stream",
    ]);
    const [bundle] = exchange.bundles;
    expect(Object.keys(bundle).sort()).toEqual([VEGA_LITE_TYPE, "image/png", "text/plain"]);
    expect(Buffer.from(`${bundle["image/png"]}`, "base64").toString("latin1", 1, 4)).toBe("PNG");
  });

  it("reads no file to draw a chart", async () => {
    kernel.scratch.write("rows.json", '[{"a": 1}]');
    const { bundles } = await kernel.execute(`%%ts\ndisplay({ ...${chart}, data: { url: "rows.json" } })`);
    expect(Object.keys(bundles[0]).sort()).toEqual([VEGA_LITE_TYPE, "text/plain"]);
  });

  it("lists a slider's comms, and redraws in place when it moves", async () => {
    const cell = await kernel.execute(
      "%%ts\ninteract({ n: { from: 0, to: 9, step: 1 } }, ({ n }) => display(`twice is ${2 * n}`))",
    );
    const slider = cell.of("comm_open").find((content) => JSON.stringify(content).includes("FloatSliderModel"));
    const { comms } = (await kernel.ask("comm_info_request", { target_name: "jupyter.widget" })).reply;
    expect(comms).toHaveProperty([`${slider?.comm_id}`], { target_name: "jupyter.widget" });
    const moved = await kernel.ask("comm_msg", {
      comm_id: slider?.comm_id,
      data: { method: "update", state: { value: 4 } },
    });
    const { transient } =
      cell.of("display_data").find((content) => JSON.stringify(content).includes("twice is 0")) ?? {};
    expect(moved.of("update_display_data")).toContainEqual({
      transient,
      data: expect.objectContaining({ "text/plain": "twice is 8" }),
      metadata: { "edgewise/display": (transient as { display_id: string }).display_id },
    });
  });

  it("closes a comm that nobody accepts", async () => {
    const exchange = await kernel.ask("comm_open", { comm_id: "one", target_name: "nobody", data: {} });
    expect(exchange.of("comm_close")).toMatchObject([{ comm_id: "one" }]);
    expect((await kernel.ask("comm_info_request", { target_name: "nobody" })).reply.comms).toEqual({});
  });
});

describe("an interrupt", () => {
  it.each([
    ["a Tcl loop", "puts go; while 1 {catch {incr n}}"],
    ["a Tcl sleep", "puts go; after 600000"],
    ["a program", `puts go; exec {${process.execPath}} -e {setTimeout(() => {}, 600000)}`],
    ["a JavaScript loop", '%%ts\nconsole.log("go"); for (;;) try { tcl`incr n` } catch {}'],
    ["a loop after an await", '%%ts\nawait 0; console.log("go"); for (;;);'],
    ["a loop of awaits", '%%ts\nconsole.log("go"); for (;;) await 0;'],
    ["a loop in a timer", '%%ts\nawait new Promise(() => setTimeout(() => { console.log("go"); for (;;); }))'],
    ["a promise that never settles", '%%ts\nconsole.log("go"); await new Promise(() => {})'],
    ["a runaway regular expression", '%%ts\nconsole.log("go"); /(a+)+b/.test("a".repeat(80))'],
    ["JavaScript called from Tcl", "proc spin {} {ts {for (;;);}}; puts go; spin"],
  ])("stops %s and keeps the variables", async (name, code) => {
    await kernel.evaluate(`set kept {${name}}; ts {const kept = ${name.length}}`);
    expect((await interrupted(code)).reply.ename).toBe("Interrupted");
    expect(await kernel.evaluate("list $kept [ts kept] [info level]")).toBe(`{${name}} ${name.length} 0`);
  });

  it("stops a loop that sleeps, for good", async () => {
    const sleep = "new Promise((resolve) => setTimeout(resolve, 2))";
    await interrupted(`%%ts\nlet turns = 0; console.log("go"); for (;;) { turns++; await ${sleep} }`);
    expect(await kernel.evaluate(`%%ts\nconst seen = turns; await ${sleep}; await ${sleep}; turns - seen`)).toBe("0");
  });

  it("leaves the heartbeat answering", async () => {
    const { exchange, done } = kernel.begin("puts go; while 1 {}");
    await eventually("the cell to start", () => exchange.stream("stdout"));
    const heart = new Request();
    heart.connect(`tcp://127.0.0.1:${kernel.connection.hb_port}`);
    await heart.send("ping");
    expect(`${await heart.receive()}`).toBe("ping");
    heart.close();
    kernel.process.kill("SIGINT");
    expect((await done).reply.ename).toBe("Interrupted");
  });
});

describe("endless output", () => {
  it.each([
    ["lines", "while 1 {puts again}", "20,000 lines"],
    ["text", "while 1 {puts -nonewline [string repeat x 999]}", "1 MB of text"],
    ["displays", "%%ts\nfor (;;) display(1)", "500 outputs"],
  ])("is cut short: %s", async (_, code, limit) => {
    const { exchange, done } = kernel.begin(code);
    await eventually("the notice", () => exchange.stream("stderr"));
    await kernel.interrupt();
    await done;
    expect(exchange.stream("stderr")).toContain(`cut short after ${limit}`);
    expect(exchange.stream("stdout").length).toBeLessThanOrEqual(1_000_000);
    expect(exchange.published.length).toBeLessThan(510);
    expect((await kernel.execute("puts fine")).stream("stdout")).toBe("fine\n");
  });
});

describe("messages that are not ours", () => {
  it("are dropped if unsigned, wrongly signed or replayed", async () => {
    await kernel.evaluate("set runs 0");
    const request = () => createMessage("execute_request", { code: "incr runs" }, { session: "other" });
    const genuine = kernel.wire.encode(request());
    const unsigned = kernel.wire.encode(request()).with(1, Buffer.alloc(0));
    for (const frames of [unsigned, new Wire("guess").encode(request()), genuine, genuine, [Buffer.from("noise")]]) {
      await kernel.sendFrames("shell", frames);
    }
    expect(await kernel.evaluate("set runs")).toBe("1");
    await eventually("the log", () => /unsigned.*signature is wrong.*replay.*incomplete/s.test(kernel.log));
  });
});

describe("the session process", () => {
  it("is replaced when it dies in a cell", async () => {
    expect((await kernel.execute('ts {process.kill(process.pid, "SIGKILL")}')).traceback).toContain(
      "session process ended",
    );
    const next = await kernel.execute("info exists kept");
    expect([next.result, next.stream("stderr")]).toEqual(["0", ""]);
  });

  it("is replaced when it dies between cells, and the next cell says so", async () => {
    const pid = Number(await kernel.evaluate("pid"));
    process.kill(pid, "SIGKILL");
    await eventually(
      "a new session",
      async () => (await kernel.ask("is_complete_request", { code: "" })).reply.status === "complete",
    );
    const next = await kernel.execute("expr 1");
    expect([next.result, next.stream("stderr")]).toEqual(["1", expect.stringContaining("session process ended")]);
  });

  it.each(["SIGKILL", "shutdown"])("ends with the kernel, as do its programs: %s", async (how) => {
    const doomed = await TestKernel.start();
    const program = `exec {${process.execPath}} -e {setTimeout(() => {}, 600000)} &`;
    const pids = `${await doomed.evaluate(`list [pid] [${program}]`)}`.split(" ").map(Number);
    doomed.begin("while 1 {}");
    const ended = once(doomed.process, "exit");
    if (how === "SIGKILL") doomed.process.kill(how);
    else
      expect((await doomed.send("shutdown_request", { restart: true }, {}, "control").done).reply.restart).toBe(true);
    await ended;
    await eventually("the processes to end", () => pids.every(hasEnded));
    await doomed.stop();
  });
});
