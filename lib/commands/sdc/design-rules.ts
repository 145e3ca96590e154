import { removeWhere } from "../../constraints/clocks.ts";
import { type LimitKind, limitKey, scopeKey } from "../../constraints/model.ts";
import { chosenEdges } from "../../constraints/slots.ts";
import { type Argument, arg, type Command, type ObjectKind } from "../framework/index.ts";
import { defineConstraint, edgeFlags, scopesOf, setting, warnIfNothingRemoved } from "./shared.ts";

const LIMIT_KINDS: readonly ObjectKind[] = ["port", "clock", "design", "cell", "pin"];
const clockLimitFlags = {
  clock_path: arg.flag("On a clock, only its network").since("1.5"),
  data_path: arg.flag("On a clock, only the data that it launches").since("1.5"),
  rise: edgeFlags.rise.since("1.5"),
  fall: edgeFlags.fall.since("1.5"),
};

function limitCommands(
  kind: LimitKind,
  summary: string,
  value: Argument<number | undefined>,
  example: string,
): Command[] {
  const objects = arg
    .objects(kind === "max_transition" ? LIMIT_KINDS : LIMIT_KINDS.filter((each) => each !== "clock"), "Where")
    .required();
  const set = defineConstraint({
    name: `set_${kind}`,
    since: "1.1",
    summary,
    details: "The tightest of this and the library's limit applies. report_check_types lists the violations.",
    example: `set_${kind} ${example} [current_design]`,
    options: (kind === "max_transition" ? clockLimitFlags : {}) as typeof clockLimitFlags,
    positionals: { limit: value.required(), objects },
    run(args, call) {
      const paths = (["clock", "data"] as const).filter(
        (path) => args.clock_path === args.data_path || args[`${path}_path`],
      );
      const onClock = paths.flatMap((path) => chosenEdges(args).map((edge) => ({ path, edge })));
      for (const scope of scopesOf(args.objects)) {
        if (scope.clock === undefined && onClock.length < 4)
          call.warn("-clock_path, -data_path, -rise and -fall count only on a clock");
        for (const part of scope.clock === undefined ? [{}] : onClock) {
          const limit = { kind, scope, ...part, ...setting(args.limit, call) };
          call.constraints.limits.set(limitKey(limit), limit);
        }
      }
    },
  });
  const unset = defineConstraint({
    name: `unset_${kind}`,
    aliases: [`remove_${kind}`],
    summary: `Withdraws set_${kind}.`,
    example: `unset_${kind} [current_design]`,
    positionals: { objects },
    run(args, call) {
      const keys = new Set(scopesOf(args.objects).map(scopeKey));
      warnIfNothingRemoved(
        removeWhere(call.constraints.limits, (limit) => limit.kind === kind && keys.has(scopeKey(limit.scope))),
        call,
      );
    },
  });
  return [set, unset];
}

export const designRuleCommands: readonly Command[] = [
  ...limitCommands("max_transition", "Limits slews.", arg.time("The most", { min: 0 }), "0.3"),
  ...limitCommands("max_capacitance", "Limits the load on drivers.", arg.capacitance("The most", { min: 0 }), "0.2"),
  ...limitCommands(
    "min_capacitance",
    "Demands a least load on drivers.",
    arg.capacitance("The least", { min: 0 }),
    "0.001",
  ),
  ...limitCommands("max_fanout", "Limits the fanout of drivers.", arg.number("The most", { min: 0 }), "16"),
];
