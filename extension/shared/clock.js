/** A study session's clock. It is the twin of readlight.clock.SteadyClock, which explains it. */

const SMALLEST_STEP_MS = 250;
const LONGEST_READING_MS = 20;

export class SteadyClock {
  #offsetMs = 0;
  #skewMs = systemAndSkew().skewMs;

  /** How far it is ahead of the system's clock. */
  get offsetMs() {
    this.now();
    return this.#offsetMs;
  }

  now() {
    const { systemMs, skewMs } = systemAndSkew();
    if (this.#skewMs - skewMs >= SMALLEST_STEP_MS) this.#offsetMs += this.#skewMs - skewMs;
    this.#skewMs = skewMs;
    return systemMs + this.#offsetMs;
  }

  /**
   * Takes over a step back that only another process saw.
   * @param {number} offsetMs
   */
  catchUp(offsetMs) {
    this.#offsetMs = Math.max(this.offsetMs, offsetMs);
  }
}

function systemAndSkew() {
  for (;;) {
    const [beforeMs, systemMs] = [performance.now(), Date.now()];
    if (performance.now() - beforeMs < LONGEST_READING_MS) return { systemMs, skewMs: systemMs - Math.round(beforeMs) };
  }
}
