import { expect, it } from "vitest";
import { TCL_MODE } from "../../../kernel/extension/src/tcl-mode.ts";
import { defined } from "../../support/defined.ts";

/** The marked pieces of a text, as `kind:text`. */
function marks(text: string): string[] {
  const state = TCL_MODE.startState();
  return text.split("\n").flatMap((line) => {
    const found = [];
    let at = 0;
    const stream = {
      sol: () => at === 0,
      next: () => line[at++],
      match: (pattern: RegExp) =>
        pattern.test(line.slice(at)) && (at += defined(pattern.exec(line.slice(at)))[0].length),
    };
    for (let start = at; at < line.length; start = at) {
      const kind = TCL_MODE.token(stream, state);
      if (kind) found.push(`${kind.slice(0, 3)}:${line.slice(start, at)}`);
    }
    return found;
  });
}

it.each([
  ["set_load -max 0.5 [get_ports d[3]] ;# why", "key:set_load pro:-max num:0.5 key:get_ports com:# why"],
  ["get_pins {a/* u#1} \\\n  b\nputs $c", "key:get_pins key:puts var:$c"],
  ['puts "at [llength $a] x"', 'key:puts str:" str:at  key:llength var:$a str: x str:"'],
  ["sweep p -values {1 2} {create_clock c}", "key:sweep pro:-values num:1 num:2 key:create_clock"],
])("marks %j", (text, expected) => {
  expect(marks(text).join(" ")).toBe(expected);
});
