import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Bench } from "../../analysis/managing/compare.ts";
import type { Constraints } from "../../constraints/model.ts";
import type { Scene } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { Provenance } from "../../views/format.ts";
import type { Call } from "../framework/index.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";

export interface NamedSet {
  readonly name: string;
  readonly constraints: Constraints;
}

export function benchOf({ session }: Call, scene: Scene = session.scene): Bench {
  return { netlist: session.netlist, corner: scene.corner, monitor: session.monitor };
}

export function provenanceOf({ session }: Call, scene: Scene): Provenance {
  return { scene: scene.name, delaySources: session.timing(scene).delaySources() };
}

/** A mode by its name, or else a constraint file. */
export function loadSet(call: Call, source: string, dialectName?: string): NamedSet {
  const { session, shell } = call;
  const mode = session.modes.find(({ name }) => name === source);
  if (mode) return { name: mode.name, constraints: mode.constraints };
  if (!existsSync(source)) {
    const names = session.modes.map(({ name }) => name);
    throw new InputError(`"${source}" is neither a mode nor a file`, {
      fix: didYouMean(source, names) ?? `The modes are: ${names.join(", ")}.`,
    });
  }
  const dialect = shell.registry.dialectFor(dialectName, source) ?? session.dialect;
  const { constraints } = session.inScratchMode(() => readConstraintFile(call, source), dialect);
  return { name: basename(source), constraints };
}
