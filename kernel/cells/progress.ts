/** Milliseconds: quick work shows nothing, and slow work is redrawn no faster than it can be read. */
const quietStart = 1000;
const redrawInterval = 200;
const barLength = 24;

/** Decides when progress is worth drawing. */
export class ProgressThrottle {
  private next = performance.now() + quietStart;

  restart(): void {
    this.next = performance.now() + quietStart;
  }

  isDue(): boolean {
    const now = performance.now();
    if (now < this.next) return false;
    this.next = now + redrawInterval;
    return true;
  }
}

export function toPercent(fraction: number): number {
  return Math.max(0, Math.min(100, Math.floor(100 * fraction) || 0));
}

export function progressText(task: string, fraction: number | undefined): string {
  if (fraction === undefined) return `${task} ...`;
  const percent = toPercent(fraction);
  return `[${"#".repeat((barLength * percent) / 100).padEnd(barLength, ".")}] ${`${percent}`.padStart(3)}% ${task}`;
}
