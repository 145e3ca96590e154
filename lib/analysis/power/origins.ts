/** Where a signal's activity came from. Those after `propagated` are given, and propagation leaves them alone. */
export const ORIGINS = ["undriven", "propagated", "default", "constant", "clock", "user", "saif", "vcd"] as const;
export type ActivityOrigin = (typeof ORIGINS)[number];
export const [UNDRIVEN, PROPAGATED, DEFAULT, CONSTANT, CLOCK, USER, SAIF, VCD] = ORIGINS.keys();
