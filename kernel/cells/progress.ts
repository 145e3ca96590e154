/** Milliseconds: quick work shows nothing, and slow work is redrawn no faster than it can be read. */
const QUIET_START = 1000;
const REDRAW_INTERVAL = 200;
const BAR_LENGTH = 24;

/** Decides when progress is worth drawing. */
export class ProgressThrottle {
  private next = performance.now() + QUIET_START;

  restart(): void {
    this.next = performance.now() + QUIET_START;
  }

  isDue(): boolean {
    const now = performance.now();
    if (now < this.next) return false;
    this.next = now + REDRAW_INTERVAL;
    return true;
  }
}

export function toPercent(fraction: number): number {
  return Math.max(0, Math.min(100, Math.floor(100 * fraction) || 0));
}

export function progressText(task: string, fraction: number | undefined): string {
  if (fraction === undefined) return `${task} ...`;
  const percent = toPercent(fraction);
  return `[${"#".repeat((BAR_LENGTH * percent) / 100).padEnd(BAR_LENGTH, ".")}] ${`${percent}`.padStart(3)}% ${task}`;
}
