import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { Argument } from "../../../lib/commands/framework/argument.ts";
import { parseWords } from "../../../lib/commands/framework/parse.ts";
import { commandRegistry } from "../../../lib/commands/index.ts";
import { Interpreter, toText, type Value } from "../../../lib/tcl/index.ts";
import { defined } from "../../support/defined.ts";
import { BASE_SDC, designFolder } from "../../support/designs.ts";
import { pick, seededRandom } from "../../support/random.ts";

const { open, path } = designFolder();
const { tcl, printed, workspace, session } = open(BASE_SDC);
const registry = commandRegistry();
const commands = registry.groups.flatMap((group) => group.commands);

describe("parsing", () => {
  const read = (name: string, ...args: string[]) =>
    parseWords(defined(registry.find(name)), args)
      .words.map(({ name, value }) => `${name}=${toText(value)}`)
      .join(" ");

  test("takes unique prefixes, any order and negative numbers", () => {
    expect(read("set_input_delay", "-0.5", "-add", "sel", "-clock", "C")).toBe(
      "add_delay=-add clock=C delay=-0.5 objects=sel",
    );
  });

  test.each([
    [["-cl", "C", "1", "sel"], /-cl is ambiguous/],
    [["1", "sel", "-clock"], /-clock needs a value/],
    [["-clock", "-max", "1", "sel"], /-clock needs a value/],
    [["-clock", "C", "-clock", "D", "1", "sel"], /-clock is given twice/],
    [["1"], /objects is missing/],
    [["1", "sel", "din"], /unexpected argument "din"/],
  ])("refuses %j", (args, error) => expect(() => read("set_input_delay", ...args)).toThrow(error));

  test("random words give a clear error or a change that can be timed and withdrawn", () => {
    const random = seededRandom(3);
    const constraints = registry.groups
      .filter(({ title }) => /^(Constraints|Finding objects|Corners)/.test(title))
      .flatMap((group) => group.commands);
    const harmless = constraints.filter(({ name }) => !/^(read|write)_sdc|foreach/.test(name));
    const values = [
      "0",
      "1",
      "-1",
      "0.5",
      "1e30",
      "inf",
      "",
      "C",
      "H",
      "clk",
      "sel",
      "other",
      "u",
      "u/ck",
      "sum",
      "sum/D",
      "mux/*",
      "*",
      "s0",
      "1 3 5",
      "INV1",
      "{",
      "a\\",
    ];
    const before = printed("write_sdc");
    let accepted = 0;
    for (let round = 0; round < Number(process.env.EDGEWISE_SEEDS ?? 20) * 100; round++) {
      const command = pick(random, harmless);
      const options = Object.entries(command.options ?? {}).filter(
        ([, { traits }]) => traits.isRequired || random() < 0.15,
      );
      const value = ({ traits }: Argument<unknown>) =>
        pick(random, traits.choices ?? (/time|number|integer|ance/.test(traits.type) ? values.slice(0, 6) : values));
      const words = [
        ...options.flatMap(([name, option]) =>
          option.traits.type === "flag" ? [`-${name}`] : [`-${name}`, value(option)],
        ),
        ...Object.values(command.positionals ?? {})
          .filter(() => random() < 0.95)
          .map(value),
      ];
      try {
        session.journal.whatIf(() => {
          workspace.interpreter.call(command.name, ...words);
          if (command.role === "change") tcl("report_wns; write_sdc");
          accepted++;
        });
      } catch (error) {
        expect(
          (error as Error).name,
          `${command.name} ${words.map((word) => `{${word}}`).join(" ")}: ${(error as Error).stack}`,
        ).toMatch(/TclError|InputError/);
      }
    }
    expect(accepted).toBeGreaterThan(500);
    expect(printed("write_sdc")).toBe(before);
  });
});

