import { type Diagnostic, InputError } from "../../support/errors.ts";
import { groupsOf, type Preference, type PreferenceGroup, parsePreferences } from "./lpf.ts";

/** They say nothing of timing. */
const PHYSICAL =
  /^(LOCATE|IOBUF|SYSCONFIG|BANK|USE|PROHIBIT|RVL_ALIAS|VCCIO_DERATE|[UHP]GROUP|REGION|OUTPUT|USERCODE|TRACEID|COMMERCIAL|INDUSTRIAL|AUTOMOTIVE|SCHEMATIC|PRIORITIZE|GSR_NET|SSO|FEATURE_ROW|CUSTOM_IDCODE|UNIQUE_ID|DEFINE)$/i;
const UNSUPPORTED = /^(MAXSKEW|OFFSET|CLKSKEWDIFF|CLKSKEWDISABLE|VOLTAGE|TEMPERATURE|VCC_DERATE|VCC_NOMINAL)$/i;

/** Raised for a preference that is valid, and that cannot be applied. */
class NotApplied extends Error {}

/** One Tcl word that is the text itself, whatever it holds. */
function word(text: string): string {
  return /^[^{}\\\n]*$/.test(text) ? `{${text}}` : text.replace(/[^\w]/g, "\\$&");
}

const query = (command: string, names: readonly string[]): string =>
  `[${command} ${word(names.map((name) => (/[\s{}"]/.test(name) ? word(name) : name)).join(" "))}]`;
const figure = (value: number): string => String(Number(value.toFixed(6)));

/** In ns. */
function periodOf(preference: Preference, keyword: "FREQUENCY" | "PERIOD"): number {
  const megahertz = (): number =>
    preference.number() *
    { GHZ: 1e3, MHZ: 1, KHZ: 1e-3, HZ: 1e-6 }[preference.take("GHZ", "MHZ", "KHZ", "HZ") ?? "MHZ"];
  const period = keyword === "PERIOD" ? preference.time() : 1000 / megahertz();
  if (period > 0 && Number.isFinite(period)) return period;
  throw preference.error("a value above zero");
}

interface ClockPreference {
  readonly period: number;
  readonly commands: readonly string[];
}

class Translator {
  private readonly groups: ReadonlyMap<string, PreferenceGroup>;
  private readonly clocks = new Map<string, ClockPreference>();
  /** The clocks whose commands have been written. */
  private readonly defined = new Set<string>();
  private before: string[] = [];

  constructor(preferences: readonly Preference[]) {
    this.groups = groupsOf(preferences);
    for (const preference of preferences.map((each) => each.rewound())) {
      const keyword = preference.take("FREQUENCY", "PERIOD");
      const kind = keyword && preference.take("PORT", "NET");
      if (keyword && kind) this.readClock(preference, keyword, kind);
    }
  }

  translate(preference: Preference, warn: (warning: Diagnostic) => void): string[] {
    this.before = [];
    try {
      const commands = this.commandsOf(preference);
      return [...this.before, ...commands];
    } catch (error) {
      if (!(error instanceof NotApplied)) throw error;
      warn({
        message: `${preference.text.split(" ")[0]} is not applied: ${error.message}.`,
        location: preference.location,
      });
      return this.before;
    }
  }

  private commandsOf(preference: Preference): string[] {
    const { text } = preference;
    const keyword = preference.take(
      "FREQUENCY",
      "PERIOD",
      "INPUT_SETUP",
      "CLOCK_TO_OUT",
      "BLOCK",
      "MULTICYCLE",
      "MAXDELAY",
      "SYSTEM_JITTER",
    );
    if (keyword === "SYSTEM_JITTER")
      return this.finished(preference, [`set_system_jitter ${figure(preference.time())}`]);
    if (keyword === "FREQUENCY" || keyword === "PERIOD") {
      if (!preference.take("PORT", "NET"))
        return this.finished(preference, [`set_target_frequency ${figure(1000 / periodOf(preference, keyword))}`]);
      this.clockNamed(preference.name());
      return [];
    }
    if (keyword === "INPUT_SETUP" || keyword === "CLOCK_TO_OUT")
      return this.portTiming(preference, keyword === "INPUT_SETUP");
    if (keyword === "BLOCK") return this.block(preference);
    if (keyword) return keyword === "MULTICYCLE" ? this.multicycle(preference) : this.maxDelay(preference);
    const first = preference.name();
    if (UNSUPPORTED.test(first)) throw new NotApplied("there is nothing like it here");
    if (!PHYSICAL.test(first))
      throw new InputError(`${first} is not a preference.`, {
        location: preference.location,
        fix: "Look for a stray semicolon.",
      });
    return /^DEFINE$/i.test(first) ? [] : [`ldc_set_attribute ${word(text)}`];
  }

