// Shows the rates of the question that is chosen under "The rate differs by".

const chosen = document.querySelector("select[name=rates_by]");

function show() {
  for (const fields of document.querySelectorAll("[data-rates-of]")) {
    fields.hidden = fields.dataset.ratesOf !== chosen.value;
  }
}

chosen?.addEventListener("change", show);
// A browser can restore the choice after a reload.
window.addEventListener("pageshow", show);
