// The API key, and the dialog that asks for it.
import { byId } from "./dom.js";

const STORED = "oarp.key";
const KEY_CHARACTERS = /^[!-~]*$/;

let asking = null;

export const storedKey = () => sessionStorage.getItem(STORED);

/** Resolves to whether the user confirmed. Requests that fail together share one dialog. */
export function askForKey(reason = "") {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("key-error").textContent = reason;
    byId("key-input").value = "";
    dialog.returnValue = "";
    dialog.addEventListener(
      "close",
      () => {
        const key = byId("key-input").value.trim();
        const confirmed = dialog.returnValue === "use";
        // A header cannot carry other characters, and no key has them.
        if (confirmed) sessionStorage.setItem(STORED, KEY_CHARACTERS.test(key) ? key : "");
        asking = null;
        resolve(confirmed);
      },
      { once: true },
    );
    dialog.showModal();
  });
  return asking;
}
