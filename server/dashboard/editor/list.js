// The list of places, and the fields of the one that is selected.
import { get } from "../common/client.js";
import { byId, element, icon, showPanel } from "../common/dom.js";
import { clearErrors } from "../common/errors.js";
import { connectFields, forgetRefusals, showFields } from "../common/fields.js";
import { duration, number, percent, robotName } from "../common/format.js";
import { boundsMeet } from "../common/geometry.js";
import { areEqual, setField, zoneId } from "../common/request.js";
import { docksOf, KIND_LABELS, speedText } from "../viewer/places.js";
import { polygonsOf } from "../viewer/projection.js";
import { editItem, freeName, rename, reorder, repeatZone } from "./edits.js";
import { assignZone } from "./fleet.js";
import { canRemoveCorner, removeCorner } from "./select.js";

const LISTS = {
  "dock-list": ["dock"],
  "zone-list": ["zones"],
  "shape-list": ["keep_out", "tool_off", "speed_limits", "area", "guide_line"],
};
const KEY_HELP = {
  dock: "On the floor: arrows move it, and [ and ] turn it.",
  shape: "On the floor: arrows move it, [ and ] pick a corner, A adds one, and Delete removes.",
};

function labelOf(place, places) {
  const alike = places.filter(({ kind }) => kind === place.kind);
  const numbered = alike.length > 1 ? ` ${alike.indexOf(place) + 1}` : "";
  return place.name || KIND_LABELS[place.kind] + numbered;
}

function zoneNote({ robot, priority }) {
  return [robot, priority && `priority ${priority}`].filter(Boolean).join(" · ");
}

function noteOf(
  { kind, index, name, once, parts, speed, isSpare },
  { draft, viewer, planIsFresh },
) {
  if (kind === "speed_limits") return speedText(speed) + (once ? ", this job only" : "");
  if (once) return "this job only";
  if (isSpare) return "spare: no robot uses it";
  if (kind === "dock") return `${number(parts[0][0][0].x, 1)}, ${number(parts[0][0][0].y, 1)}`;
  if (kind !== "zone") return "";
  if (!planIsFresh) return zoneNote(draft.request.zones[index]);
  const { plan, track } = viewer.scene;
  const [planned, driven] = [plan.json, track].map((figures) =>
    figures?.zones?.find((zone) => zone.name === name),
  );
  if (driven?.reachable_area === 0) return driven.unreachable_area ? "out of reach" : "no floor";
  if (driven) return `${percent(driven.coverage)} swept`;
  if (planned) return `${percent(planned.coverage)} · ${duration(planned.duration)}`;
  const isLeft = plan.job.request.zones?.some((zone) => zone.name === name);
  return isLeft ? "not in this plan" : "";
}

function rowOf({ field, index, kind, label, note, skip, isSelected }, editor) {
  const place = { field, index };
  const onchange = ({ target }) =>
    editor.draft.change(({ zones }) => {
      zones[index].skip = !target.checked;
    });
  const onclick = ({ detail: clicks }) => {
    editor.select(isSelected ? null : place);
    // After a key, the next ones are for the place itself.
    if (clicks === 0 && !isSelected) editor.viewer.focus();
  };
  return element(
    "li",
    { className: `place ${kind}` },
    kind === "zone"
      ? element("input", {
          type: "checkbox",
          id: `sweep-${index}`,
          checked: !skip,
          ariaLabel: `Sweep ${label}`,
          onchange,
        })
      : icon(kind),
    element(
      "button",
      { type: "button", id: `${field}-${index}`, ariaPressed: String(isSelected), onclick },
      element("span", {}, label),
      element("span", { className: "faint" }, note),
    ),
  );
}

const shownRows = {};

function showLists(editor) {
  const { places, selected } = editor;
  const focused = document.activeElement.id;
  for (const [id, fields] of Object.entries(LISTS)) {
    const rows = places
      .filter(({ field }) => fields.includes(field))
      .map((place) => ({
        ...place,
        parts: null,
        label: labelOf(place, places),
        note: noteOf(place, editor),
        isSelected: place === selected,
      }));
    if (areEqual(rows, shownRows[id])) continue;
    shownRows[id] = rows;
    byId(id).replaceChildren(...rows.map((row) => rowOf(row, editor)));
  }
  if (focused && document.activeElement.id !== focused) byId(focused)?.focus();
  const zones = places.filter(({ kind }) => kind === "zone");
  byId("zone-choices").hidden = !zones.length;
  byId("whole-floor").hidden = !zones.every(({ skip }) => skip);
  byId("all-zones").checked = zones.every(({ skip }) => !skip);
  byId("all-zones").indeterminate = !byId("all-zones").checked && zones.some(({ skip }) => !skip);
}

/** The zone as its fields show it, with its robot as an index in the fleet. */
function zoneFields(request, index) {
  const { fleet = [], zones } = request;
  const { robot: wanted } = zones[index];
  const names = fleet.map((_, robot) => robotName(request, robot));
  // Someone else may have removed the robot meanwhile.
  if (wanted && !names.includes(wanted)) names.push(wanted);
  const list = byId("inspector").elements["zone.robot"];
  const [any, ...shown] = list.options;
  if (
    !areEqual(
      names,
      shown.map(({ text }) => text),
    )
  )
    list.replaceChildren(any, ...names.map((name, robot) => new Option(name, robot)));
  return { ...zones[index], robot: wanted && names.indexOf(wanted) };
}

