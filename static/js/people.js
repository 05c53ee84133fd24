// Links are shown once, so the second half of a double click must not replace the first's reply.
const PAUSE_MS = 3000;
let sentAt = 0;

addEventListener("submit", (event) => {
  if (!event.target.matches("[data-makes-links]")) return;
  const warning = event.target.querySelector("[data-warning]:is(button, :checked)");
  if (Date.now() - sentAt < PAUSE_MS || (warning && !confirm(warning.dataset.warning))) {
    event.preventDefault();
  } else {
    sentAt = Date.now();
  }
});
