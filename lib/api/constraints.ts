import type { BudgetOptions, PortBudget } from "../analysis/managing/budget.ts";
import type { Comparison } from "../analysis/managing/compare.ts";
import type { Decision } from "../analysis/managing/rewriting.ts";
import type { Finding } from "../commands/checker/findings.ts";
import { parseFile } from "../commands/checker/parser.ts";
import { toVersion } from "../commands/checker/versions.ts";
import { Call } from "../commands/framework/call.ts";
import type { Shell } from "../commands/framework/index.ts";
import { compareSources } from "../commands/managing/compare.ts";
import { budgetInstance, mergeSources, promoteFile } from "../commands/managing/rewrite.ts";
import { sdcText } from "../commands/managing/trial.ts";
import { only } from "../commands/sdc/shared.ts";
import { statementText } from "../constraints/writing/statement.ts";
import { statementsOf } from "../constraints/writing/write-sdc.ts";
import { checkOptions, type SceneOptions } from "./options.ts";

interface SourceOptions extends SceneOptions {
  readonly dialect?: string;
}

/** New constraints as SDC text, and what became of each of the old ones. */
export interface Rewritten {
  readonly sdc: string;
  readonly decisions: readonly {
    readonly action: Decision["action"];
    readonly constraint: string;
    readonly reason: string;
  }[];
}

/** Sets of constraints are named by a mode or a file. Times are in ns. None of these changes the session. */
export interface ConstraintsApi {
  /** As `write_sdc` writes it; by default the current mode. */
  sdc(mode?: string): string;
  /** As `edgewise check`: every fault of a file that needs no design. It prints nothing. */
  checkFile(path: string, options?: { readonly dialect?: string; readonly version?: string }): Finding[];
  /** The second set against the first. */
  compare(first: string, second: string, options?: SourceOptions & { readonly tolerance?: number }): Comparison;
  /** `isSafe` is false if the result is looser than some mode; `checks` then have the paths. */
  merge(
    modes: readonly string[],
    options?: SourceOptions & { readonly tolerance?: number },
  ): Rewritten & { readonly isSafe: boolean; readonly checks: readonly Comparison[] };
  budget(
    instance: string,
    options?: SceneOptions & BudgetOptions,
  ): Rewritten & { readonly ports: readonly PortBudget[]; readonly check: Comparison };
  promote(
    instance: string,
    file: string,
    options?: SourceOptions,
  ): Rewritten & { readonly inside: Comparison; readonly outside: Comparison };
}

export function constraintsApi(shell: Shell): ConstraintsApi {
  const { session } = shell;
  const start = (name: string): Call => {
    session.journal.settle();
    return new Call(shell, { name: `constraints.${name}` });
  };
  const checked = <Options extends SceneOptions>(options: Options, ...keys: (keyof Options & string)[]): Options => {
    checkOptions(options, ["scenes", ...keys]);
    return options;
  };
  const instanceOf = (name: string, call: Call): number =>
    only(call.select(name, ["cell"]).instances, "instance", call);
  const rewritten = ({ sdc, decisions }: { sdc: string; decisions: readonly Decision[] }): Rewritten => ({
    sdc,
    decisions: decisions.map(({ action, reason, statement }) => ({
      action,
      constraint: statementText(statement, { units: session.units }),
      reason,
    })),
  });
  return {
    sdc(mode) {
      const call = start("sdc");
      const { constraints } = mode === undefined ? session.mode : session.findMode(mode);
      return sdcText(call, [...statementsOf(call.netlist, constraints)], call.netlist, "");
    },
    checkFile(path, options = {}) {
      checkOptions(options, ["dialect", "version"]);
      const findings: Finding[] = [];
      parseFile(path, {
        registry: shell.registry,
        files: session.files,
        dialect: options.dialect,
        usualDialect: session.dialect,
        version: options.version === undefined ? undefined : toVersion(options.version),
        report: (finding) => findings.push(finding),
      });
      return findings;
    },
    compare: (first, second, options = {}) =>
      compareSources({ ...checked(options, "dialect", "tolerance"), first, second }, start("compare")),
    merge(modes, options = {}) {
      const merge = mergeSources(modes, checked(options, "dialect", "tolerance"), start("merge"));
      return { ...rewritten(merge), isSafe: merge.isSafe, checks: merge.checks };
    },
    budget(instance, options = {}) {
      const call = start("budget");
      const budget = budgetInstance(instanceOf(instance, call), checked(options, "method", "share", "reserve"), call);
      return { ...rewritten(budget), ports: budget.ports, check: budget.check };
    },
    promote(instance, file, options = {}) {
      const call = start("promote");
      const promotion = promoteFile(instanceOf(instance, call), file, checked(options, "dialect"), call);
      return { ...rewritten(promotion), inside: promotion.inside, outside: promotion.outside };
    },
  };
}