function showInspector(editor) {
  const { selected: place, places, draft } = editor;
  const inspector = byId("inspector");
  inspector.hidden = !place;
  if (!place) return;
  for (const part of inspector.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split(" ").includes(place.kind);
  }
  const fellows = places.filter(({ field }) => field === place.field);
  byId("inspector-title").textContent = KIND_LABELS[place.kind];
  byId("earlier-button").disabled = place.index === 0;
  byId("later-button").disabled = place.index === fellows.length - 1;
  byId("corner-button").hidden = !canRemoveCorner(editor);
  byId("key-help").textContent = KEY_HELP[place.kind === "dock" ? "dock" : "shape"];
  showFields(inspector, {
    name: place.name,
    zone: place.kind === "zone" && zoneFields(draft.request, place.index),
    limit: { max_speed: place.speed },
    dock: place.kind === "dock" && {
      ...docksOf(draft.request)[place.index],
      ...place.parts[0][0][0],
    },
  });
}

function setSelectedField(editor, path, value, gesture) {
  const { selected: place, draft } = editor;
  const [, name] = path.split(".");
  if (path === "dock.length" || path === "dock.width") {
    const resize = (dock) => {
      setField(dock, name, value);
      if (value !== undefined) dock.yaw ??= 0; // a station has to face some way
    };
    draft.change((request) => editItem(request, place, resize), gesture);
    return;
  }
  if (place.kind === "dock" && name) {
    const isUsable = Number.isFinite(value) || (name === "yaw" && value === undefined);
    const { yaw, ...point } = { ...place.parts[0][0][0], yaw: place.yaw, [name]: value };
    byId("inspector").elements[path].setCustomValidity(
      isUsable ? "" : "Give a number, such as 2.5.",
    );
    if (isUsable) editor.reshape({ ...place, yaw, parts: [[[point]]] }, gesture);
    return;
  }
  draft.change((request) => {
    const inItem = place.kind === "zone" ? name : `properties.${name}`;
    if (path === "zone.robot") assignZone(request, place.index, value);
    else if (name) editItem(request, place, (item) => setField(item, inItem, value));
    else if (place.kind !== "zone") rename(request, place, value);
    else rename(request, place, freeName(request.zones.toSpliced(place.index, 1), value ?? "Zone"));
    if (name === "sweep_angle_deg") delete request.zones[place.index].guide_line;
  }, gesture);
}

function shift(editor, by) {
  const place = editor.selected;
  editor.draft.change((request) => reorder(request, place, place.index + by));
  editor.select({ field: place.field, index: place.index + by });
  // A button that is disabled drops the focus.
  if (document.activeElement.disabled) byId(by < 0 ? "later-button" : "earlier-button").focus();
}

/** Zones that are there stay. A room that is one of them, even renamed or reshaped, is not added again. */
async function findRooms({ draft, projection }) {
  const cornersIn = (area) => polygonsOf(area, projection).flat(2);
  // A room that a program saved has no id, and is known by its name and where it lies.
  const isRoom = (zone, { id, name, area }) =>
    zone.id === id ||
    areEqual(zone.area, area) ||
    (zoneId(zone) === name && boundsMeet(cornersIn(zone.area), cornersIn(area)));
  const { map_id: mapId } = draft.request;
  const { zones: rooms } = await get(`v1/maps/${mapId}/rooms`);
  if (draft.request.map_id !== mapId) return;
  draft.change((request) => {
    request.zones ??= [];
    for (const { name, area } of rooms) {
      const id = `${name} of ${mapId}`;
      if (request.zones.some((zone) => isRoom(zone, { id, name, area }))) continue;
      request.zones.push({ id, name: freeName(request.zones, name), area });
    }
  });
}

/** Scrolls the panel alone: on a phone, the page must keep the floor in sight. */
function revealRow(row) {
  const panel = row.closest(".side-scroll");
  const [inner, outer] = [row.getBoundingClientRect(), panel.getBoundingClientRect()];
  panel.scrollTop += Math.min(0, inner.top - outer.top) + Math.max(0, inner.bottom - outer.bottom);
}

export function connectList(editor, attempt) {
  const { draft } = editor;
  const onClick = (id, action) => byId(id).addEventListener("click", action);
  let shown = null;
  editor.watch(() => {
    const { selected } = editor;
    const id = selected && `${selected.field}-${selected.index}`;
    if (id !== shown) clearErrors(byId("inspector"));
    if (id !== shown) forgetRefusals(byId("inspector"));
    if (id && id !== shown) showPanel("places");
    showLists(editor);
    showInspector(editor);
    if (id && id !== shown) revealRow(byId(id));
    shown = id;
  });
  connectFields(
    byId("inspector"),
    (...change) => setSelectedField(editor, ...change),
    () => showInspector(editor),
  );
  byId("inspector").addEventListener("submit", (event) => event.preventDefault());
  onClick("earlier-button", () => shift(editor, -1));
  onClick("later-button", () => shift(editor, 1));
  onClick("remove-button", () => editor.remove(editor.selected));
  onClick("corner-button", () => removeCorner(editor));
  onClick("repeat-button", () => {
    const place = editor.selected;
    draft.change((request) => repeatZone(request, place));
    editor.select({ field: "zones", index: place.index + 1 });
  });
  onClick("rooms-button", ({ currentTarget }) => attempt(() => findRooms(editor), currentTarget));
  onClick("all-zones", ({ target: { checked } }) =>
    draft.change(({ zones }) => zones.forEach((zone) => (zone.skip = !checked))),
  );
}
