import { chosenSlots, withSlots } from "../../constraints/slots.ts";
import { arg, type Call, type Command, type Selection } from "../framework/index.ts";
import {
  countChanges,
  defineConstraint,
  setting,
  slotFlags,
  sourcePins,
  unsetOnPins,
  warnIfNothingRemoved,
} from "./shared.ts";

const idealObjects = arg.objects(["port", "pin", "net"], "Where it starts; a net stands for its driver").required();

function makeIdeal(objects: Selection, spreads: boolean, call: Call): void {
  call.note("the network gets no delay or slew; OpenSTA ignores this command, so its slacks differ");
  for (const pin of sourcePins(objects, call)) call.constraints.idealNetworks.set(pin, setting(spreads, call));
}

const setIdealNetwork = defineConstraint({
  name: "set_ideal_network",
  since: "1.7",
  summary: "Takes the delay and slew out of a network, such as a reset tree that is not built yet.",
  example: "set_ideal_network [get_ports reset_n]",
  options: { no_propagate: arg.flag("It ends at the first cells").alias("no_propagation") },
  positionals: { objects: idealObjects },
  run({ no_propagate, objects }, call) {
    makeIdeal(objects, !no_propagate, call);
  },
});

const setIdealNet = defineConstraint({
  name: "set_ideal_net",
  summary: "The older form of set_ideal_network -no_propagate.",
  example: "set_ideal_net [get_nets reset_n]",
  positionals: { nets: arg.objects(["net"], "The nets").required() },
  run: ({ nets }, call) => makeIdeal(nets, false, call),
});

const unsetIdealNetwork = defineConstraint({
  name: "unset_ideal_network",
  aliases: ["remove_ideal_network"],
  summary: "Withdraws set_ideal_network, with the ideal latency and transition of the same pins.",
  example: "unset_ideal_network [get_ports reset_n]",
  positionals: { objects: idealObjects },
  run({ objects }, call) {
    const { idealNetworks, idealLatencies, idealSlews } = call.constraints;
    const stores = [idealNetworks, idealLatencies, idealSlews];
    const remove = (): void => {
      for (const pin of sourcePins(objects, call)) for (const store of stores) store.set(pin, undefined);
    };
    warnIfNothingRemoved(countChanges(stores, remove), call);
  },
});

function setIdeal(what: string, store: "idealLatencies" | "idealSlews"): Command {
  return defineConstraint({
    name: `set_ideal_${what}`,
    since: "1.7",
    summary: `Sets the ${what} of an ideal network.`,
    example: `set_ideal_${what} 0.1 [get_ports reset_n]`,
    options: slotFlags,
    positionals: {
      value: arg.time(`The ${what}`, what === "latency" ? {} : { min: 0 }).required(),
      objects: idealObjects,
    },
    run(args, call) {
      const values = call.constraints[store];
      if (call.constraints.idealNetworks.size === 0)
        call.warn("it has no effect while no network is ideal", "Put set_ideal_network before it.");
      for (const pin of sourcePins(args.objects, call))
        values.set(pin, withSlots(values.get(pin), chosenSlots(args), setting(args.value, call)));
    },
  });
}

export const idealNetworkCommands: readonly Command[] = [
  setIdealNetwork,
  setIdealNet,
  unsetIdealNetwork,
  setIdeal("latency", "idealLatencies"),
  setIdeal("transition", "idealSlews"),
  unsetOnPins("ideal_latency", "idealLatencies"),
  unsetOnPins("ideal_transition", "idealSlews"),
];
