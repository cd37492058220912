// Sends map files to the service, and shows what it made of them.
import { call, post } from "../common/client.js";
import { byId, go, notices } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { area, mapName, number } from "../common/format.js";

const EXAMPLE = { file: "building.wkt", name: "Example building" };

let chosen = null;

async function upload({ files, name }) {
  const form = byId("map-form");
  const body = new FormData();
  for (const [option, value] of new FormData(form)) {
    if (value.trim()) body.append(option, value.trim());
  }
  if (name) body.append("name", name);
  for (const file of files) body.append("file", file);
  go(`#/maps/${(await post("v1/maps", body)).id}`);
}

/** `choose` resolves to the files. They are kept, to be read again with other options. */
async function readMap(choose) {
  const form = byId("map-form");
  clearErrors(form);
  form.ariaBusy = "true";
  try {
    chosen = await choose();
    byId("reread-button").disabled = false;
    await upload(chosen);
  } catch (error) {
    showError(form, error);
  } finally {
    form.ariaBusy = null;
  }
}

async function example() {
  byId("map-form").reset();
  const response = await call(`examples/${EXAMPLE.file}`);
  return { files: [new File([await response.blob()], EXAMPLE.file)], name: EXAMPLE.name };
}

function readFiles(list) {
  const files = [...list];
  if (!files.length) return;
  // Options that are out of sight were meant for an earlier map.
  if (!byId("map-form").querySelector("details").open) byId("map-form").reset();
  readMap(() => ({ files }));
}

function acceptDrops(target) {
  target.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    target.classList.add("dropping");
  });
  target.addEventListener("dragleave", () => target.classList.remove("dropping"));
  target.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    target.classList.remove("dropping");
    readFiles(event.dataTransfer.files);
  });
}

export function connectUpload() {
  const picker = byId("map-files");
  for (const button of document.querySelectorAll("[data-choose-files]")) {
    button.addEventListener("click", () => picker.click());
  }
  picker.addEventListener("change", () => {
    readFiles(picker.files);
    picker.value = "";
  });
  byId("example-button").addEventListener("click", () => readMap(example));
  byId("map-form").addEventListener("submit", (event) => {
    event.preventDefault();
    readMap(() => chosen);
  });
  acceptDrops(byId("planner"));
}

export function describeFloor(floor) {
  byId("map-name").textContent = floor ? mapName(floor.map) : "No map yet";
  byId("map-warnings").replaceChildren(...notices(floor?.map.warnings ?? []));
  if (!floor) {
    byId("map-facts").textContent = "Drop its files anywhere";
    return;
  }
  const { left, bottom, right, top } = floor.bounds;
  const size = `${number(right - left, 1)} × ${number(top - bottom, 1)} m`;
  byId("map-facts").textContent = `${area(floor.map.free_area)} free · ${size}`;
}
