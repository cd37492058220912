// Keeps the robot's and the route's fields in step with the draft.
import { MOST_ROBOTS, REQUEST_DEFAULTS, ROBOT_DEFAULTS } from "../common/defaults.js";
import { byId, element, icon } from "../common/dom.js";
import { clearErrors } from "../common/errors.js";
import { connectFields, showDefaults, showFields, showValue, valueOf } from "../common/fields.js";
import { duration } from "../common/format.js";
import { robotsOf, setField } from "../common/request.js";
import { stopResuming } from "../editor/edits.js";
import { setRobotCount } from "../editor/fleet.js";
import { connectBody, showBody } from "./body.js";
import { applyPreset, presetOf, PRESETS } from "./presets.js";
import { editShift, shiftFields, showMembers } from "./shift.js";

const PATTERN_NOTES = {
  tidy: "Quick, and orderly to watch.",
  quickest: "Time alone counts, however it looks.",
  stripes: "Straight lines at one angle, with the turns along the edge.",
};

const form = byId("request-form");

function showPattern({ pattern = REQUEST_DEFAULTS.pattern, guide_line: line }) {
  const isStripes = pattern === "stripes";
  byId("pattern-note").textContent = PATTERN_NOTES[pattern];
  form.elements.sweep_angle_deg.placeholder = line && isStripes ? "guide line" : "chosen";
  form.elements.edge_passes.placeholder = isStripes ? "as needed" : REQUEST_DEFAULTS.edge_passes;
  form.elements.edge_order.options[0].text = isStripes ? "Usual: last" : "Usual: any time";
}

const showValues = ({ state }) => showFields(form, { ...state.request, ...shiftFields(state) });

function showResuming(resume) {
  const moment = resume?.moment === undefined ? "" : ` after ${duration(resume.moment)}`;
  byId("resuming").hidden = !resume;
  byId("resuming-note").textContent = `Only what is left${moment}`;
  byId("plan-button").textContent = resume ? "Replan what is left" : "Plan route";
  // A resumed robot starts with what it has left.
  for (const label of form.querySelectorAll("[data-afresh]")) label.hidden = Boolean(resume);
}

function showDraft(draft) {
  const { request, canUndo, canRedo } = draft;
  showMembers(request);
  showValues(draft);
  showBody(request.robot);
  showPattern(request);
  const preset = presetOf(request.robot);
  for (const choice of byId("presets").elements) choice.checked = choice.value === preset;
  form.elements["robot.turning"].options[0].text =
    request.robot.turning_radius > 0 ? "Steers" : "On the spot";
  byId("zone-order").value = request.zone_order === "given" ? "given" : "";
  if (document.activeElement.id !== "robot-count")
    showValue(byId("robot-count"), robotsOf(request).length);
  byId("undo-button").disabled = !canUndo;
  byId("redo-button").disabled = !canRedo;
  showResuming(draft.state.resume);
}

function edit(state, path, value, gesture) {
  const { request } = state;
  if (editShift(state, path, value, gesture)) return;
  setField(request, path, value);
  if (path === "sweep_angle_deg") delete request.guide_line;
}

/** In a text field, the keys undo the typing, as they do everywhere. */
function connectUndo(draft) {
  byId("undo-button").addEventListener("click", () => draft.undo());
  byId("redo-button").addEventListener("click", () => draft.redo());
  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    const isElsewhere =
      byId("planner").hidden || event.target.closest?.("dialog") || event.target.type === "text";
    if ((key !== "z" && key !== "y") || isElsewhere) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) draft.redo();
    else draft.undo();
  });
}

export function connectForm(draft) {
  showDefaults(form, { ...REQUEST_DEFAULTS, robot: ROBOT_DEFAULTS });
  byId("presets").append(
    ...Object.entries(PRESETS).map(([value, { label }]) => {
      const onchange = () => draft.change((request) => applyPreset(request, value));
      return element(
        "label",
        {},
        element("input", { type: "radio", name: "preset", value, onchange }),
        icon(value),
        label,
      );
    }),
  );
  const set = (path, value, gesture) =>
    draft.change((_, state) => edit(state, path, value, gesture), gesture);
  connectFields(form, set, () => showValues(draft));
  byId("member-choice").addEventListener("change", () => {
    clearErrors(byId("members"));
    showValues(draft);
  });
  connectBody(draft);
  connectUndo(draft);
  byId("zone-order").addEventListener("change", ({ target }) =>
    set("zone_order", target.value || undefined),
  );
  byId("robot-count").addEventListener("change", ({ target }) => {
    const count = valueOf(target);
    const isGood = Number.isInteger(count) && count >= 1 && count <= MOST_ROBOTS;
    target.setCustomValidity(isGood ? "" : `Give a whole number from 1 to ${MOST_ROBOTS}.`);
    if (isGood) draft.change((_, state) => setRobotCount(state, count));
  });
  byId("whole-button").addEventListener("click", () => draft.change(stopResuming));
  draft.watch(() => showDraft(draft));
  draft.change((request) => applyPreset(request, "scrubber"));
}
