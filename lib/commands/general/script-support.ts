import { double, list, TclError, toList, toText, type Value } from "../../tcl/index.ts";
import { fixed } from "../../views/reports/text-style.ts";
import { arg, type Command, defineCommand, type Shell } from "../framework/index.ts";
import { redirect } from "../framework/redirect.ts";

/** Our units in SI, which is what OpenSTA's object methods and these helpers work in. */
const SI = { time: 1e-9, capacitance: 1e-12, resistance: 1e3, power: 1 } as const;

function unitHelpers(quantity: keyof typeof SI): Command[] {
  const value = arg.number("The figure").required();
  const size = ({ units }: { readonly units: Record<keyof typeof SI, number> }): number =>
    units[quantity] * SI[quantity];
  const rounded = (figure: number): Value => double(Number(figure.toPrecision(12)));
  return [
    defineCommand({
      name: `sta::${quantity}_sta_ui`,
      summary: `Converts a ${quantity} from SI to the user's unit.`,
      example: `sta::${quantity}_sta_ui ${SI[quantity]}`,
      role: "script",
      positionals: { value },
      run: (args, call) => rounded(args.value / size(call)),
    }),
    defineCommand({
      name: `sta::${quantity}_ui_sta`,
      summary: `Converts a ${quantity} from the user's unit to SI.`,
      example: `sta::${quantity}_ui_sta 1`,
      role: "script",
      positionals: { value },
      run: (args, call) => rounded(args.value * size(call)),
    }),
    defineCommand({
      name: `sta::format_${quantity}`,
      summary: `Writes a ${quantity}, given in SI, in the user's unit.`,
      example: `sta::format_${quantity} ${SI[quantity]} 3`,
      role: "script",
      positionals: { value, digits: arg.integer("Decimals", { min: 0, max: 20 }).required() },
      run: (args, call) => fixed(args.value / size(call), args.digits),
    }),
  ];
}

const parseKeyArgs = defineCommand({
  name: "sta::parse_key_args",
  summary: "Takes a procedure's options out of its list of arguments, into two arrays.",
  example: "proc check {args} { sta::parse_key_args check args keys {-limit} flags {-verbose} }",
  role: "script",
  takesAnyOption: true,
  positionals: {
    command: arg.text("The procedure, for messages").required(),
    variable: arg.text("Holds the arguments, and is left with the rest").required(),
    key_array: arg.text("Gets the options that have a value").required(),
    keys: arg.list(arg.text("Those options")).required(),
    flag_array: arg.text("Gets 1 for each flag").required(),
    flags: arg.list(arg.text("The flags")).required(),
    refuses_others: arg.integer("0 leaves unknown options among the rest").default(1),
  },
  run({ command, variable, key_array, keys, flag_array, flags, refuses_others }, { interpreter }) {
    const words = toList(interpreter.getVariable(variable) ?? "");
    const rest: Value[] = [];
    for (let at = 0; at < words.length; at++) {
      const word = typeof words[at] === "object" ? "" : toText(words[at]);
      const isOption = /^-[a-z]/i.test(word);
      const known = [...keys, ...flags];
      const name = isOption && (known.includes(word) ? word : known.find((each) => each.startsWith(word)));
      if (!name) {
        if (isOption && refuses_others) throw new TclError(`${command} ${word} is not a known keyword or flag.`);
        rest.push(words[at]);
      } else if (!keys.includes(name)) interpreter.setVariable(`${flag_array}(${name})`, 1);
      else if (++at < words.length) interpreter.setVariable(`${key_array}(${name})`, words[at]);
      else throw new TclError(`${command} ${name} missing value.`);
    }
    interpreter.setVariable(variable, list(rest));
  },
});

const defineCommandArguments = defineCommand({
  name: "sta::define_cmd_args",
  summary: "Exports a procedure from the current namespace. Its usage is not added to help.",
  example: "sta::define_cmd_args check {[-verbose]}",
  role: "script",
  takesAnyOption: true,
  positionals: { name: arg.text("The procedure").required(), usage: arg.value("Its arguments").repeated() },
  run: ({ name }, { interpreter }) => void interpreter.call("namespace", "export", name),
});

function checkCount(suffix: string, counts: readonly number[]): Command {
  const wanted = `${counts.join(" or ")} positional argument${counts.at(-1) === 1 ? "" : "s"}`;
  return defineCommand({
    name: `sta::check_argc_${suffix}`,
    summary: `Fails unless a procedure has ${wanted}.`,
    example: `proc check {args} { sta::check_argc_${suffix} check $args }`,
    role: "script",
    takesAnyOption: true,
    positionals: { command: arg.text("The procedure").required(), words: arg.value("Its arguments").required() },
    run({ command, words }) {
      if (!counts.includes(toList(words).length)) throw new TclError(`${command} takes ${wanted}.`);
    },
  });
}

/** Ends the holding back of output, and returns the text. That for a file is written. */
export function releaseOutput(shell: Shell): string {
  const { redirection, pieces = [] } = shell.held ?? {};
  const text = pieces.join("");
  shell.held = undefined;
  if (!redirection) return text;
  redirect(shell, redirection, () => {
    shell.interpreter.output.stdout(text);
    return "";
  });
  return "";
}

function beginFile(isAppend: boolean): Command {
  const name = `sta::redirect_file_${isAppend ? "append_" : ""}begin`;
  return defineCommand({
    name,
    summary: `${isAppend ? "Adds" : "Sends"} what is printed to a file, up to sta::redirect_file_end or the end of the cell.`,
    example: `${name} timing.rpt\nreport_wns\nsta::redirect_file_end`,
    role: "script",
    isPrivileged: true,
    positionals: { file: arg.file("The file").required() },
    run({ file }, { shell }) {
      releaseOutput(shell);
      shell.held = { redirection: { file, isAppend }, pieces: [] };
    },
  });
}

const beginString = defineCommand({
  name: "sta::redirect_string_begin",
  summary: "Keeps what is printed for sta::redirect_string_end.",
  example: "sta::redirect_string_begin\nreport_wns\nset text [sta::redirect_string_end]",
  role: "script",
  run(_, { shell }) {
    releaseOutput(shell);
    shell.held = { pieces: [] };
  },
});

const endRedirection = defineCommand({
  name: "sta::redirect_string_end",
  aliases: ["sta::redirect_file_end"],
  summary: "Ends a redirection, and returns the text unless it went to a file.",
  example: "sta::redirect_string_begin\nreport_wns\nset text [sta::redirect_string_end]",
  role: "script",
  run: (_, { shell }) => releaseOutput(shell),
});

const setThreadCount = defineCommand({
  name: "set_thread_count",
  summary: "Lets other tools' scripts run, and says that it has no effect.",
  example: "set_thread_count 4",
  role: "script",
  positionals: { count: arg.text("A number, or max").required() },
  run: (_, call) => call.note("this has no effect: the number of threads is not adjustable"),
});

/** The helpers in OpenSTA's `sta` namespace that flow scripts build on. */
export const scriptSupportCommands: readonly Command[] = [
  parseKeyArgs,
  defineCommandArguments,
  checkCount("eq0", [0]),
  checkCount("eq1", [1]),
  checkCount("eq0or1", [0, 1]),
  checkCount("eq2", [2]),
  beginFile(false),
  beginFile(true),
  beginString,
  endRedirection,
  ...(["time", "capacitance", "resistance", "power"] as const).flatMap(unitHelpers),
  setThreadCount,
];