  private readClock(preference: Preference, keyword: "FREQUENCY" | "PERIOD", kind: "PORT" | "NET"): void {
    const name = preference.name();
    const period = periodOf(preference, keyword);
    const clock = query("get_clocks", [name]);
    let waveform = "";
    const further: string[] = [];
    while (!preference.isDone) {
      const option = preference.expect("PAR_ADJ", "HOLD_MARGIN", "CLOCK_JITTER", "HIGH", "LOW");
      const value = preference.time();
      if (option === "HOLD_MARGIN") further.push(`set_clock_uncertainty -hold ${figure(value)} ${clock}`);
      else if (option === "CLOCK_JITTER") further.push(`set_input_jitter ${clock} ${figure(value)}`);
      else if (option === "PAR_ADJ") further.push(`ldc_set_attribute {PAR_ADJ ${value}}`);
      else waveform = ` -waveform {0 ${figure(option === "HIGH" ? value : period - value)}}`;
    }
    const source = query(kind === "PORT" ? "get_ports" : "get_nets", [name]);
    this.clocks.set(name, {
      period,
      commands: [`create_clock -name ${word(name)} -period ${figure(period)}${waveform} ${source}`, ...further],
    });
  }

  /** Preferences come in any order, and SDC needs a clock before its use. Diamond calls the net behind a pad `port_c`. */
  private clockNamed(given: string): { query: string; period?: number } {
    const name = [given, given.replace(/_c$/, ""), `${given}_c`].find((each) => this.clocks.has(each)) ?? given;
    const clock = this.clocks.get(name);
    if (clock && !this.defined.has(name)) this.before.push(...clock.commands);
    this.defined.add(name);
    return { query: query("get_clocks", [name]), period: clock?.period };
  }

  private objects(preference: Preference): string {
    const kind = preference.expect("PORT", "CELL", "GROUP", "CLKNET", "CLKPORT", "ASIC", "ALLPORTS");
    if (kind === "ALLPORTS") return "";
    const name = preference.name();
    if (kind === "CLKNET" || kind === "CLKPORT") return this.clockNamed(name).query;
    if (kind === "ASIC" && preference.take("PIN")) return query("get_pins", [`${name}/${preference.name()}`]);
    const group = kind === "GROUP" ? this.groups.get(name) : { kind, members: [name] };
    if (!group) throw new InputError(`No group ${name} is defined.`, { location: preference.location });
    return query(group.kind === "PORT" ? "get_ports" : "get_cells", group.members);
  }

  private ends(preference: Preference): string {
    const end = (keyword: "FROM" | "TO", everything: string): string => {
      const option = preference.take(keyword)
        ? ` -${keyword.toLowerCase()} ${this.objects(preference) || everything}`
        : "";
      if (preference.take("CLKNET", "CLKEN_NET"))
        throw new NotApplied("an end cannot be narrowed by its clock or enable");
      return option;
    };
    const [from, to] = [end("FROM", "[all_inputs]"), end("TO", "[all_outputs]")];
    if (from + to === "") throw preference.error("FROM or TO");
    return from + to;
  }

  /** A setup or clock-to-out time is what the FPGA may use, and SDC wants what the rest of the cycle uses. */
  private portTiming(preference: Preference, isInput: boolean): string[] {
    const ports = this.objects(preference) || (isInput ? "[all_inputs -no_clocks]" : "[all_outputs]");
    const isExternal = preference.take("INPUT_DELAY", "OUTPUT_DELAY", "SETUP", "MAX")?.endsWith("DELAY");
    const limit = preference.isAtNumber ? preference.time() : undefined;
    const hold = preference.take("HOLD", "MIN") ? preference.time() : undefined;
    preference.expect("CLKPORT", "CLKNET");
    const clock = this.clockNamed(preference.name());
    const reference =
      preference.take("CLKOUT") && preference.expect("PORT")
        ? ` -reference_pin ${query("get_ports", [preference.name()])}`
        : "";
    if (!preference.isDone) throw new NotApplied(`${preference.name()} is not supported`);
    const command = (bound: string, delay: string): string =>
      `set_${isInput ? "input" : "output"}_delay -clock ${clock.query}${reference} ${bound} ${delay} ${ports}`;
    const rest = (time: number): string =>
      clock.period === undefined
        ? `[expr {[get_property ${clock.query} period] - ${time}}]`
        : figure(clock.period - time);
    return [
      ...(limit === undefined ? [] : [command("-max", isExternal ? figure(limit) : rest(limit))]),
      ...(hold === undefined ? [] : [command("-min", figure(isInput ? hold : -hold))]),
    ];
  }

