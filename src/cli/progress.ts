const BAR_WIDTH = 30;
const REDRAW_MS = 100;
/** Where the output is a log and not a terminal: how many lines a whole run takes. */
const LOG_LINES = 10;

/** On standard error. */
export class ProgressBar {
  private readonly started = performance.now();
  private drawn = -Infinity;

  /** `kept` of the `total` were done by an earlier run. */
  constructor(
    private readonly total: number,
    private readonly kept: number,
  ) {
    if (kept < total) this.draw(kept);
  }

  update(done: number): void {
    const part = (count: number): number => Math.floor((LOG_LINES * count) / this.total);
    const isDue = process.stderr.isTTY
      ? performance.now() - this.drawn > REDRAW_MS
      : part(done) > part(done - 1);
    if (isDue || done === this.total) this.draw(done);
  }

  private draw(done: number): void {
    const { total, kept, started } = this;
    this.drawn = performance.now();
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '.');
    const leftMs = ((this.drawn - started) * (total - done)) / (done - kept);
    const text = `[${bar}] ${done}/${total}${done > kept && done < total ? `, ${duration(leftMs)} left` : ''}`;
    const { isTTY, columns } = process.stderr;
    // A line that wrapped could not be drawn over.
    if (isTTY)
      process.stderr.write(`\r${text.slice(0, (columns || Infinity) - 1)}\x1b[K${done < total ? '' : '\n'}`);
    else process.stderr.write(`${text}\n`);
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
