// Puts a problem's words beside the field that caused it.
import { element, showPanel } from "./dom.js";
import { plainWords } from "./wording.js";

// The service would speak of seconds and shares, which these fields are not typed in.
const ADVICE = {
  battery_time: "Give the minutes of driving on a full charge, such as 90, or 1.5 h.",
  battery_left:
    "Give the minutes of driving that are left. It needs a battery of at least as many.",
  battery_reserve: "Give a percentage from 0 to 90, such as 15.",
  charge_time: "Give the minutes from empty to full, such as 90, or 1.5 h.",
  refill_time: "Give the minutes that it takes to fill the tank, such as 5.",
  tank_left: "Give the square metres that are left. It needs a tankful of at least as many.",
  deadline: "Give the length of the shift, such as 8 h, 7 h 30 or 45 min.",
  coverage: "Give a percentage above 0 and up to 100, such as 98.",
  edge_passes: "Give a whole number up to 100, or the word none.",
  "dock.length": "Give the station’s length in metres, such as 0.7, or leave both sizes empty.",
  "dock.width": "Give the station’s width in metres, such as 0.5, or leave both sizes empty.",
  "dock.yaw": "Give the way that the robot faces, in degrees. A dock with a station needs one.",
  "limit.max_speed": "Give a speed above 0, in metres a second, such as 0.3.",
};

const adviceAt = ({ name }) => ADVICE[name] ?? ADVICE[name.split(".").at(-1)];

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

const clearCorrected = ({ currentTarget }) => clearErrors(currentTarget);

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
 * `quietly`, while the user is at other work, takes neither the focus nor the panel. `zones` and
 * `fleet` are those that were sent, and `name` is the input's, if that is not the field's.
 */
export function showError(scope, error, { quietly = false, name, ...sent } = {}) {
  const field = (error.field ?? "").replace(/^request\.|\[\d+\]$/g, "");
  const input = scope.querySelector(
    name === undefined
      ? `label [name="${CSS.escape(field)}"]:not([type=radio], #inspector *)`
      : `label [name="${CSS.escape(name)}"]`,
  );
  const panel = input?.closest("[data-panel]");
  const advice = input && error.code === "bad_field" && adviceAt(input);
  const message = advice || plainWords(error, sent);
  if (scope.closest("dialog")) scope.addEventListener("input", clearCorrected, { once: true });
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
