import type { PortDelay } from "../../constraints/model.ts";
import { type RegisterPorts, registerPorts } from "../../design/library/register-ports.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { FALL, RISE } from "../../support/edges.ts";
import { list } from "../../tcl/index.ts";
import { arg, type Call, type Command, defineCommand, ObjectList, type Parsed } from "../framework/index.ts";
import { ScopeIndex } from "../objects/scope-index.ts";

const allClocks = defineCommand({
  name: "all_clocks",
  since: "1.1",
  role: "query",
  summary: "Gives every clock.",
  example: "set_propagated_clock [all_clocks]",
  run: (_, call) => new ObjectList("clock", [...call.constraints.clocks.keys()], call.netlist),
});

const portOptions = {
  clock: arg.objects(["clock"], "Only those with a delay against these clocks"),
  level_sensitive: arg.flag("Only those with a level-sensitive delay"),
  edge_triggered: arg.flag("Only those with an edge-triggered delay"),
};

function portsOf(
  way: "input" | "output",
  { clock, level_sensitive, edge_triggered }: Parsed<typeof portOptions>,
  call: Call,
): number[] {
  const { netlist, constraints } = call;
  const ports = netlist.pinsOf(TOP).filter((pin) => [way, "inout"].includes(netlist.portOf(pin).direction));
  if (!clock && !level_sensitive && !edge_triggered) return ports;
  const fits = (delay: PortDelay): boolean =>
    (clock?.clocks.includes(delay.clock ?? "") ?? true) && (delay.levelSensitive ? !edge_triggered : !level_sensitive);
  return ports.filter((pin) => constraints[`${way}Delays`].get(pin)?.some(fits));
}

const allInputs = defineCommand({
  name: "all_inputs",
  since: "1.1",
  role: "query",
  summary: "Gives the input and bidirectional ports.",
  example: "all_inputs -no_clocks",
  options: {
    ...portOptions,
    no_clocks: arg.flag("Leaves out the sources of clocks").alias("exclude_clock_ports").since("extension"),
  },
  exclusive: [["level_sensitive", "edge_triggered"]],
  run(args, call) {
    const sources = new Set(args.no_clocks ? [...call.constraints.clocks.values()].flatMap((clock) => clock.pins) : []);
    return new ObjectList(
      "port",
      portsOf("input", args, call).filter((pin) => !sources.has(pin)),
      call.netlist,
    );
  },
});

const allOutputs = defineCommand({
  name: "all_outputs",
  since: "1.1",
  role: "query",
  summary: "Gives the output and bidirectional ports.",
  example: "set_load 0.01 [all_outputs]",
  options: portOptions,
  exclusive: [["level_sensitive", "edge_triggered"]],
  run: (args, call) => new ObjectList("port", portsOf("output", args, call), call.netlist),
});

const registerOptions = {
  clock: arg.objects(["clock"], "Only those that these clocks reach"),
  rise_clock: arg.objects(["clock"], "Only those that the rising edge of these clocks triggers or opens"),
  fall_clock: arg.objects(["clock"], "Only those that the falling edge of these clocks triggers or opens"),
  cells: arg.flag("Gives the cells, as by default"),
  data_pins: arg.flag("Gives their data pins"),
  clock_pins: arg.flag("Gives their clock pins"),
  slave_clock_pins: arg.flag("Gives the second clock pins of master-slave registers"),
  async_pins: arg.flag("Gives their preset and clear pins"),
  output_pins: arg.flag("Gives their outputs"),
  level_sensitive: arg.flag("Only latches"),
  edge_triggered: arg.flag("Only flip-flops and memories"),
  master_slave: arg.flag("Only flip-flops that capture on one clock pin and launch on another"),
  no_hierarchy: arg.flag("Only those directly in the current instance"),
};

function findRegisters(args: Parsed<typeof registerOptions>, call: Call): number[] {
  const { netlist, session } = call;
  const index = ScopeIndex.of(netlist);
  const scopes = new Set(args.no_hierarchy ? [session.context.instance] : index.scopesFrom(session.context.instance));
  const isAnyKind = !args.level_sensitive && !args.edge_triggered && !args.master_slave;
  const portsByCell = netlist.cells.map((cell) => {
    const ports = registerPorts(cell);
    const isMasterSlave = cell.storage.length > 0 && new Set(ports?.clocks.map(({ port }) => port)).size > 1;
    const isWanted =
      isAnyKind ||
      (ports?.isLatch ? args.level_sensitive : args.edge_triggered || (args.master_slave && isMasterSlave));
    return isWanted ? ports : undefined;
  });
  const timing = (args.clock ?? args.rise_clock ?? args.fall_clock) && session.timing();
  const byEdge = { [RISE]: args.rise_clock, [FALL]: args.fall_clock };
  const isClocked = (instance: number, { clocks }: RegisterPorts): boolean =>
    !timing ||
    clocks.some(({ port, edge: active }) =>
      timing
        .clocksAt(netlist.instanceFirstPin[instance] + port)
        .some(
          ({ clock, edge, pinEdge }) =>
            args.clock?.clocks.includes(clock.name) ||
            (pinEdge === active && byEdge[edge]?.clocks.includes(clock.name)),
        ),
    );
  const registers: number[] = [];
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    const ports = netlist.instanceCell[instance] === NONE ? undefined : portsByCell[netlist.instanceCell[instance]];
    if (ports && scopes.has(netlist.instanceParent[instance]) && isClocked(instance, ports)) registers.push(instance);
  }
  return registers;
}

const allRegisters = defineCommand({
  name: "all_registers",
  since: "1.7",
  role: "query",
  summary: "Gives the flip-flops, latches and memories, or their pins.",
  example: "all_registers -clock core -data_pins",
  options: registerOptions,
  run(args, call) {
    const { netlist } = call;
    const registers = findRegisters(args, call);
    const cells = new ObjectList("cell", registers, netlist);
    if (!(args.data_pins || args.clock_pins || args.slave_clock_pins || args.async_pins || args.output_pins))
      return cells;
    const portsByCell = netlist.cells.map((cell) => {
      const ports = registerPorts(cell);
      if (!ports) return [];
      const clocks = ports.clocks.map(({ port }) => port);
      const captures = (port: number): boolean =>
        cell.checks.some(({ role, reference }) => role === "setup" && reference === port);
      const slaves = clocks.some(captures) ? clocks.filter((port) => !captures(port)) : [];
      const chosen = [
        args.data_pins && ports.data,
        args.clock_pins && clocks,
        args.slave_clock_pins && slaves,
        args.async_pins && ports.asynchronous,
        args.output_pins && ports.outputs,
      ];
      return [...new Set(chosen.flatMap((some) => some || []))];
    });
    const pins = registers.flatMap((instance) =>
      portsByCell[netlist.instanceCell[instance]].map((port) => netlist.instanceFirstPin[instance] + port),
    );
    const pinList = new ObjectList("pin", pins, netlist);
    return args.cells
      ? list([cells, pinList].flatMap((some) => some.items.map((_, index) => some.at(index))))
      : pinList;
  },
});

export const allCommands: readonly Command[] = [allClocks, allInputs, allOutputs, allRegisters];
