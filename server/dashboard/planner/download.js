// The dialog that saves a plan in one of the export formats.
import { call } from "../common/client.js";
import { byId, element, saveFile } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { entriesOf } from "../common/fields.js";
import { number, robotName } from "../common/format.js";
import { FORMATS } from "./formats.js";
import { seemsToFly } from "./presets.js";

const BOARD_ITEMS = 655; // what a common ArduPilot board holds
const TYPING_MS = 250;

const form = byId("download-form");
const fields = form.elements;
const chosenFormat = () => FORMATS[fields.format.value];

// Fields that mean something only beside another's value.
const NEEDS = {
  altitude: () => fields.vehicle.value === "drone",
  relay: () => fields.tool.value === "relay",
  camera: () => fields.tool.value === "camera",
  part: () => fields.part.length > 1,
};

function showParameters() {
  const { parameters } = chosenFormat();
  for (const input of form.querySelectorAll(".fields [name]")) {
    const applies = parameters.includes(input.name) && (NEEDS[input.name]?.() ?? true);
    input.disabled = input.closest("label").hidden = !applies;
  }
  byId("fence-note").hidden = fields.format.value !== "qgc_plan";
}

function routeName({ job, json }, route) {
  const { robot, trip } = json.routes[route];
  return `${robotName(job.request, robot)}, trip ${trip + 1}`;
}

function showRoutes(plan, chosen) {
  const routes = plan.json.routes.map(
    (_, route) => new Option(routeName(plan, route), route, false, String(route) === chosen),
  );
  const { oneRoute } = chosenFormat();
  const unset = new Option(oneRoute ? `Choose one of ${routes.length}` : "All routes", "");
  fields.route.replaceChildren(...(oneRoute && routes.length === 1 ? [] : [unset]), ...routes);
  if (!routes[chosen]) fields.route.selectedIndex = 0;
}

function queryOf() {
  const { vehicle, relay, camera, ...query } = Object.fromEntries(entriesOf(form));
  if (chosenFormat().oneRoute && !query.route) {
    const message = `This format holds one route, and the plan has ${fields.route.length - 1}.`;
    throw Object.assign(new Error(message), { field: "route" });
  }
  if (vehicle === "drone" && !(Number(query.altitude) > 0)) {
    throw Object.assign(new Error("A drone needs a height above 0."), { field: "altitude" });
  }
  if (query.tool === "relay") query.tool = `relay:${relay ?? 0}`;
  if (query.tool === "camera") query.tool = `camera:${camera ?? ""}`;
  return new URLSearchParams(query);
}

function showSize({ parts = 1, items = 0 }) {
  if (fields.part.length !== parts) {
    fields.part.replaceChildren(
      ...Array.from({ length: parts }, (_, part) => new Option(`${part + 1} of ${parts}`, part)),
    );
  }
  byId("too-long").hidden = items <= BOARD_ITEMS;
  byId("too-long-note").textContent =
    `This mission has ${number(items)} items, and a common board holds about ${BOARD_ITEMS}.`;
  showParameters();
}

let measuring = new AbortController();

/** Only the export itself knows how many items and parts it has. Its errors wait for Download. */
async function measure(job) {
  measuring.abort();
  const { signal } = (measuring = new AbortController());
  if (!chosenFormat().isMission && !(fields.format.value === "vda5050" && fields.max_nodes.value))
    return;
  await new Promise((resolve) => setTimeout(resolve, TYPING_MS));
  try {
    const { headers } = await call(`v1/jobs/${job.id}/plan?${queryOf()}`, {
      method: "HEAD",
      signal,
    });
    showSize({
      parts: Number(headers.get("Oarp-Parts")),
      items: Number(headers.get("Oarp-Items")),
    });
  } catch {
    // Nothing is known of its size.
  }
}

async function save(plan, name) {
  const { job, json } = plan;
  const query = queryOf();
  const response = await call(`v1/jobs/${job.id}/plan?${query}`);
  const parts = Number(response.headers.get("Oarp-Parts") ?? 1);
  const items = Number(response.headers.get("Oarp-Items"));
  const [route, part] = [Number(query.get("route")), Number(query.get("part"))];
  const which = [
    query.has("route") && json.routes.length > 1 && ` ${routeName(plan, route)}`,
    parts > 1 && ` part ${part + 1} of ${parts}`,
  ];
  saveFile(await response.blob(), name + which.filter(Boolean).join(""), chosenFormat().suffix);
  // The dialog stays for the next part, or to say that the mission may not fit.
  showSize({ parts, items });
  if (part + 1 < parts) fields.part.value = part + 1;
  else if (items <= BOARD_ITEMS) byId("download-dialog").close();
}

const formatChoice = ([value, { label, note }]) =>
  element(
    "label",
    {},
    element("input", { type: "radio", name: "format", value, checked: value === "json" }),
    element("strong", {}, label),
    element("span", { className: "faint" }, note),
  );

export function connectDownload(viewer, nameNow) {
  let lastJob = null;
  const onInput = ({ target }) => {
    const { plan } = viewer.scene;
    clearErrors(form);
    if (target === fields.part) return;
    if (!target || target.name === "format")
      showRoutes(plan, plan.job === lastJob ? fields.route.value : "");
    showSize({});
    measure(plan.job);
  };
  byId("formats").append(...Object.entries(FORMATS).map(formatChoice));
  form.addEventListener("input", onInput);
  byId("download-button").addEventListener("click", () => {
    const { job } = viewer.scene.plan;
    if (job !== lastJob) fields.vehicle.value = seemsToFly(job.request.robot) ? "drone" : "rover";
    onInput({});
    lastJob = job;
    byId("download-dialog").showModal();
  });
  byId("split-button").addEventListener("click", () => {
    fields.max_items.value = BOARD_ITEMS;
    onInput({ target: fields.max_items });
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    clearErrors(form);
    save(viewer.scene.plan, nameNow()).catch((error) => showError(form, error));
  });
}
