import { partsOf } from "../../../constraints/exceptions.ts";
import { slipsOf } from "../../../constraints/slips.ts";
import { EARLY, LATE } from "../../../support/edges.ts";
import { plural } from "../../../support/wording.ts";
import { rootOf } from "../../../timing/clocks/relations.ts";
import type { TimingPath } from "../../../timing/types.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { endpointsOf } from "../census.ts";
import { isImpossiblePair } from "../clock-relations.ts";
import { isResetSynchroniser } from "../crossings.ts";
import { type ExceptionCoverage, onlyClocks, writtenExceptions } from "../exceptions.ts";
import { isSensitizable } from "../simulation.ts";
import { exceptionSizes } from "../snapshot.ts";
import { exceptionCommand, pathOptionsText } from "../suggestions.ts";
import { cite, commandOf, ns, timeWord, word } from "../wording.ts";
import { areInOneFile, describePath, evidence, pinNames, type Rule } from "./rule.ts";

/** Each path takes a simulation of its cone, so only this many exceptions, and paths of each, get one. */
const MOST_EXAMINED = 200;
const MOST_WITNESSES = 4;

function isSynchronous({ launch, capture, startKind, kind }: TimingPath): boolean {
  return (
    startKind === "register" &&
    (kind === "register" || kind === "latch") &&
    launch !== undefined &&
    capture !== undefined &&
    rootOf(launch.clock) === rootOf(capture.clock)
  );
}

/** What in a command's text makes it take objects that its author did not list. A variable counts only if it takes most. */
function widening(text: string, isMost: boolean): string | undefined {
  // Only a star in a name counts: not all bits of a bus, nor a product in an expression.
  if (/[*?]/.test(text.replace(/\[\*\]|\\\[\*\\\]|\[expr[^\]]*\]/g, ""))) return "A wildcard";
  if (text.includes("all_registers")) return "all_registers";
  return isMost && text.includes("$") ? "A variable" : undefined;
}

