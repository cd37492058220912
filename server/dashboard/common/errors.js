// Puts a problem's words beside the field that caused it.
import { element, showPanel } from "./dom.js";
import { plainWords } from "./wording.js";

// The service would speak of seconds and shares, which these fields are not typed in.
const ADVICE = {
  minutes: "Give the minutes of driving on a full charge, such as 90, or 1.5 h.",
  percent: "Give a percentage above 0 and up to 100, such as 98.",
  reserve: "Give a percentage from 0 to 90, such as 15.",
};

const MESSAGE_ID = "field-error";

export function clearErrors(...scopes) {
  for (const scope of scopes) {
    for (const slot of scope.querySelectorAll("[data-error]")) slot.textContent = "";
    scope.querySelector(`#${MESSAGE_ID}`)?.remove();
    for (const input of scope.querySelectorAll("[aria-invalid]")) {
      input.removeAttribute("aria-invalid");
      input.removeAttribute("aria-describedby");
    }
  }
}

function showAtInput(input, message) {
  document.getElementById(MESSAGE_ID)?.remove();
  const words = element("p", { id: MESSAGE_ID, className: "error wide", role: "alert" }, message);
  input.closest("label").after(words);
  input.closest("details")?.setAttribute("open", "");
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", MESSAGE_ID);
  return words;
}

/**
 * Shows it at its field's input, or else in the scope's last slot for errors. One that comes
 * `quietly`, while the user is at other work, takes neither the focus nor the panel.
 */
export function showError(scope, error, { quietly = false } = {}) {
  const field = (error.field ?? "").replace(/^request\.|\[\d+\]$/g, "");
  const input = scope.querySelector(
    `label [name="${CSS.escape(field)}"]:not([type=radio], #inspector *)`,
  );
  const panel = input?.closest("[data-panel]");
  const message = (error.code === "bad_field" && ADVICE[input?.dataset.as]) || plainWords(error);
  if (!input || (quietly && panel?.hidden)) {
    [...scope.querySelectorAll("[data-error]")].at(-1).textContent = message;
    return;
  }
  const words = showAtInput(input, message);
  if (quietly) return;
  if (panel) showPanel(panel.dataset.panel);
  input.focus();
  words.scrollIntoView({ block: "nearest" });
}
