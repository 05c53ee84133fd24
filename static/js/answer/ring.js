// Sound, vibration and a notification. Browsers allow the first and last only after a touch.

const PITCHES = [880, 1175, 880, 1175];

/** @type {AudioContext | undefined} */
let audio;
/** @type {Notification | undefined} */
let notification;

/** Must be called from a touch. @param {(on: boolean) => void} report */
export function allowSound(report) {
  if (audio?.state === "running") return;
  // After a lock, iOS may never resume the old one.
  audio?.close().catch(() => {});
  const fresh = (audio = new AudioContext());
  fresh.onstatechange = () => report(audio.state === "running");
  fresh.resume().then(fresh.onstatechange, () => {});
}

/** @param {number} [beeps] */
export function chime(beeps = PITCHES.length) {
  if (!audio) return;
  PITCHES.slice(0, beeps).forEach((frequency, place) => {
    const start = audio.currentTime + 0.05 + place * 0.25;
    const tone = new OscillatorNode(audio, { type: "triangle", frequency });
    tone.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.2);
  });
}

/** @param {string} call @param {string} study */
export function ring(call, study) {
  // A silenced context would keep the notes, and play them at some later touch.
  if (audio?.state === "running") chime();
  navigator.vibrate?.([300, 120, 300]);
  if (window.Notification?.permission !== "granted" || document.hasFocus()) return;
  try {
    hush();
    notification = new Notification(call, { body: study, requireInteraction: true });
    notification.onclick = () => window.focus();
  } catch {
    // Android shows notifications only from a service worker.
  }
}

export function hush() {
  notification?.close();
}
