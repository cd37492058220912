// Puts a problem's words beside the field that caused it.
import { element } from "./dom.js";

// A failed job names no field, but its code points to one.
const FIELD_OF_CODE = {
  no_room: "robot.clearance",
  start_blocked: "start",
  end_blocked: "end",
  battery_too_small: "robot.battery_time",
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
  input.focus();
  words.scrollIntoView({ block: "nearest" });
}

/** Prefers a slot whose data-error lists the field, then its input, then the last slot for "*". */
export function showError(scope, error) {
  const field = error.field ?? FIELD_OF_CODE[error.code] ?? "*";
  const lastSlot = (name) =>
    [...scope.querySelectorAll(`[data-error~="${CSS.escape(name)}"]`)].at(-1);
  const listed = lastSlot(field.split(/[.[]/)[0]);
  const input = scope.querySelector(`label [name="${CSS.escape(field)}"]`);
  if (input && !listed) {
    showAtInput(input, error.message);
    return;
  }
  const slot = listed ?? lastSlot("*");
  slot.textContent = error.message;
  slot.scrollIntoView({ block: "nearest" });
}
