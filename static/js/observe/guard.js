// Tells a touch that was meant from a finger's bounce. Times are milliseconds on one steady clock.

/** Nobody reads a changed screen and answers it sooner than this. */
export const SETTLE_MS = 250;
/** A touch this long after the last one began is meant: 400 ms, less some jitter. */
export const DELIBERATE_MS = 380;
/** In a count, one finger can mean 7 taps a second. A bounce is quicker, or barely lifts. */
export const REPEAT_MS = 120;
export const LIFT_MS = 40;
/** How far a gloved finger may slide, in CSS pixels. Further is a scroll. */
export const SLIDE_PX = 28;
/** A finger that stays longer is resting there. */
export const RESTING_MS = 2000;

export class Guard {
  #last = { began: -Infinity, ended: -Infinity };
  #storing = 0;
  #answeredAt = -Infinity;
  #changedAt = -Infinity;

  /** A touch or key was acted on. @param {number} began @param {number} [ended] */
  touched(began, ended = began, counting = false) {
    this.#last = { began, ended, counting };
  }

  /** What it did is on its way to the store, and the screen is about to change. */
  storing() {
    this.#storing += 1;
  }

  /** It is stored, and the screen shows it. @param {number} at */
  stored(at) {
    this.#storing -= 1;
    this.#answeredAt = at;
  }

  /** The screen changed by itself, as when a round falls due. @param {number} at */
  changed(at) {
    this.#changedAt = at;
  }

  /** @param {number} began when the finger came down @returns {boolean} */
  allows(began, counting = false) {
    if (counting && this.#last.counting && this.#changedAt < this.#last.began)
      return began - this.#last.began >= REPEAT_MS && began - this.#last.ended >= LIFT_MS;
    if (began - Math.max(this.#changedAt, this.#last.ended) < SETTLE_MS) return false;
    // However slow the device is to answer, a steady pace of taps counts.
    if (began - this.#last.began >= DELIBERATE_MS) return true;
    return !this.#storing && began - this.#answeredAt >= SETTLE_MS;
  }
}

/** @param {{slid: number, held: number}} touch furthest from its start, and how long @returns {boolean} */
export const isTap = ({ slid, held }) => slid <= SLIDE_PX && held <= RESTING_MS;
