import { TclError } from "../../tcl/index.ts";
import { SDC_VERSIONS, type SdcVersion } from "../framework/argument.ts";
import type { Command } from "../framework/index.ts";
import { spell, type Word } from "../framework/parse.ts";

export const LATEST_VERSION = SDC_VERSIONS[SDC_VERSIONS.length - 1];

export function toVersion(text: string): SdcVersion {
  const version = SDC_VERSIONS.find((each) => Number(each) === Number(text));
  if (version) return version;
  throw new TclError(`there is no SDC version "${text}"`, { fix: `The versions are ${SDC_VERSIONS.join(", ")}.` });
}

/** What a command uses that a version of SDC does not have, though another has. */
export function versionErrors(command: Command, words: readonly Word[], version: SdcVersion): TclError[] {
  const tooNew = (what: string, since: string, argument?: number): TclError =>
    new TclError(`${what} is not in SDC ${version}`, {
      argument,
      fix: `It needs "set sdc_version ${since}" or later.`,
    });
  const { name, since, until } = command;
  if (since && since > version) return [tooNew(name, since)];
  if (until && until < version)
    return [new TclError(`${name} is not in SDC ${version}`, { fix: `The last version with it is ${until}.` })];
  return words.flatMap(({ name: key, argument: { traits }, isOption, index }) => {
    if (!traits.since || traits.since === "extension" || traits.since <= version) return [];
    return [
      tooNew(`${name} ${spell(command, key)}`, traits.since, isOption && traits.type !== "flag" ? index - 1 : index),
    ];
  });
}

/** What a command uses that no version of SDC has, and so other tools may refuse. */
export function extensionsUsed(command: Command, words: readonly Word[]): TclError[] {
  const fix = "Edgewise accepts it; other tools may not.";
  if (command.dialect) return [];
  if (!command.since) return [new TclError(`${command.name} is no part of SDC`, { fix })];
  return words
    .filter(({ argument }) => argument.traits.since === "extension")
    .map(
      ({ name, index }) =>
        new TclError(`${command.name} ${spell(command, name)} is no part of SDC`, { argument: index, fix }),
    );
}
