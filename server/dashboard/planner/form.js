// Keeps the side panel and the draft in step.
import { byId, element, icon, iconButton } from "../common/dom.js";
import { number } from "../common/format.js";
import { ZONE_LABELS } from "./draft.js";

const PRESETS = {
  scrubber: { tool_width: 0.8, max_speed: 1, acceleration: 0.5, turn_rate_deg: 30 },
  vacuum: {
    tool_width: 0.3,
    clearance: 0.17,
    max_speed: 0.3,
    acceleration: 0.3,
    turn_rate_deg: 90,
  },
  mower: { tool_width: 0.5, clearance: 0.35, max_speed: 0.6, acceleration: 0.4, turn_rate_deg: 60 },
  drone: { tool_width: 10, clearance: 0, max_speed: 8, acceleration: 2, turn_rate_deg: 90 },
};
const PRESET_FIELDS = Object.keys(PRESETS.vacuum);

const inputs = () => byId("request-form").querySelectorAll(".fields [name]");

// What is not a number goes as typed, so that the service says what is wrong with it.
function valueOf(input) {
  const text = input.value.trim();
  if (text === "") return undefined;
  const value = Number(text.replace(/^(0?),/, "$1."));
  return "text" in input.dataset || !Number.isFinite(value) ? text : value;
}

function markPreset({ robot }) {
  for (const choice of byId("presets").elements) {
    choice.checked = PRESET_FIELDS.every((name) => robot[name] === PRESETS[choice.value][name]);
  }
}

function applyPreset(draft, preset) {
  for (const name of PRESET_FIELDS) draft.set(`robot.${name}`, PRESETS[preset][name]);
  draft.onChange();
}

const chip = (kind, label, remove) =>
  element(
    "li",
    { className: `chip ${kind}` },
    icon(kind),
    label,
    iconButton("close", `Remove ${label}`, remove),
  );

const without = (list, index) => list.filter((_, other) => other !== index);

function placeChips(draft) {
  const { docks } = draft;
  return [
    ...(draft.request.resume
      ? [chip("replan", "Only what is left", () => draft.stopResuming())]
      : []),
    ...docks.map(({ x, y }, index) =>
      chip("dock", `Dock at ${number(x, 1)}, ${number(y, 1)}`, () =>
        draft.setDocks(without(docks, index)),
      ),
    ),
    ...Object.entries(ZONE_LABELS).flatMap(([kind, label]) =>
      draft
        .zones(kind)
        .map((_, index, all) =>
          chip(kind, all.length > 1 ? `${label} ${index + 1}` : label, () =>
            draft.setZones(kind, without(all, index)),
          ),
        ),
    ),
  ];
}

export function showDraft(draft) {
  for (const input of inputs()) input.value = draft.get(input.name) ?? "";
  byId("robot-count").value = draft.robots.length;
  markPreset(draft.request);
  const chips = placeChips(draft);
  const advice = element(
    "li",
    { className: "faint" },
    "Add docks and zones with the tools on the floor.",
  );
  byId("places").replaceChildren(...(chips.length ? chips : [advice]));
  byId("plan-button").textContent = draft.request.resume ? "Replan what is left" : "Plan route";
}

export function connectForm(draft) {
  byId("presets").append(
    ...Object.keys(PRESETS).map((value) => {
      const onchange = () => applyPreset(draft, value);
      return element(
        "label",
        {},
        element("input", { type: "radio", name: "preset", value, onchange }),
        icon(value),
        value,
      );
    }),
  );
  for (const input of inputs()) {
    input.addEventListener(input.type === "text" ? "input" : "change", () => {
      draft.set(input.name, valueOf(input));
      markPreset(draft.request);
    });
  }
  byId("robot-count").addEventListener("change", ({ target }) => {
    draft.setRobotCount(Math.max(1, Math.min(Math.round(target.value), target.max)));
  });
  applyPreset(draft, "scrubber");
}
