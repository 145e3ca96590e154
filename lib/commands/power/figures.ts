import type { PowerFigures } from "../../analysis/power/power.ts";
import { scenePower } from "../../analysis/power/scene-power.ts";
import { double, list, type Value } from "../../tcl/index.ts";
import { arg, type Call, defineCommand, selectScene } from "../framework/index.ts";

const scene = arg.text("The scene or corner; by default the current one");

function powerIn(name: string | undefined, call: Call): ReturnType<typeof scenePower> {
  return scenePower(call.session, selectScene({ scenes: name === undefined ? undefined : [name] }, call));
}

function figureList(rows: readonly PowerFigures[]): Value {
  const figures = rows.flatMap(({ internal, switching, leakage, total }) => [internal, switching, leakage, total]);
  return list(figures.map((watts) => double(Number(watts.toPrecision(7)))));
}

/** The figures that flow scripts record, in OpenSTA's order. */
export const figureCommands = [
  defineCommand({
    name: "sta::design_power",
    summary: "Returns internal, switching, leakage and total watts: of the design, then of each group of report_power.",
    example: "lassign [sta::design_power] internal switching leakage total",
    positionals: { scene },
    run(args, call) {
      const power = powerIn(args.scene, call);
      return figureList([power.total(), ...power.byGroup()]);
    },
  }),
  defineCommand({
    name: "sta::instance_power",
    summary: "Returns the internal, switching, leakage and total watts of each instance.",
    example: "sta::instance_power [get_cells u1]",
    positionals: { instances: arg.objects(["cell"], "The instances").required(), scene },
    run: (args, call) => figureList(powerIn(args.scene, call).ofInstances(args.instances.instances)),
  }),
];
