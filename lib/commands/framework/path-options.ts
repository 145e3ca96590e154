import type { PathPoints, PathSpecification } from "../../constraints/model.ts";
import { type Edge, FALL, RISE } from "../../support/edges.ts";
import type { ObjectKind, Selection } from "../objects/objects.ts";
import { arg } from "./argument.ts";
import type { Call } from "./call.ts";

export const END_KINDS: readonly ObjectKind[] = ["clock", "port", "cell", "pin"];
export const THROUGH_KINDS: readonly ObjectKind[] = ["port", "pin", "cell", "net"];

/** Spread into a command's options, with `exclusive: PATH_EXCLUSIVE`; read with `pathSpecification`. */
export const pathOptions = {
  from: arg.objects(END_KINDS, "Paths that start at any of these"),
  rise_from: arg.objects(END_KINDS, "As -from, for a rising edge").since("1.7"),
  fall_from: arg.objects(END_KINDS, "As -from, for a falling edge").since("1.7"),
  through: arg.objects(THROUGH_KINDS, "Paths through any of these; repeat it for points in order").repeated(),
  rise_through: arg.objects(THROUGH_KINDS, "As -through, for rising data").repeated().since("1.7"),
  fall_through: arg.objects(THROUGH_KINDS, "As -through, for falling data").repeated().since("1.7"),
  to: arg.objects(END_KINDS, "Paths that end at any of these"),
  rise_to: arg.objects(END_KINDS, "As -to, for a rising edge").since("1.7"),
  fall_to: arg.objects(END_KINDS, "As -to, for a falling edge").since("1.7"),
};

export const PATH_EXCLUSIVE = [
  ["from", "rise_from", "fall_from"],
  ["to", "rise_to", "fall_to"],
];

export function pathPoints(selection: Selection, edge?: Edge): PathPoints {
  const { portsAndPins: pins, instances, nets, clocks } = selection;
  return edge === undefined ? { pins, instances, nets, clocks } : { pins, instances, nets, clocks, edge };
}

/** The call's path options. One whose objects were not found is present and empty, so it matches no path. */
export function pathSpecification({ sequence }: Pick<Call, "sequence">): PathSpecification {
  const specification: { from?: PathPoints; throughs: PathPoints[]; to?: PathPoints } = { throughs: [] };
  for (const { name, value } of sequence) {
    if (!Object.hasOwn(pathOptions, name)) continue;
    const points = pathPoints(
      value as Selection,
      name.startsWith("rise") ? RISE : name.startsWith("fall") ? FALL : undefined,
    );
    if (name.endsWith("through")) specification.throughs.push(points);
    else specification[name.endsWith("from") ? "from" : "to"] = points;
  }
  return specification;
}
