// Marks figures that a failed request should have replaced, until one gets through.
import { sentence } from "./sentences.js";

/** @param {Element} source what made the request @param {boolean} failed */
function mark(source, failed) {
  const figures = source.dataset.redraws && document.querySelector(source.dataset.redraws);
  if (!figures) return;
  if (failed) figures.dataset.outdated = sentence("outdated");
  else delete figures.dataset.outdated;
}

document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  mark(ctx.sourceElement, ctx.response.status >= 400);
});

document.addEventListener("htmx:error", ({ detail: { ctx, error } }) => {
  if (ctx && error?.name !== "AbortError") mark(ctx.sourceElement, true);
});
