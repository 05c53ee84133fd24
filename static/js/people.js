// Links are shown once, so a second click must not replace the first one's reply.
const DOWNLOAD_MS = 3000;
const CARDS_MS = 30_000;
let busyUntil = 0;

addEventListener("submit", (event) => {
  if (!event.target.matches("[data-makes-links]")) return;
  const warning = event.target.querySelector("[data-warning]:is(button, :checked)");
  if (Date.now() < busyUntil || (warning && !confirm(warning.dataset.warning))) {
    event.preventDefault();
  } else {
    busyUntil = Date.now() + (event.submitter?.value === "csv" ? DOWNLOAD_MS : CARDS_MS);
  }
});

addEventListener("pageshow", () => (busyUntil = 0));
