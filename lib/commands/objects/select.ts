import type { Value } from "../../tcl/index.ts";
import type { Call } from "../framework/call.ts";
import { type ObjectKind, Selection } from "./objects.ts";

export function select(_value: Value, _kinds: readonly ObjectKind[], _call: Call): Selection {
  return new Selection();
}

export function refreshed(value: Value, _call: Call): Value {
  return value;
}
