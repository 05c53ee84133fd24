// Sends the outbox. An entry leaves the device only when this server's reply names it.
import { setOffset } from "./clock.js";
import { extras } from "./extras.js";
import { newId, scrambled } from "./random.js";
import { missedRounds, openRound, serverNow, takeBriefing } from "./rounds.js";
import { change, read } from "./store.js";

const MOST_AT_ONCE = 250;
const TIMEOUT_MS = 10000;
const RETRY_MS = 2000;
const IDLE_MS = 5000;
const LONGEST_USEFUL_TRIP_MS = 3000;
const PILOT_NOTICE_MS = 15 * 60_000;
const CLOCK_TOLERANCE_MS = 750;

/**
 * @typedef {import("./types.js").Waiting} Waiting
 * @typedef {"connecting" | "online" | "offline" | "revoked"} Link
 */

export class Sync {
  /** @type {Link} */
  link = "connecting";
  #timer = 0;
  #busy = false;
  #wanted = false;
  #token = document.querySelector("meta[name=csrf-token]").content;

  /** @param {number} study @param {() => void} changed called after each attempt */
  constructor(study, changed) {
    this.study = study;
    this.changed = changed;
  }

  /** Send now, or as soon as the request under way has ended. */
  async soon() {
    this.#wanted = true;
    if (this.#busy) return;
    clearTimeout(this.#timer);
    this.#busy = true;
    while (this.#wanted) {
      this.#wanted = false;
      try {
        this.link = await this.#attempt();
      } catch {
        this.link = "offline";
      }
      this.changed();
      if (this.link !== "online") break;
    }
    this.#busy = false;
    this.#timer = setTimeout(() => this.soon(), this.link === "offline" ? RETRY_MS : IDLE_MS);
  }

  /** @returns {Promise<Link>} */
  async #attempt() {
    const { state, outbox } = await read(this.study);
    const lapse = (current) => extras.lapse?.(current, serverNow(current));
    if (lapse(state)) return change(this.study, lapse).then(() => this.#attempt());
    const open = [openRound(state, serverNow(state))?.id, extras.roundAsked?.(state)];
    const waiting = outbox.filter((one) => !one.refusal);
    const ready = waiting.filter((one) => !one.holdFor || !open.includes(one.holdFor));
    // An anonymous round is not cut in two, unless it is more than the server takes at once.
    const cut = ready[MOST_AT_ONCE - 1]?.holdFor;
    const oldest = ready
      .filter((one, place) => place < MOST_AT_ONCE || (cut && one.holdFor === cut))
      .slice(0, 4 * MOST_AT_ONCE);
    const batch = state.briefing?.anonymous ? scrambled(oldest) : oldest;
    const parcel = {
      nonce: newId(),
      counts: true,
      version: state.briefing?.version ?? "",
      waiting: waiting.length - batch.length,
      refused: outbox.length - waiting.length,
      missed: missedRounds(state, serverNow(state))
        .slice(-MOST_AT_ONCE)
        .map(([id]) => id),
      entries: batch.map((one) => one.entry),
    };
    const sentAt = Date.now();
    const response = await this.#fetch(`/observe/${this.study}/entries`, {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-CSRF-Token": this.#token },
      body: JSON.stringify(parcel),
    });
    const reply = await response.json();
    if (response.status === 401 && "field" in reply) return "revoked";
    if (response.status === 403) await this.#renewToken();
    // A captive portal answers 200 too, but cannot know the nonce.
    if (reply.nonce !== parcel.nonce) return "offline";
    const receivedAt = Date.now();
    await change(this.study, (current, entries) => {
      acknowledge(batch, reply.results, entries);
      notePilot(current, batch, reply);
      learn(current, reply, sentAt, receivedAt);
    });
    if (ready.length > batch.length) this.#wanted = true;
    return "online";
  }

  /** The device joined again in another tab, or this page came from the offline copy. */
  async #renewToken() {
    const page = await (await this.#fetch(`/observe/${this.study}`)).text();
    this.#token = page.match(/name="csrf-token" content="(\w+)"/)?.[1] ?? this.#token;
  }

  /** @param {string} url @param {RequestInit} [request] @returns {Promise<Response>} */
  #fetch(url, request) {
    const stop = new AbortController();
    setTimeout(() => stop.abort(), TIMEOUT_MS);
    return fetch(url, { ...request, signal: stop.signal });
  }
}

/** @param {Waiting[]} batch @param {{id: string, status: string, reason?: string}[]} results */
function acknowledge(batch, results, outbox) {
  batch.forEach((one, place) => {
    const { status, reason } = results[place];
    if (status === "recorded" || status === "duplicate") outbox.remove(one);
    else outbox.put({ ...one, refusal: reason ?? status });
  });
}

/**
 * Counts the taps that went into a pilot which was set aside, so that the screen can say so.
 * @param {import("./types.js").State} state @param {Waiting[]} batch @param {object} reply
 */
function notePilot(state, batch, { results, now }) {
  const count = batch.filter((one, at) => one.entry.kind === "tap" && results[at].pilot).length;
  if (!count) return;
  const earlier = state.inPilot?.until > now ? state.inPilot.count : 0;
  state.inPilot = { count: earlier + count, until: now + PILOT_NOTICE_MS };
}

/**
 * The clock's offset applies to taps from now on. Those already made keep their time, so a resend
 * is the same entry.
 * @param {import("./types.js").State} state @param {object} reply
 * @param {number} sentAt @param {number} receivedAt
 */
function learn(state, reply, sentAt, receivedAt) {
  const trip = receivedAt - sentAt;
  const offset = reply.now - (sentAt + receivedAt) / 2;
  const error = Math.abs(offset - (state.offset ?? 0));
  const trusted =
    trip >= 0 && (trip < LONGEST_USEFUL_TRIP_MS || (trip < TIMEOUT_MS && error > trip));
  if (trusted && error > CLOCK_TOLERANCE_MS) setOffset(state, offset, reply.now);
  state.deviceAt = Date.now();
  Object.assign(state, { n: reply.n, requiredN: reply.requiredN, observer: reply.observer });
  state.removed = reply.removed;
  for (const id of reply.doneByOthers ?? []) state.settled = { ...state.settled, [id]: true };
  if (reply.briefing) takeBriefing(state, reply.briefing, reply.now);
}
