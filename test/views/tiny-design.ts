import { packagePath } from "../../lib/support/package-root.ts";
import { testWorkspace } from "../support/workspace.ts";

export const fixture = (name) => packagePath("test/views/fixtures", name).replaceAll("\\", "/");

export const LOAD_TINY = `read_liberty {${fixture("tiny.lib")}}; read_lef {${fixture("tiny.lef")}}; read_def {${fixture("tiny.def")}}`;

/**
 * Three constrained endpoints. With 0.3 from the clock and 0.1 of setup time, at a period of 0.75:
 * core/sum[0] after NAND INV INV: 0.75 - 0.8 = -0.05; core/sum[1] after one more INV: -0.15; io/z after BUF: 0.2.
 */
export function tinyDesign(options = { isNotebook: true }) {
  const bench = testWorkspace(options);
  bench.cell("load", LOAD_TINY);
  bench.cell("clock", "create_clock -period 0.75 clk");
  /** The last view that the code shows. */
  const shown = (code) => {
    bench.tcl(code);
    return bench.seen.views.at(-1);
  };
  return { ...bench, shown };
}

/** Channels that record what the kernel sends, and let a test play the browser. */
export function fakeChannels() {
  const opened = [];
  const acceptors = new Map();
  const make = (target, data, metadata) => {
    const channel = { id: `comm${opened.length}`, target, data, metadata, sent: [], isClosed: false };
    opened.push(channel);
    return Object.assign(channel, {
      send: (message) => channel.sent.push(JSON.parse(JSON.stringify(message))),
      onMessage: (handler) => (channel.receive = handler),
      onClose() {},
      close: () => (channel.isClosed = true),
    });
  };
  const connect = (target, data) => {
    const channel = make(target, data);
    acceptors.get(target)(channel, data);
    return channel;
  };
  return { opened, connect, open: make, accept: (target, handler) => acceptors.set(target, handler) };
}
