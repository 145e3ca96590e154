/** Far above real use; they turn a runaway script into a clear error before memory or the stack runs out. */
export const LIMITS = {
  /** Nested procedure calls and evaluations, as in tclsh. `interp recursionlimit` changes it. */
  recursion: 1000,
  /** Brackets, array indices or parentheses inside one another in a script's text. */
  nesting: 500,
  listLength: 50_000_000,
  stringLength: 500_000_000,
  /** Characters in one command of a script that is read in chunks. */
  commandLength: 200_000_000,
  integerBits: 1 << 22,
} as const;
