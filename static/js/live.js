// Says when a part of the page that refreshes itself has stopped hearing from the server,
// and keeps the dashboard's heading in step with it.
import { problemIn } from "./feedback.js";
import { sentence } from "./sentences.js";

const STALE_AFTER_MS = 5000;
const POLL_TIMEOUT_MS = 10000;
const notice = document.getElementById("stale");

if (notice) {
  let heardAt = Date.now();
  let refusal = "";
  const isLive = (ctx) => ctx.sourceElement.matches("[data-live]");

  document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
    if (isLive(ctx)) ctx.request.timeout = POLL_TIMEOUT_MS;
  });
  document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
    if (!isLive(ctx)) return;
    refusal = ctx.response.status >= 400 ? problemIn(ctx.text).detail : "";
    if (!refusal) heardAt = Date.now();
  });
  setInterval(() => {
    const stale = Date.now() - heardAt > STALE_AFTER_MS;
    const time = new Date(heardAt).toLocaleTimeString(document.documentElement.lang, { hourCycle: "h23" });
    const why = refusal || sentence("stillTrying");
    const text = stale ? `${sentence("notLive", { time })} ${why}` : "";
    if (notice.textContent !== text) notice.textContent = text;
    notice.hidden = !stale;
    const heading = document.getElementById("heading-state");
    if (heading && !stale && heading.dataset.state !== document.getElementById("live").dataset.state) {
      heading.dispatchEvent(new Event("outdated"));
    }
  }, 1000);
}
