// Sound, flash and vibration. Browsers allow sound only after a tap, hence "Start shift".

const CHECK_MS = 500;
const STILL_CHECKS_WHEN_DEAD = 3;

/** @type {AudioContext | undefined} */
let audio;
let audioTime = 0;
let stillChecks = 0;
/** @type {WakeLockSentinel | undefined} */
let wakeLock;
let askingForWakeLock = false;

/** Must be called from a tap. It also keeps the screen awake where the browser can. */
export function arm() {
  // On iOS this lets the alarm through the silent switch.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  if (!audio) {
    audio = new AudioContext();
    setInterval(checkAudioTime, CHECK_MS);
    for (const touch of ["pointerup", "touchend", "click", "keydown"])
      addEventListener(touch, revive, { capture: true, passive: true });
  }
  revive();
  navigator.storage?.persist?.().catch(() => {});
}

/** After a lock, iOS can leave the audio dead while its state says "running". */
function checkAudioTime() {
  stillChecks = audio.currentTime === audioTime ? stillChecks + 1 : 0;
  audioTime = audio.currentTime;
}

const isDead = () => stillChecks >= STILL_CHECKS_WHEN_DEAD;

/** Dead audio cannot be resumed, and only a touch may start another. */
function revive() {
  if (isDead()) {
    audio.close().catch(() => {});
    audio = new AudioContext();
    audioTime = stillChecks = 0;
  }
  stayAwake();
}

/** A wake lock and the audio both lapse whenever the page is hidden. */
export function stayAwake() {
  if (!audio || document.hidden) return;
  if (audio.state !== "running") audio.resume().catch(() => {});
  if (!navigator.wakeLock || wakeLockHeld() || askingForWakeLock) return;
  askingForWakeLock = true;
  navigator.wakeLock
    .request("screen")
    .then((granted) => (wakeLock = granted))
    .catch(() => {})
    .finally(() => (askingForWakeLock = false));
}

/** True from the browser's granting it until its release. @returns {boolean} */
export const wakeLockHeld = () => Boolean(wakeLock) && !wakeLock.released;

/** @returns {boolean} */
export const isSilenced = () => Boolean(audio) && (audio.state !== "running" || isDead());

/** @param {number[]} pitches in hertz, one beep each */
function beep(pitches) {
  pitches.forEach((frequency, place) => {
    const start = audio.currentTime + 0.05 + place * 0.26;
    // A square wave carries through machine noise better than a pure tone.
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.35 })).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.18);
  });
}

/** @param {"due" | "warning"} kind */
export function sound(kind) {
  const due = kind === "due";
  if (audio) beep(due ? [1320, 1760, 1320, 1760] : [880]);
  navigator.vibrate?.(due ? [300, 120, 300, 120, 300] : [200]);
  if (!due) return;
  // Two flashes a second stay under the limit for people with photosensitive epilepsy.
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const flashes = { duration: calm ? 2000 : 500, iterations: calm ? 1 : 4 };
  document.getElementById("flash").animate({ opacity: [0.75, 0] }, flashes);
}
