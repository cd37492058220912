// The head of the side panel: the site's name, and whether it is saved.
import { byId, notices } from "../common/dom.js";
import { clearErrors } from "../common/errors.js";
import { connectInput, showValue } from "../common/fields.js";
import { showProblem } from "./problems.js";

const side = document.querySelector(".side");

let shownFailure = null;

function statusOf({ site, failure, isBehind, isDeleted, hasSavedTheRest }) {
  if (!site) return ["Changes here are not kept.", "Save as a site"];
  if (site.isReadOnly) return ["Your key may only read, so changes are not kept.", ""];
  if (isDeleted) return ["Not saved: this site was deleted.", "Save as a new site"];
  if (failure && hasSavedTheRest) return ["Not saved: a wrong value. The rest is kept.", ""];
  if (failure?.code === "changed") return ["Not saved: changed elsewhere.", "Sort it out"];
  if (failure) return ["Not saved.", "Try again"];
  return [isBehind ? "Saving…" : "Saved", ""];
}

export function showSite(editor, keeper) {
  const { draft } = editor;
  const { site, failure } = keeper;
  const [status, action] = statusOf(keeper);
  showValue(byId("site-name"), draft.state.name);
  byId("save-status").textContent = status;
  byId("save-status").classList.toggle("failed", Boolean(failure || site?.isReadOnly));
  byId("keep-button").textContent = action;
  byId("keep-button").hidden = !action;
  byId("jobs-link").hidden = Boolean(action);
  byId("jobs-link").href = `#/jobs?site=${site?.id}`;
  byId("site-warnings").replaceChildren(...notices(site?.warnings ?? [], site ?? {}));
  byId("planner-link").textContent = draft.state.name;
  if (failure === shownFailure) return;
  shownFailure = failure;
  clearErrors(side);
  const { zones, fleet } = draft.request;
  if (failure && failure.code !== "changed" && !keeper.isDeleted)
    showProblem(editor, failure, { quietly: true, zones, fleet });
}

export function connectSite(editor, keeper) {
  const { draft } = editor;
  const show = () => showSite(editor, keeper);
  connectInput(byId("site-name"), (name, gesture) => {
    if (name) draft.change((_, state) => (state.name = name), gesture);
  });
  byId("site-name").addEventListener("blur", show);
  draft.watch(show);
}
