import { type Netlist, NONE } from "../design/netlist/netlist.ts";
import type { Session } from "./session.ts";

const fingerprints = new WeakMap<Netlist, { readonly edits: number; readonly value: number }>();

/** Equal whenever the cells and connections are, however often edits were withdrawn and made again in between. */
function fingerprintOf(netlist: Netlist): number {
  const known = fingerprints.get(netlist);
  if (known?.edits === netlist.edits.length) return known.value;
  let hash = 0;
  const mix = (value: number): void => {
    hash = Math.imul(hash ^ value, 0x9e3779b1);
    hash ^= hash >>> 15;
  };
  for (const column of [
    netlist.instanceCell.subarray(0, netlist.instanceCount),
    netlist.pinNet.subarray(0, netlist.pinCount),
  ]) {
    for (let id = 0; id < column.length; id++) {
      if (column[id] === NONE) continue;
      mix(id);
      mix(column[id]);
    }
  }
  fingerprints.set(netlist, { edits: netlist.edits.length, value: hash });
  return hash;
}

/**
 * Keeps what a change works out from the netlist, such as the delays of a file. The change runs again whenever an
 * earlier cell does, but the work is redone only if the netlist or one of `inputs` is no longer what it was.
 */
export function derivedCache<Result>(session: Session): (inputs: readonly unknown[], derive: () => Result) => Result {
  let entries: { readonly key: readonly unknown[]; readonly result: Result }[] = [];
  return (inputs, derive) => {
    const key = [fingerprintOf(session.netlist), ...inputs];
    const known = entries.find((entry) => entry.key.every((part, at) => part === key[at]));
    if (known) return known.result;
    const result = derive();
    // One is kept for each scene, and one more.
    entries = [...entries.slice(-session.scenes.length), { key, result }];
    return result;
  };
}
