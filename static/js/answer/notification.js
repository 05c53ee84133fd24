// A notification for a private page that is not in front.

/** @type {Notification | undefined} */
let notification;

/** @param {string} call @param {string} study */
export function notify(call, study) {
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