const exceptionWide: Rule = {
  name: "exception-wide",
  summary:
    "An exception takes objects by a wildcard or by whole clocks, or names more objects than at the last snapshot.",
  *check(context) {
    const { baseline, timing } = context;
    const sizes = baseline && exceptionSizes(context.modes);
    for (const { exception, decided } of writtenExceptions(context).filter((each) => each.decided.length > 0)) {
      const { origin, effect } = exception;
      const [before, now] = [baseline?.exceptionSizes.get(origin.text), sizes?.get(origin.text)];
      const found = { origin, ...evidence(context, decided), command: exceptionCommand(context, exception) };
      if (before !== undefined && now !== undefined && now > before) {
        yield {
          ...found,
          severity: "warning",
          message: `This ${commandOf(exception)} names ${plural(now, "object")}; at the snapshot ${baseline?.name} it named ${before}.`,
        };
        continue;
      }
      if (effect.kind === "path_delay") continue;
      const synchronous = decided.filter(isSynchronous);
      const cut = endpointsOf(synchronous).length;
      const isMost = cut > 1 && 2 * cut > timing.totals(LATE).endpoints;
      const cutsOwnClock =
        effect.kind === "false_path" &&
        exception.side !== EARLY &&
        partsOf(exception).every((part) => onlyClocks(part).length > 0) &&
        synchronous.some(({ launch, capture }) => launch?.clock === capture?.clock);
      const means = cutsOwnClock ? "Naming only clocks" : widening(origin.text, isMost);
      if (!means) continue;
      const takesAll = cut > 0 && /[\s{"]\*[\s}\]"]|all_registers/.test(`${origin.text} `);
      yield {
        ...found,
        severity: effect.kind === "false_path" && (isMost || takesAll || cutsOwnClock) ? "warning" : "info",
        message: (names) =>
          `${means} lets this ${commandOf(exception)} reach ${plural(names.length, "endpoint")}${cut > 0 ? `, ${cut} of them on synchronous paths` : ""}. It will also take in whatever fits later.`,
      };
    }
  },
};

const exceptionOverlap: Rule = {
  name: "exception-overlap",
  summary: "Another exception, or a clock group, masks an exception on some or all of its paths.",
  *check(scene) {
    for (const { exception, status, overridden, overriders } of writtenExceptions(scene).filter(
      (each) => each.overridden.length > 0,
    )) {
      const isWhole = status === "overridden";
      const [{ citation, reason }] = overriders;
      const { objects, witness } = evidence(scene, overridden);
      yield {
        severity: isWhole && exception.effect.kind !== "false_path" ? "warning" : "info",
        message: (names) =>
          `This ${commandOf(exception)} ${isWhole ? "never takes effect. It" : `is masked at ${plural(names.length, "endpoint")}, where it`} loses to ${citation}: ${reason}.`,
        origin: exception.origin,
        objects,
        witness,
        command: `explain_path -from ${word(scene.netlist.pinName(overridden[0].startpoint))} -to ${word(objects[0])}`,
      };
    }
    for (const { lost, origin } of slipsOf(scene.constraints).filter((slip) => slip.kind === "exception")) {
      yield {
        severity: areInOneFile(origin, lost.origin) ? "warning" : "info",
        message: `This ${commandOf(lost)} never takes effect. ${cite(origin)} replaces it: of two for the same points, the later holds.`,
        origin: lost.origin,
        objects: [],
      };
    }
  },
};

function falsePaths(scene: SceneDesign): ExceptionCoverage[] {
  return writtenExceptions(scene).filter(({ exception }) => exception.effect.kind === "false_path");
}

const falseButLive: Rule = {
  name: "false-but-live",
  summary: "A false path cuts a synchronous path along which a change can travel, as a simulation shows.",
  *check(scene) {
    for (const { exception, decided } of falsePaths(scene).slice(0, MOST_EXAMINED)) {
      // A cut between whole clocks is for false-as-group to judge.
      const isByClocks = partsOf(exception).every((part) => onlyClocks(part).length > 0);
      const paths = decided.filter(
        (path) =>
          isSynchronous(path) &&
          (path.launch?.clock === path.capture?.clock || (!isByClocks && !isImpossiblePair(scene, path))),
      );
      const live = paths.slice(0, MOST_WITNESSES).find((path) => isSensitizable(scene, path));
      if (!live) continue;
      // Points along the way claim that the logic blocks the path; ends alone may mean that the source never changes.
      const claimsLogic = exception.throughs.length > 1;
      yield {
        severity: claimsLogic ? "warning" : "info",
        message: `This false path cuts a synchronous path that the logic does not block. It is safe only if ${scene.netlist.pinName(live.startpoint)} is steady, or those values never occur, whenever the data is used.`,
        origin: exception.origin,
        objects: pinNames(scene, [live.endpoint]),
        witness: `${describePath(scene, live)}, which takes ${ns(live.arrival - (live.launch?.time ?? 0))}`,
        command: `set_multicycle_path <cycles> ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

const resetCut: Rule = {
  name: "reset-cut",
  summary: "A false path removes the recovery and removal checks of a register that is no reset synchroniser.",
  *check(scene) {
    for (const { exception, decided } of falsePaths(scene)) {
      const resets = decided.filter(({ kind, capture }) => kind === "asynchronous" && capture);
      const exposed = new Set(endpointsOf(resets).filter((pin) => !isResetSynchroniser(scene, pin)));
      if (exposed.size === 0) continue;
      yield {
        severity: "warning",
        message: (names) =>
          `This false path also cuts the release of the reset at ${plural(names.length, "register")}, which may then leave reset in different cycles. Release it through a synchroniser, and cut only the path into that.`,
        origin: exception.origin,
        ...evidence(
          scene,
          resets.filter(({ endpoint }) => exposed.has(endpoint)),
        ),
        command: "set_false_path -to <the reset pins of the synchroniser>",
      };
    }
  },
};

const delayEaten: Rule = {
  name: "delay-eaten",
  summary: "Port delays count against a max or min delay.",
  *check(scene) {
    const outside = (path: TimingPath): number =>
      (path.inputDelay?.value ?? 0) + (path.kind === "output" ? (path.side === LATE ? path.margin : -path.margin) : 0);
    for (const { exception, decided } of writtenExceptions(scene)) {
      const { effect, origin } = exception;
      const paths = decided.filter((path) => outside(path) !== 0);
      if (effect.kind !== "path_delay" || paths.length === 0) continue;
      yield {
        severity: "warning",
        message: `Port delays of ${ns(outside(paths[0]))} count against this ${commandOf(exception)} of ${ns(effect.delay)}, which leaves ${ns(effect.delay - outside(paths[0]))} for the design.`,
        origin,
        ...evidence(scene, paths),
        command: `${commandOf(exception)} ${timeWord(scene, effect.delay + outside(paths[0]))} ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

export const exceptionRules = [exceptionWide, exceptionOverlap, falseButLive, resetCut, delayEaten];
