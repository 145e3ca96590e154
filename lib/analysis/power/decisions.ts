import type { Logic } from "../../design/library/library.ts";
import { InputError } from "../../support/errors.ts";

export const NEVER = 0;
export const ALWAYS = 1;
const MOST_NODES = 200_000;
const OPERATIONS = {
  and: (a: number, b: number) => a & b,
  or: (a: number, b: number) => a | b,
  xor: (a: number, b: number) => a ^ b,
};

/**
 * Boolean functions of one cell as a reduced, ordered decision diagram. A node comes after its two branches, so
 * one sweep gives every function's exact probability for independent variables.
 */
export class Decisions {
  private readonly variable = [Infinity, Infinity];
  private readonly low = [NEVER, ALWAYS];
  private readonly high = [NEVER, ALWAYS];
  private readonly known = new Map<string, number>();
  private probabilities = new Float64Array(0);
  private readonly stateOf: (name: string) => Logic;

  /** `stateOf` restates a named state with ports alone; a port's number is its variable. */
  constructor(stateOf: (name: string) => Logic) {
    this.stateOf = stateOf;
  }

  of(logic: Logic): number {
    switch (logic.op) {
      case "constant":
        return logic.value;
      case "port":
        return this.node(logic.port, NEVER, ALWAYS);
      case "state":
        return this.of(this.stateOf(logic.name));
      case "not":
        return this.combine("xor", this.of(logic.operand), ALWAYS);
      default:
        return this.combine(logic.op, this.of(logic.left), this.of(logic.right));
    }
  }

  /** True where a change of the variable changes the function: ∂f/∂x. */
  difference(node: number, variable: number): number {
    return this.combine("xor", this.given(node, variable, this.low), this.given(node, variable, this.high));
  }

  /** The variables that the function depends on. */
  support(root: number): number[] {
    const nodes = new Set([root]);
    for (const node of nodes) if (node > ALWAYS) nodes.add(this.low[node]).add(this.high[node]);
    return [...new Set([...nodes].filter((node) => node > ALWAYS).map((node) => this.variable[node]))];
  }

  /** By node, from the probability of each variable. Valid until the next call. */
  evaluate(variables: Float64Array): Float64Array {
    const { variable, low, high } = this;
    if (this.probabilities.length < low.length) this.probabilities = new Float64Array(low.length).fill(1, 1, 2);
    const { probabilities } = this;
    for (let node = 2; node < low.length; node++) {
      const without = probabilities[low[node]];
      probabilities[node] = without + variables[variable[node]] * (probabilities[high[node]] - without);
    }
    return probabilities;
  }

  private given(node: number, variable: number, branch: readonly number[]): number {
    if (this.variable[node] >= variable) return this.variable[node] === variable ? branch[node] : node;
    return this.remembered(`${node} ${variable} ${branch === this.high}`, () =>
      this.node(
        this.variable[node],
        this.given(this.low[node], variable, branch),
        this.given(this.high[node], variable, branch),
      ),
    );
  }

  private combine(operation: keyof typeof OPERATIONS, left: number, right: number): number {
    if (left <= ALWAYS && right <= ALWAYS) return OPERATIONS[operation](left, right);
    const first = Math.min(this.variable[left], this.variable[right]);
    const side = (branch: readonly number[]): number =>
      this.combine(operation, this.given(left, first, branch), this.given(right, first, branch));
    return this.remembered(`${left} ${operation} ${right}`, () => this.node(first, side(this.low), side(this.high)));
  }

  private node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    return this.remembered(`${variable}?${high}:${low}`, () => {
      if (this.low.length > MOST_NODES)
        throw new InputError("A cell's functions are too large to work out its activity");
      this.variable.push(variable);
      this.low.push(low);
      return this.high.push(high) - 1;
    });
  }

  private remembered(key: string, make: () => number): number {
    const node = this.known.get(key) ?? make();
    this.known.set(key, node);
    return node;
  }
}