  private block(preference: Preference): string[] {
    const kind = preference.expect(
      "PATH",
      "NET",
      "ASYNCPATHS",
      "RESETPATHS",
      "JTAGPATHS",
      "INTERCLOCKDOMAIN",
      "RD_DURING_WR_PATHS",
      "JITTER",
    );
    if (kind === "PATH") return this.finished(preference, [`set_false_path${this.ends(preference)}`]);
    if (kind === "NET")
      return this.finished(preference, [`set_false_path -through ${query("get_nets", [preference.name()])}`]);
    if (kind === "JITTER") throw new NotApplied("jitter that is given always counts");
    // Paths from unconstrained inputs, through resets, JTAG and memories, and between clocks are not timed anyway.
    return [];
  }

  private multicycle(preference: Preference): string[] {
    preference.takeQuoted();
    if (preference.take("START", "END")) throw new NotApplied("START and END are not supported; use FROM and TO");
    const ends = this.ends(preference);
    const count = preference.number();
    const unit = preference.expect("X", "X_DEST", "X_SOURCE", "NS");
    if (unit === "NS") throw new NotApplied("a time is not supported; use MAXDELAY");
    if (!Number.isInteger(count)) throw new NotApplied("the number of cycles must be whole");
    const side = unit === "X_SOURCE" ? "-start" : "-end";
    return this.finished(preference, [
      `set_multicycle_path -setup ${side} ${count}${ends}`,
      `set_multicycle_path -hold ${side} ${count - 1}${ends}`,
    ]);
  }

  private maxDelay(preference: Preference): string[] {
    if (preference.take("NET", "ALLNETS", "BUS", "ALLPATHS")) throw new NotApplied("only FROM and TO are supported");
    const ends = this.ends(preference);
    const limit = figure(preference.time());
    const least = preference.take("MIN") ? [`set_min_delay ${figure(preference.time())}${ends}`] : [];
    return this.finished(preference, [
      `set_max_delay ${limit}${preference.take("DATAPATH_ONLY") ? " -datapath_only" : ""}${ends}`,
      ...least,
    ]);
  }

  private finished(preference: Preference, commands: string[]): string[] {
    if (preference.isDone) return commands;
    throw preference.error("a semicolon");
  }
}

/** The SDC commands that mean what an `.lpf` file's preferences do, each on the line where its preference starts. */
export function preferencesToSdc(text: string, file: string | undefined, warn: (warning: Diagnostic) => void): string {
  const { preferences, warnings } = parsePreferences(text, file);
  for (const warning of warnings) warn(warning);
  const translator = new Translator(preferences);
  const lines = text.split("\n").map((): string[] => []);
  for (const preference of preferences)
    lines[(preference.location.line ?? 1) - 1].push(...translator.translate(preference, warn));
  return lines.map((commands) => commands.join("; ")).join("\n");
}

/** The same for a `.pcf` file, whose only word on timing is nextpnr's `set_frequency NET MHZ`. */
export function pinFileToSdc(text: string, file: string | undefined): string {
  return text
    .split("\n")
    .map((line, index) => {
      const words = line.replace(/#.*/, "").trim().split(/\s+/);
      const [command, net, megahertz] = words;
      if (command === "") return "";
      if (/^set_(io|location|cascading|group)/.test(command)) return `ldc_set_attribute ${word(words.join(" "))}`;
      if (command === "set_frequency" && words.length === 3 && Number(megahertz) > 0)
        return `create_clock -name ${word(net)} -period ${figure(1000 / Number(megahertz))} ${query("get_nets", [net])}`;
      throw new InputError("This is neither set_io PORT PIN nor set_frequency NET MHZ.", {
        location: { file, line: index + 1 },
      });
    })
    .join("\n");
}
