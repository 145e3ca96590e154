import { group as checker } from "./checker/index.ts";
import { group as course } from "./course/index.ts";
import { group as delays } from "./delays/index.ts";
import { group as design } from "./design/index.ts";
import { group as explore } from "./explore/index.ts";
import { group as flows } from "./flows/index.ts";
import { Registry } from "./framework/registry.ts";
import { group as general } from "./general/index.ts";
import { group as gowin } from "./gowin/index.ts";
import { group as insight } from "./insight/index.ts";
import { group as managing } from "./managing/index.ts";
import { group as plots } from "./plots/index.ts";
import { group as power } from "./power/index.ts";
import { group as queries } from "./queries/index.ts";
import { group as reports } from "./reports/index.ts";
import { group as scenes } from "./scenes/index.ts";
import { group as sdc } from "./sdc/index.ts";

let registry: Registry | undefined;

/** Every command, in the order of the reference. */
export function commandRegistry(): Registry {
  registry ??= new Registry([
    general,
    design,
    delays,
    queries,
    sdc,
    scenes,
    reports,
    insight,
    managing,
    checker,
    plots,
    explore,
    gowin,
    flows,
    power,
    course,
  ]);
  return registry;
}
