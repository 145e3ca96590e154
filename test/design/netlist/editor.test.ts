import { expect, it } from "vitest";
import type { Library } from "../../../lib/design/library/library.ts";
import { NetlistEditor } from "../../../lib/design/netlist/editor.ts";
import type { Netlist } from "../../../lib/design/netlist/netlist.ts";
import { verilogText } from "../../../lib/design/netlist/verilog-text.ts";
import { InputError } from "../../../lib/support/errors.ts";
import { defined } from "../../support/defined.ts";
import { linkText, wiresOf } from "../../support/netlists.ts";
import { pick, seededRandom } from "../../support/random.ts";

const DESIGN = `module leaf (input i, output o); BUF b (.A(i), .Z(n)); AND g (.A(n), .B(i), .Z(o)); endmodule
module mid (input i, output o, output through); leaf l (i, m), k (m, o); assign through = i; endmodule
module top (input a, output y, output z); supply0 low; mid u (a, p, q), v (p, y, r); AND g (.A(q), .B(low), .Z(z)); endmodule`;

function everything(netlist: Netlist) {
  const scopes = [...netlist.scopes.keys()].filter((scope) => netlist.instanceCell[scope] >= 0);
  const instances = scopes.flatMap((scope) => netlist.childrenOf(scope));
  return {
    scopes,
    instances,
    nets: scopes.flatMap((scope) => netlist.netsIn(scope)),
    pins: [0, ...instances].flatMap((each) => netlist.pinsOf(each)),
  };
}

function editAtRandom(netlist: Netlist, library: Library, seed: number) {
  const random = seededRandom(seed);
  const undos: (() => void)[] = [];
  const editor = new NetlistEditor(netlist, (undo) => undos.push(undo));
  for (let step = 0; step < 25; step++) {
    const { scopes, instances, nets, pins } = everything(netlist);
    const [cell, name] = [
      library.cells.get(pick(random, ["BUF", "BUF2", "AND"])),
      pick(random, ["b", "g", "n", "new"]),
    ];
    const connect = () => editor.connect(pick(random, pins), pick(random, nets));
    const edits = [
      connect,
      connect,
      connect,
      () => editor.disconnect(pick(random, pins)),
      () => editor.makeInstance(pick(random, scopes), name, defined(cell)),
      () => editor.makeNet(pick(random, scopes), name),
      () => editor.replaceCell(pick(random, instances) ?? 0, defined(cell)),
      () => editor.deleteInstance(pick(random, instances) ?? 0),
      () => editor.deleteNet(pick(random, nets)),
    ];
    try {
      pick(random, edits)();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return () => {
    while (undos.length > 0) undos.pop()?.();
  };
}

/** An unconnected port comes back from Verilog on a net of its own. */
const joined = (netlist: Netlist) => wiresOf(netlist).filter((wire) => wire.includes(" "));

it("equals a fresh load after any edits, and the original, id for id, after their undoing", () => {
  for (let seed = 1; seed <= 60; seed++) {
    const { netlist, library } = linkText(DESIGN);
    const snapshot = () => {
      const { instances, nets, pins } = everything(netlist);
      return [
        instances.map((instance) => [
          instance,
          netlist.findInstance(netlist.instanceName(instance)),
          netlist.cellOf(instance).name,
        ]),
        nets.map((net) => [
          net,
          netlist.findNet(netlist.netName(net)),
          netlist.netRoot[net],
          netlist.netConstant[net],
          netlist.pinsOnNet(net),
        ]),
        pins.map((pin) => netlist.pinNet[pin]),
      ];
    };
    const before = snapshot();
    const undo = editAtRandom(netlist, library, seed);
    const text = [...verilogText(netlist)].join("");
    const own = (wires: string[]) => wires.filter((wire) => wire.includes("/"));
    expect(own(joined(linkText(text, { top: "top" }).netlist)), `seed ${seed}`).toEqual(own(joined(netlist)));
    undo();
    expect(snapshot(), `seed ${seed}`).toEqual(before);
  }
});

it("does not grow when one edit is made and undone many times", () => {
  const { netlist, library } = linkText(DESIGN);
  const sizes = new Set();
  for (let round = 0; round < 5; round++) {
    const undos: (() => void)[] = [];
    const editor = new NetlistEditor(netlist, (undo) => undos.unshift(undo));
    editor.connect(
      netlist.pinOf(editor.makeInstance(0, "fix", defined(library.cells.get("BUF"))), "Z"),
      editor.makeNet(0, "fixed"),
    );
    sizes.add([netlist.instanceCount, netlist.pinCount, netlist.netCount].join());
    for (const undo of undos) undo();
  }
  expect(sizes.size).toBe(1);
});
