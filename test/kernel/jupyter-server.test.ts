import { type Kernel, KernelAPI, KernelConnection, type KernelMessage } from "@jupyterlab/services";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { serverSettings } from "../../kernel/notebooks/server-client.ts";
import { eventually, JupyterServer } from "../support/jupyter-server.ts";
import { hasEnded } from "../support/programs.ts";
import { Scratch } from "../support/scratch.ts";
import { SMALL_DESIGN, writeSmallDesign } from "./small-design.ts";

const scratch = new Scratch();
let server: JupyterServer;
let kernel: Kernel.IKernelConnection;

beforeAll(async () => {
  vi.spyOn(console, "debug").mockReturnValue();
  vi.spyOn(console, "warn").mockReturnValue();
  writeSmallDesign(scratch);
  server = await JupyterServer.start("server", scratch.folder);
  const settings = serverSettings(`${server.url}?token=${server.token}`);
  kernel = new KernelConnection({
    model: await KernelAPI.startNew({ name: "edgewise" }, settings),
    serverSettings: settings,
  });
});
afterAll(async () => {
  kernel.dispose();
  await server.stop();
  scratch.remove();
});

function begin(code: string, metadata = {}) {
  const future = kernel.requestExecute({ code, stop_on_error: true }, false, metadata);
  const seen = { texts: [] as string[], types: [] as string[], result: "" };
  future.onIOPub = ({ header, content }: KernelMessage.IIOPubMessage) => {
    const { text, data } = content as { text?: string; data?: Record<string, string> };
    seen.types.push(header.msg_type);
    seen.texts.push(text ?? data?.["text/plain"] ?? "");
    if (header.msg_type === "execute_result") seen.result = data?.["text/plain"] ?? "";
  };
  return { seen, done: future.done.then(({ content }) => ({ ...seen, reply: content, text: seen.texts.join("") })) };
}

const execute = (code: string, metadata = {}) => begin(code, metadata).done;
const worstSlack = async () => Number((await execute("worst_slack -max")).result);

describe("through a Jupyter server", () => {
  it("introduces itself", async () => {
    expect(await kernel.info).toMatchObject({
      implementation: "edgewise",
      protocol_version: "5.3",
      language_info: { name: "tcl" },
    });
  });

  it("times a design", async () => {
    expect((await execute(SMALL_DESIGN.load, { cellId: "load" })).reply.status).toBe("ok");
    await execute("create_clock -period 1 clk", { cellId: "clock" });
    expect(await worstSlack()).toBeCloseTo(1 - SMALL_DESIGN.shortestPeriod);
  });

  it("lets a cell own its constraints", async () => {
    const uncertain = await execute("set_clock_uncertainty 0.1 clk", { cellId: "margin" });
    expect(uncertain.text).toMatch(/WNS/);
    expect(await worstSlack()).toBeCloseTo(0.9 - SMALL_DESIGN.shortestPeriod);
    await execute("set_clock_uncertainty 0.2 clk; error oops", { cellId: "margin" });
    expect(await worstSlack()).toBeCloseTo(0.9 - SMALL_DESIGN.shortestPeriod);
    await execute("# nothing now", { cellId: "margin" });
    expect(await worstSlack()).toBeCloseTo(1 - SMALL_DESIGN.shortestPeriod);
  });

  it("withdraws a deleted cell's constraints, even if the request that says so is aborted", async () => {
    await execute("set_clock_uncertainty 0.1 clk", { cellId: "margin" });
    const [, aborted] = await Promise.all([
      execute("after 300; error oops"),
      execute("expr 1", { deletedCells: ["margin"] }),
    ]);
    expect(aborted.reply.status).toBe("aborted");
    expect(await worstSlack()).toBeCloseTo(1 - SMALL_DESIGN.shortestPeriod);
  });

  it("gives the same answers when all cells run again, and keeps the constraints when only the first does", async () => {
    const cells = {
      // The pause lets the other requests reach the kernel's queue on however busy a machine.
      load: `${SMALL_DESIGN.load}; after 300`,
      clock: "create_clock -period 1 clk",
      before: "worst_slack -max",
      margin: "set_clock_uncertainty 0.1 clk",
    };
    for (const _run of [1, 2]) {
      const [, , before] = await Promise.all(Object.entries(cells).map(([cellId, code]) => execute(code, { cellId })));
      expect(Number(before.result)).toBeCloseTo(1 - SMALL_DESIGN.shortestPeriod);
    }
    await execute(cells.load, { cellId: "load" });
    expect(await worstSlack()).toBeCloseTo(0.9 - SMALL_DESIGN.shortestPeriod);
    await execute("", { cellId: "margin" });
  });

  it.each(["puts go; while 1 {}", "puts go; ts {for (;;);}"])(
    "keeps the design and undoes the cell on an interrupt: %s",
    async (loop) => {
      const { seen, done } = begin(`set_clock_uncertainty 0.3 clk; ${loop}`, { cellId: "endless" });
      await eventually("the cell to start", () => seen.types.includes("stream"));
      await kernel.interrupt();
      expect((await done).reply).toMatchObject({ status: "error", ename: "Interrupted" });
      expect(await worstSlack()).toBeCloseTo(1 - SMALL_DESIGN.shortestPeriod);
    },
  );

  it("completes, inspects and remembers", async () => {
    expect((await kernel.requestComplete({ code: "get_cells cap", cursor_pos: 13 })).content).toMatchObject({
      matches: ["capture"],
    });
    expect(
      (await kernel.requestInspect({ code: "create_clock", cursor_pos: 3, detail_level: 0 })).content,
    ).toMatchObject({ found: true });
    expect((await kernel.requestIsComplete({ code: "if 1 {" })).content.status).toBe("incomplete");
    const { content } = await kernel.requestHistory({ hist_access_type: "tail", n: 1, raw: true, output: false });
    expect(content).toMatchObject({ history: [[1, expect.any(Number), "worst_slack -max"]] });
  });

  it("restarts with nothing left", async () => {
    const pid = Number((await execute("set old 1; pid")).result);
    await kernel.restart();
    expect(await execute("info exists old")).toMatchObject({ result: "0", reply: { execution_count: 1 } });
    expect(hasEnded(pid)).toBe(true);
  });

  it("leaves no process behind when Jupyter is killed", async () => {
    const pids = (await execute("ts {[process.pid, process.ppid]}")).result.split(" ").map(Number);
    expect(pids.map(hasEnded)).toEqual([false, false]);
    server.process.kill("SIGKILL");
    await eventually("the kernel to end", () => pids.every(hasEnded));
  });
});
