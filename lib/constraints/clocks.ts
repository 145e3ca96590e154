import { removeClockFromExceptions } from "./exceptions.ts";
import { type ClockDefinition, type ClockDerivation, type Constraints, scopeKey } from "./model.ts";
import { withoutPortDelays } from "./port-delays.ts";
import type { Store } from "./store.ts";

export function derivationOf({ shape }: ClockDefinition): ClockDerivation | undefined {
  return "sourcePin" in shape ? shape : undefined;
}

/** The other clocks on any of these pins. */
function clocksSharing(
  { clocks }: Constraints,
  { name, pins }: Pick<ClockDefinition, "name" | "pins">,
): ClockDefinition[] {
  const own = new Set(pins);
  return [...clocks.values()].filter((clock) => clock.name !== name && clock.pins.some((pin) => own.has(pin)));
}

/** Unless it is added, a clock takes its pins from other clocks. Returns those that are left with none, and so go. */
export function defineClock(constraints: Constraints, definition: ClockDefinition): ClockDefinition[] {
  const replaced: ClockDefinition[] = [];
  const taken = new Set(definition.pins);
  for (const other of definition.isAdded ? [] : clocksSharing(constraints, definition)) {
    const pins = other.pins.filter((pin) => !taken.has(pin));
    if (pins.length > 0) constraints.clocks.set(other.name, { ...other, pins });
    else {
      removeClock(constraints, other.name);
      replaced.push(other);
    }
  }
  constraints.clocks.set(definition.name, definition);
  return replaced;
}

export function removeWhere<Key, Value>(store: Store<Key, Value>, isChosen: (value: Value) => boolean): number {
  const chosen = [...store.entries()].filter(([, value]) => isChosen(value));
  for (const [key] of chosen) store.set(key, undefined);
  return chosen.length;
}

/** Removes a clock and every constraint's reference to it. */
export function removeClock(constraints: Constraints, clock: string): void {
  const { clocks, clockSlews, propagated, uncertainties, jitters, gatingChecks, maxBorrows, minPulseWidths } =
    constraints;
  clocks.set(clock, undefined);
  clockSlews.set(clock, undefined);
  for (const store of [propagated, uncertainties, jitters, gatingChecks, maxBorrows, minPulseWidths]) {
    store.set(scopeKey({ clock }), undefined);
  }
  removeWhere(constraints.clockLatencies, (latency) => latency.clock === clock);
  removeWhere(constraints.clockSenses, (sense) => sense.clock === clock);
  removeWhere(constraints.dataChecks, (check) => check.clock === clock);
  removeWhere(constraints.limits, (limit) => limit.scope.clock === clock);
  removeWhere(constraints.interClockUncertainties, ({ from, to }) => from === clock || to === clock);
  for (const store of [constraints.inputDelays, constraints.outputDelays]) {
    for (const [pin, delays] of [...store.entries()]) {
      store.set(
        pin,
        withoutPortDelays(delays, (delay) => delay.clock === clock),
      );
    }
  }
  // An emptied group stays: without it, a lone remaining group would be cut from every other clock.
  for (const [name, set] of [...constraints.clockGroups.entries()]) {
    if (!set.groups.some((group) => group.includes(clock))) continue;
    const groups = set.groups.map((group) => group.filter((member) => member !== clock));
    constraints.clockGroups.set(name, { ...set, groups });
  }
  removeClockFromExceptions(constraints, clock);
}
