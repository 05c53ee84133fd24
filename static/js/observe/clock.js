// Keeps the server's time when the device's clock jumps and the server cannot be asked.

const JUMP_MS = 2000;

/** Compares the device's clock with a steady one, which no setting moves. */
export class ClockWatch {
  #last;

  /**
   * The steady clock may stop while a device sleeps, so a step forwards is a jump only if the
   * device was surely awake. A step back always is.
   * @param {number} device @param {number} steady @param {boolean} awake
   * @returns {number} how far the device's clock jumped since the last reading, or 0
   */
  read(device, steady, awake) {
    const last = this.#last;
    this.#last = { lead: device - steady, awake };
    if (!last) return 0;
    const jump = device - steady - last.lead;
    return jump < -JUMP_MS || (jump > JUMP_MS && awake && last.awake) ? jump : 0;
  }
}

/**
 * Every tab sees the jump, and the server may have been first. Only one of them corrects for it.
 * @param {import("./types.js").State} state @param {number} offset as it was before the jump
 * @param {number} jump @param {number} device the device's time
 */
export function allowForJump(state, offset, jump, device) {
  if ((state.offset ?? 0) === offset) state.offset = offset - jump;
  state.deviceAt = device;
}

/**
 * If the clock was put back while the page was closed, time goes on from where it was.
 * @param {import("./types.js").State} state @param {number} device the device's time
 */
export function resumeClock(state, device) {
  const jump = device - (state.deviceAt ?? device);
  if (jump < -JUMP_MS) state.offset = (state.offset ?? 0) - jump;
  state.deviceAt = device;
}

/**
 * The server says that the time was wrong. A round touched in what was the future would stay open.
 * @param {import("./types.js").State} state @param {number} offset @param {number} now by it
 */
export function setOffset(state, offset, now) {
  const shift = offset - (state.offset ?? 0);
  state.offset = offset;
  for (const round of [state.round, state.previous])
    if (round?.touchedAt > now) round.touchedAt = Math.min(now, round.touchedAt + shift);
}