describe("declarations", () => {
  test("no name is declared twice for one dialect", () => {
    const twice = registry.names.filter(
      (name) => new Set(registry.variants(name).map(({ dialect }) => dialect)).size < registry.variants(name).length,
    );
    expect(twice).toEqual([]);
  });

  test("rules name only declared arguments", () => {
    const stray = commands.flatMap(({ name, options, positionals, exclusive = [], anyOf = [], needs = {} }) =>
      [...exclusive.flat(), ...anyOf.flat(), ...Object.entries(needs).flat(2)]
        .filter((each) => !(each in { ...options, ...positionals }))
        .map((each) => `${name} ${each}`),
    );
    expect(stray).toEqual([]);
  });

  test("each example uses its command with words that parse", () => {
    const faults = commands.flatMap((command) => {
      const interpreter = new Interpreter({ output: { stdout() {}, stderr() {} }, onUnknown: () => "x" });
      const spellings = [command.name, ...(command.aliases ?? [])];
      const found = spellings.some((name) => command.example.includes(name))
        ? []
        : [`${command.name}: not in its example`];
      const check = (args: readonly Value[]) => {
        try {
          parseWords(command, args);
        } catch (error) {
          found.push((error as Error).message);
        }
        return "x";
      };
      for (const name of spellings) interpreter.define(name, check);
      interpreter.restricted("a test", () => interpreter.run(command.example, { onError() {} }));
      return found;
    });
    expect(faults).toEqual([]);
  });
});

test("a report goes to a file with > and >>, and a failing one leaves the file alone", () => {
  const [target, text] = [path("report.txt"), printed("report_wns")];
  expect(printed(`report_wns > {${target}}; report_wns {>>${target}}`)).toBe("");
  expect(() => tcl(`report_wns -scenes none > {${target}}`)).toThrow();
  expect(readFileSync(target, "utf8")).toBe(text + text);
  expect(tcl("redirect -variable said report_wns; set said")).toBe(text);
});

test("log_begin keeps a copy of the output until log_end", () => {
  const target = path("run.log");
  const text = printed(`log_begin {${target}}; puts one; report_wns; with_output_to_variable kept {puts two}; log_end`);
  tcl("puts three");
  expect([readFileSync(target, "utf8"), tcl("set kept")]).toEqual([text, "two\n"]);
  expect(text).toMatch(/^one\nwns/);
});

test.each([
  ["create_gen", ["create_generated_clock"]],
  ["set_false_path -th", ["-through"]],
  ["set_false_path -to [get_pins u/la", ["u/last/"]],
  ["set_false_path -to sum/", ["sum/CK", "sum/D", "sum/Q"]],
  ["set_input_delay 1 -clock ", ["C", "D", "H"]],
  ["set_load 1 {other do", ["dout[0]", "dout[1]"]],
  ["set_wire_load_mode e", ["enclosed"]],
  ["read_sdc package.j", ["package.json"]],
  ["puts $sta_crpr_m", ["sta_crpr_mode"]],
])("Tab after %j", (code, matches) => expect(workspace.complete(code, code.length).matches).toEqual(matches));

test("Shift-Tab, help and -help show usage and an example", () => {
  const text = workspace.inspect("set x [create_clock -per", 22);
  expect(text).toMatch(/^create_clock -period time \[-name text][\s\S]*Example:\n {2}create_clock/);
  expect(printed("help create_clock")).toBe(`${text}\n`);
  expect(printed("create_clock -help")).toBe(`${text}\n`);
  expect(printed("help set_*put_delay")).toMatch(/set_input_delay[\s\S]*set_output_delay/);
  expect(workspace.inspect("lsort $x", 2)).toMatch(/^lsort/);
});

test("the tcl tag keeps each value one word, in braces too", () => {
  const tag = workspace.globals.tcl;
  for (const value of ["a b", "[error no]", "$x", "{", "}", '"', "\\", "", "a\nb", ";"]) {
    expect(tag`set x ${value}`).toBe(value);
    expect(tag`set x "<${value}>"`).toBe(`<${value}>`);
    expect(tag`if 1 {set x ${value}}`).toBe(value);
  }
  expect(tag`llength [get_ports ${["din[0]", "sel"]}]`).toBe("2");
});
