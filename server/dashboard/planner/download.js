// The dialog that saves a plan in one of the export formats.
import { call } from "../common/client.js";
import { byId, element } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { mapName, robotName } from "../common/format.js";

const REVOKE_MS = 60000;
const OF_ANY = ["route", "spacing"];

const FORMATS = {
  json: { label: "JSON", note: "The whole plan", suffix: ".json", parameters: [] },
  csv: { label: "CSV", note: "A row for each waypoint", suffix: ".csv", parameters: OF_ANY },
  geojson: { label: "GeoJSON", note: "For a GIS", suffix: ".geojson", parameters: OF_ANY },
  svg: { label: "SVG", note: "A picture", suffix: ".svg", parameters: ["route"] },
  ros_path: {
    label: "ROS path",
    note: "nav_msgs/Path",
    suffix: ".path.json",
    oneRoute: true,
    parameters: [...OF_ANY, "ros", "frame_id"],
  },
  vda5050: {
    label: "VDA 5050",
    note: "An order, version 2.1.0",
    suffix: ".order.json",
    oneRoute: true,
    parameters: [...OF_ANY, "manufacturer", "serial_number"],
  },
  qgc_plan: {
    label: "QGroundControl",
    note: "A .plan mission",
    suffix: ".plan",
    oneRoute: true,
    parameters: [...OF_ANY, "altitude"],
  },
  qgc_wpl: {
    label: "Waypoint list",
    note: "For Mission Planner",
    suffix: ".waypoints",
    oneRoute: true,
    parameters: [...OF_ANY, "altitude"],
  },
};

const form = byId("download-form");
const chosenFormat = () => FORMATS[form.elements.format.value];

function showParameters({ job, json }) {
  const { parameters, oneRoute } = chosenFormat();
  clearErrors(form);
  for (const input of form.querySelectorAll(".fields [name]")) {
    input.disabled = input.closest("label").hidden = !parameters.includes(input.name);
  }
  const routes = json.routes.map(
    ({ robot, trip }, route) => new Option(`${robotName(job.request, robot)}, trip ${trip}`, route),
  );
  form.elements.route.replaceChildren(
    ...(oneRoute ? [] : [new Option("All routes", "")]),
    ...routes,
  );
}

async function save({ floor, plan }) {
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
  const response = await call(`v1/jobs/${plan.job.id}/plan?${query}`);
  const href = URL.createObjectURL(await response.blob());
  const stem = mapName(floor.map).replace(/[^\p{L}\p{N}]+/gu, "-");
  const route = query.has("route") ? `-route-${query.get("route")}` : "";
  element("a", { href, download: stem + route + chosenFormat().suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_MS);
}

export function connectDownload(viewer) {
  byId("formats").append(
    ...Object.entries(FORMATS).map(([value, { label, note }]) =>
      element(
        "label",
        {},
        element("input", { type: "radio", name: "format", value, checked: value === "json" }),
        element("strong", {}, label),
        element("span", { className: "faint" }, note),
      ),
    ),
  );
  byId("formats").addEventListener("change", () => showParameters(viewer.scene.plan));
  byId("download-button").addEventListener("click", () => {
    showParameters(viewer.scene.plan);
    byId("download-dialog").showModal();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    clearErrors(form);
    try {
      await save(viewer.scene);
      byId("download-dialog").close();
    } catch (error) {
      showError(form, error);
    }
  });
}
