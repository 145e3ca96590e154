/** The value, which the test takes for granted: it fails here if there is none. */
export function defined<Value>(value: Value): NonNullable<Value> {
  if (value === undefined || value === null) throw new Error(`Expected a value, and got ${value}`);
  return value;
}
