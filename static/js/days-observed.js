// An anonymous self-report study keeps no days, so it is not offered a typical week.
function follow() {
  const observed = document.querySelector("[name=verdict_on][value=cautious]");
  if (!observed) return;
  const sealed =
    observed.form.querySelector("[name=kind][value$=self_report]:checked") &&
    observed.form.elements.anonymous?.checked;
  if (sealed) observed.checked = true;
  observed.closest("fieldset").hidden = Boolean(sealed);
}

// Captured, so that the form is right before htmx sends it.
document.addEventListener("change", follow, true);
document.addEventListener("htmx:after:swap", follow);
follow();
