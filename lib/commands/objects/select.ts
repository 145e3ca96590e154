import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { HostObject, isList, toList, toText, type Value } from "../../tcl/index.ts";
import type { Call } from "../framework/call.ts";
import { findObjects, isKnownClock, suggestObjects } from "./lookup.ts";
import { DesignObject, fullName, type Item, identity, type ObjectKind, ObjectList, Selection } from "./objects.ts";
import { hasWildcard } from "./pattern.ts";

/** Objects of one kind, another object such as a path, or a name. */
export type Piece = ObjectList | HostObject | string;

/**
 * The names in a Tcl list, however deeply braced. They keep their backslashes, which
 * Tcl's own reading would drop: those quote wildcards and separators.
 */
function splitNames(text: string): string[] {
  if (!/[\s{"]/.test(text)) return text === "" ? [] : [text];
  const names: string[] = [];
  let open = 0;
  for (const [word] of text.matchAll(/(?:\\.|\S)+/gs)) {
    const [, openers, rest] = /^(\{*)(.*)$/s.exec(word) as RegExpExecArray;
    let name = rest.replace(/^"/, "");
    let unclosed = 0;
    for (const [token] of name.matchAll(/\\.|[{}]/gs)) unclosed += token === "{" ? 1 : token === "}" ? -1 : 0;
    for (open += openers.length; open > 0 && unclosed < 0 && name.endsWith("}"); open--, unclosed++)
      name = name.slice(0, -1);
    name = name.replace(/(?<!\\)"$/, "");
    if (name !== "") names.push(name);
  }
  return names;
}

/** Flattens nested lists. Neighbouring objects of one kind come as one list. */
export function piecesOf(value: Value): Piece[] {
  if (value instanceof ObjectList) return [value];
  const pieces: Piece[] = [];
  let run: { readonly list: ObjectList; readonly items: Item[] } | undefined;
  const pending = [value];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (next instanceof DesignObject) {
      if (!run || pieces.at(-1) !== run.list || run.list.kind !== next.kind || run.list.netlist !== next.netlist) {
        const items: Item[] = [];
        run = { items, list: new ObjectList(next.kind, items, next.netlist) };
        pieces.push(run.list);
      }
      run.items.push(next.item);
    } else if (next instanceof ObjectList || next instanceof HostObject) pieces.push(next);
    else if (isList(next)) for (const element of toList(next).toReversed()) pending.push(element);
    else for (const name of splitNames(toText(next))) pieces.push(name);
  }
  return pieces;
}

/** The id in `netlist` of what has this id in `old`; NONE if it is gone. */
function counterpart(kind: ObjectKind, id: number, old: Netlist, netlist: Netlist): number {
  if (kind === "design") return TOP;
  const isSame = old === netlist;
  if (kind === "net") return isSame && netlist.isNamedNet(id) ? id : netlist.findNet(old.netName(id, true));
  const instance = kind === "cell" ? id : old.pinInstance[id];
  if (isSame && netlist.instanceCell[instance] !== NONE) return id;
  if (kind === "cell") return netlist.findInstance(old.instanceName(id, true));
  return instance === TOP ? netlist.findPort(old.pinName(id, true)) : netlist.findPin(old.pinName(id, true));
}

function isOfNetlist({ kind }: ObjectList | DesignObject): boolean {
  return kind !== "clock" && !kind.startsWith("lib");
}

/** A list's objects as they are now: it may have been made before an edit or another link. */
export function currentItems(objects: ObjectList, call: Call): readonly Item[] {
  const { kind, items, netlist: old } = objects;
  const isStill = (item: Item, isThere: boolean): boolean => {
    if (!isThere) call.warn(`the ${kind} "${fullName(kind, item, old)}" no longer exists`);
    return isThere;
  };
  if (kind === "clock") return items.filter((name) => isStill(name, isKnownClock(name as string, call)));
  if (!isOfNetlist(objects) || !old || (old === call.netlist && old.edits.length === 0)) return items;
  const ids = items.map((id) => counterpart(kind, id as number, old, call.netlist));
  return ids.filter((id, index) => isStill(items[index], id !== NONE));
}

export function distinct<Each extends Item>(lists: readonly (readonly Each[])[]): readonly Each[] {
  if (lists.length === 1 && lists[0].length < 2) return lists[0];
  const byIdentity = new Map<unknown, Each>();
  for (const items of lists) for (const item of items) byIdentity.set(identity(item), item);
  return [...byIdentity.values()];
}

function kindsInWords(kinds: readonly ObjectKind[]): string {
  return kinds.length === 1 ? kinds[0] : `${kinds.slice(0, -1).join(", ")} or ${kinds.at(-1)}`;
}

function findBareName(
  name: string,
  kinds: readonly ObjectKind[],
  call: Call,
): [ObjectKind, readonly Item[]] | undefined {
  for (const [index, kind] of kinds.entries()) {
    const items = findObjects(kind, name, call);
    if (items.length === 0) continue;
    // Nearly every port has a net of its name, and most clocks a port; those are no surprise.
    const rivals = hasWildcard(name)
      ? []
      : kinds.slice(index + 1).filter((other) => other === "cell" || (other === "port" && kinds.includes("cell")));
    const rival = rivals.find((other) => findObjects(other, name, call).length > 0);
    if (rival)
      call.note(
        `"${name}" is taken as the ${kind}, not the ${rival}`,
        `Write [get_${kind}s ...] or [get_${rival}s ...].`,
      );
    return [kind, items];
  }
  call.warn(`no ${kindsInWords(kinds)} matches "${name}"`, () => suggestObjects(kinds, name, call));
  return undefined;
}

/** Others' lists of pins may hold ports, which are pins of the top. */
function byTrueKind(objects: ObjectList, call: Call): [ObjectKind, readonly Item[]][] {
  const items = currentItems(objects, call);
  if (objects.kind !== "pin") return [[objects.kind, items]];
  const { pinInstance } = call.netlist;
  const isPort = (pin: Item): boolean => pinInstance[pin as number] === TOP;
  if (!items.some(isPort)) return [["pin", items]];
  return [
    ["port", items.filter(isPort)],
    ["pin", items.filter((pin) => !isPort(pin))],
  ];
}

/** The objects that a command's word stands for. What is missing or of the wrong kind is left out, with a warning. */
export function select(value: Value, kinds: readonly ObjectKind[], call: Call): Selection {
  const found: { [Kind in ObjectKind]?: (readonly Item[])[] } = {};
  const add = (kind: ObjectKind, items: readonly Item[]): void => {
    if (items.length === 0) return;
    if (kinds.includes(kind)) {
      (found[kind] ??= []).push(items);
      return;
    }
    const name = fullName(kind, items[0], call.session.linked);
    if (kinds.includes("clock") && items.length === 1 && isKnownClock(name, call)) {
      call.warn(`the ${kind} "${name}" is taken as the clock of that name`, "Use get_clocks.");
      add("clock", [name]);
    } else {
      const what = items.length === 1 ? `the ${kind} "${name}" is` : `${kind}s such as "${name}" are`;
      call.warn(
        `${what} left out: a ${kindsInWords(kinds)} is needed here`,
        `Use get_${kinds[0]}s, perhaps with -of_objects.`,
      );
    }
  };
  for (const piece of piecesOf(value)) {
    if (piece instanceof ObjectList) for (const [kind, items] of byTrueKind(piece, call)) add(kind, items);
    else {
      const match = findBareName(toText(piece), kinds, call);
      if (match) add(...match);
    }
  }
  const byKind: Record<string, readonly Item[]> = {};
  for (const kind in found) byKind[kind] = distinct(found[kind as ObjectKind] ?? []);
  return new Selection(byKind);
}

/** The same objects in another netlist. If any is missing there, they stay as they are, in case it returns. */
export function carriedOver(objects: ObjectList | DesignObject, netlist: Netlist | undefined): Value {
  const { kind, netlist: old } = objects;
  if (!netlist || !old || old === netlist) return objects;
  const items = objects instanceof ObjectList ? objects.items : [objects.item];
  const carried = isOfNetlist(objects) ? items.map((id) => counterpart(kind, id as number, old, netlist)) : items;
  if (carried.includes(NONE)) return objects;
  return objects instanceof ObjectList
    ? new ObjectList(kind, carried, netlist)
    : new DesignObject(kind, carried[0], netlist);
}
