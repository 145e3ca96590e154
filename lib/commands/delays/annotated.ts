import { annotationCoverage, type CoverageKind, type CoveredArc } from "../../design/delays/coverage.ts";
import { arg, type Call, defineCommand, sceneOptions, selectScene } from "../framework/index.ts";

const listOptions = {
  ...sceneOptions,
  max_lines: arg.integer("The most lines in each list", { min: 0 }),
  list_annotated: arg.flag("List what is annotated").alias("report_annotated"),
  list_not_annotated: arg.flag("List what is not").alias("report_unannotated"),
  constant_arcs: arg.flag("Count arcs at constant pins apart"),
};

interface ListArguments {
  readonly scenes?: readonly string[];
  readonly max_lines?: number;
  readonly list_annotated: boolean;
  readonly list_not_annotated: boolean;
  readonly constant_arcs: boolean;
}

/** An option, what it selects, its row in the table and its word in the lists. */
type Row = readonly [isAsked: boolean, kind: CoverageKind, title: string, label: string];

function report(heading: string, all: readonly Row[], args: ListArguments, call: Call): void {
  const { netlist, session } = call;
  const scene = selectScene(args, call);
  const rows = all.some(([isAsked]) => isAsked) ? all.filter(([isAsked]) => isAsked) : all;
  const timing = args.constant_arcs ? session.timing(scene) : undefined;
  const coverage = annotationCoverage(netlist, scene.corner.annotations, {
    kinds: rows.map(([, kind]) => kind),
    limit: args.list_annotated || args.list_not_annotated ? args.max_lines || Infinity : 0,
    isConstant: timing && ((pin) => timing.constantAt(pin) !== undefined),
  });
  const line = (title: string, ...cells: (number | string)[]): string =>
    title.padEnd(28) + cells.map((cell, at) => String(cell).padStart(at === 0 ? 11 : 12)).join("");
  const rule = "-".repeat(64);
  const lines = [`${"Not".padStart(61)}   `, line(heading, "Total", "    Annotated", "Annotated"), rule];
  const sum = { total: 0, annotated: 0, constant: 0 };
  for (const [, kind, title] of rows) {
    const { total = 0, annotated = 0, constant = 0 } = coverage.counts.get(kind) ?? {};
    if (total === 0 && heading === "Check type") continue;
    lines.push(line(title, total, annotated, total - annotated - constant));
    if (args.constant_arcs) lines.push(line("constant arcs", constant, "", constant));
    Object.assign(sum, { total: sum.total + total, annotated: sum.annotated + annotated });
  }
  lines.push(rule, line("", sum.total, sum.annotated, sum.total - sum.annotated));
  for (const each of lines) call.print(each);

  const list = (title: string, arcs: readonly CoveredArc[]): void => {
    call.print(`\n${title}`);
    for (const { kind, from, to, condition } of arcs) {
      const label = rows.find((row) => row[1] === kind)?.[3] ?? "";
      call.print(
        ` ${label.padEnd(18)} ${netlist.pinName(from)} -> ${netlist.pinName(to)}${condition ? ` ${condition}` : ""}`,
      );
    }
  };
  if (args.list_annotated) list("Annotated Arcs", coverage.annotated);
  if (args.list_not_annotated) list("Unannotated Arcs", coverage.unannotated);
}

export const reportAnnotatedDelay = defineCommand({
  name: "report_annotated_delay",
  summary: "Counts the arcs and wires whose delays are annotated, and those whose delays are not.",
  example: "report_annotated_delay -list_not_annotated -max_lines 20",
  options: {
    cell: arg.flag("Arcs of cells"),
    net: arg.flag("Wires between cells"),
    from_in_ports: arg.flag("Wires from input ports"),
    to_out_ports: arg.flag("Wires to output ports"),
    ...listOptions,
  },
  run(args, call) {
    const rows: Row[] = [
      [args.cell, "cell", "cell arcs", "delay"],
      [args.net, "net", "internal net arcs", "internal net"],
      [args.from_in_ports, "from_input", "net arcs from primary inputs", "primary input net"],
      [args.to_out_ports, "to_output", "net arcs to primary outputs", "primary output net"],
    ];
    report("Delay type", rows, args, call);
  },
});

export const reportAnnotatedCheck = defineCommand({
  name: "report_annotated_check",
  summary: "Counts the timing checks whose margins are annotated, and those whose margins are not.",
  example: "report_annotated_check -setup -hold",
  options: {
    setup: arg.flag("Setup checks"),
    hold: arg.flag("Hold checks"),
    recovery: arg.flag("Recovery checks"),
    removal: arg.flag("Removal checks"),
    nochange: arg.flag("No-change checks").noEffect("no-change checks are not timed"),
    width: arg.flag("Pulse width checks"),
    period: arg.flag("Period checks"),
    max_skew: arg.flag("Skew checks"),
    ...listOptions,
  },
  run(args, call) {
    const row = (isAsked: boolean, kind: CoverageKind, word: string = kind): Row => [
      isAsked,
      kind,
      `cell ${word} arcs`,
      word,
    ];
    const rows = [
      row(args.setup, "setup"),
      row(args.hold, "hold"),
      row(args.recovery, "recovery"),
      row(args.removal, "removal"),
      row(args.width, "pulse_width", "width"),
      row(args.period, "period"),
      row(args.max_skew, "skew"),
    ];
    report("Check type", rows, args, call);
  },
});
