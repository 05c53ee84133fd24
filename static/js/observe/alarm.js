// Sound, flash and vibration. Browsers allow sound only after a tap, hence "Start shift".

/** @type {AudioContext | undefined} */
let audio;

/** Must be called from a tap. It also keeps the screen awake where the browser can. */
export function arm() {
  // On iOS this lets the alarm through the silent switch.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  audio ??= new AudioContext();
  stayAwake();
  navigator.storage?.persist?.();
}

/** A wake lock and the audio both lapse whenever the page is hidden. */
export function stayAwake() {
  if (!audio || document.hidden) return;
  audio.resume().catch(() => {});
  navigator.wakeLock?.request("screen").catch(() => {});
}

/** @returns {boolean} */
export const isSilenced = () => Boolean(audio) && audio.state !== "running";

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
