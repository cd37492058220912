// The dialog that sends a map's files to the service, and asks what the service cannot tell.
import { call } from "../common/client.js";
import { byId, element } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { entriesOf } from "../common/fields.js";

const EXAMPLE = { file: "building.wkt", name: "Example building" };
// What tools call every map that they save.
const STOCK_NAME = /^(my_?)?(map|floor|field|doc|export|taskdata|untitled)[\s_-]*\(?\d*\)?$/i;
// A new scan keeps these options. The others describe one file.
const OF_THE_PLACE = ["datum", "level", "field", "obstacles", "floor"];
// In `floor` and `obstacles`: every shape inside a work area that is not named there.
const THE_REST = "*";
// These stand for other shapes in another file.
const LABEL_OF_ONE_FILE = /^(\*|shape \d+)$/i;
// Files that make one map together, and so may be chosen one after the other.
const COMPANIONS = [/\.(ya?ml|pgm|png|bmp|jpe?g)$/i, /\.(shp|shx|dbf|prj|cpg)$/i];
const QUESTIONS = {
  level: { text: "This file has several storeys. Which one?", inputs: oneOf },
  field: { text: "Which field?", inputs: oneOf },
  floor: {
    text: "These shapes lie inside the work area. Tick those that are floor; the rest are obstacles.",
    inputs: floorAmong,
  },
};

const [dialog, form] = [byId("map-dialog"), byId("map-form")];

const cancelButton = dialog.querySelector("[data-close]");

let task = null; // {files, isRescan, subject, sending}: what the dialog is open for
let lastRead = null; // {mapId, files}, kept so that they can be read another way
let owner = null;

function nameFrom(files) {
  const main = files.find(({ name }) => /\.ya?ml$/i.test(name)) ?? files[0];
  const stem = main?.name.replace(/\.[^.]*$/, "") ?? "";
  return STOCK_NAME.test(stem) ? "" : stem;
}

function setFiles(files) {
  task.files = files;
  byId("file-names").textContent = files.map(({ name }) => name).join(", ") || "None yet";
  form.elements.name.value ||= nameFrom(files);
}

/** A file replaces those that were chosen before, unless it completes them. */
function addFiles(files) {
  const kindOf = ({ name }) =>
    /\.(pgm|png|bmp|jpe?g)$/i.test(name)
      ? "image"
      : name.toLowerCase().split(".").at(-1).replace("yml", "yaml");
  const family = COMPANIONS.find((pattern) => files.every(({ name }) => pattern.test(name)));
  const kept = task.files.filter(
    (file) => family?.test(file.name) && !files.map(kindOf).includes(kindOf(file)),
  );
  clearErrors(form);
  setFiles([...kept, ...files]);
}

function oneOf(choices, field) {
  const choice = (value, index) => {
    const onchange = () => (form.elements[field].value = value);
    if (index === 0) onchange();
    return element(
      "label",
      {},
      element("input", { type: "radio", name: "answer", value, checked: index === 0, onchange }),
      value,
    );
  };
  return choices.map(choice);
}

const labelsIn = (list) => list.split(",").filter((label) => label.trim());

function floorAmong(choices) {
  const { floor, obstacles } = form.elements;
  const given = { floor: labelsIn(floor.value), obstacles: labelsIn(obstacles.value) };
  const onchange = () => {
    const ticked = boxes.filter(({ checked }) => checked).map(({ value }) => value);
    const isAll = ticked.includes(THE_REST);
    floor.value = [...given.floor, ...(isAll ? [THE_REST] : ticked)].join();
    obstacles.value = [...given.obstacles, ...(isAll ? [] : [THE_REST])].join();
    for (const box of boxes) box.disabled = isAll && box.value !== THE_REST;
  };
  const boxes = [...choices, THE_REST].map((value) =>
    element("input", { type: "checkbox", name: "answer", value, onchange }),
  );
  onchange();
  return boxes.map((box) =>
    element("label", {}, box, box.value === THE_REST ? "All of them" : box.value),
  );
}

function ask({ field, choices }) {
  const { text, inputs } = QUESTIONS[field];
  byId("question").replaceChildren(element("legend", {}, text), ...inputs(choices, field));
  byId("question").querySelector("input").focus();
}

async function upload({ files, isRescan, subject, sending: { signal } }) {
  const body = new FormData();
  for (const [option, value] of entriesOf(form))
    if (option !== "answer") body.append(option, value);
  for (const file of files) body.append("file", file);
  const map = await (await call("v1/maps", { method: "POST", body, signal })).json();
  signal.throwIfAborted();
  if (isRescan && subject !== owner.subject())
    throw new Error("Another site has been opened meanwhile, so this map was not used.");
  lastRead = { mapId: map.id, files };
  // From here on, it cannot be taken back.
  cancelButton.disabled = true;
  await (isRescan ? owner.takeScan(map) : owner.startSite(map, body.get("name")));
}

function whatIsMissing() {
  if (!task.files.length) return { message: "Choose the map’s files." };
  return form.elements.name.value.trim()
    ? null
    : { field: "name", message: "Give the site a name." };
}

async function submit() {
  if (byId("read-button").disabled) return;
  clearErrors(form);
  byId("read-button").disabled = true;
  let failure = whatIsMissing();
  const begun = task;
  if (!failure) await upload(begun).catch((error) => (failure = error));
  if (begun.sending.signal.aborted) return;
  byId("read-button").disabled = cancelButton.disabled = false;
  if (!failure) dialog.close();
  else if (failure.choices && failure.field in QUESTIONS) ask(failure);
  else showError(form, failure);
}

function open({ files = [], options = {}, isRescan = false }) {
  task?.sending.abort();
  task = { isRescan, subject: owner.subject(), sending: new AbortController() };
  byId("read-button").disabled = cancelButton.disabled = false;
  form.reset();
  clearErrors(form);
  byId("question").replaceChildren();
  for (const [name, value] of Object.entries(options)) form.elements[name].value = value;
  if (isRescan) form.elements.name.value = owner.siteName();
  form.elements.name.closest("label").hidden = isRescan;
  form.querySelector("details").open = Object.keys(options).some((name) => name !== "name");
  byId("map-title").textContent = isRescan ? `A new map for ${owner.siteName()}` : "New site";
  byId("map-note").hidden = !isRescan;
  byId("read-button").textContent = isRescan ? "Use this map" : "Make the site";
  setFiles(files);
  if (!dialog.open) dialog.showModal();
}

/**
 * Reads a map again. `change(options)` gives other options, and then nothing more is asked, unless
 * the files are needed: the service does not keep them.
 */
export function readAgain(map, change) {
  const { files } = lastRead?.mapId === map.id ? lastRead : {};
  const { options = {} } = map;
  open({ files, options: { ...options, ...change?.(options) }, isRescan: true });
  if (change && files) submit();
  else form.querySelector("details").open = true;
}

async function tryExample() {
  const response = await call(`examples/${EXAMPLE.file}`);
  open({
    files: [new File([await response.blob()], EXAMPLE.file)],
    options: { name: EXAMPLE.name },
  });
  await submit();
}

function forAnotherFile(options) {
  const kept = Object.entries(options).filter(([name]) => OF_THE_PLACE.includes(name));
  const lasting = (list) => labelsIn(list).filter((label) => !LABEL_OF_ONE_FILE.test(label.trim()));
  return Object.fromEntries(
    kept.map(([name, value]) => [
      name,
      ["floor", "obstacles"].includes(name) ? lasting(value).join() : value,
    ]),
  );
}

function takeFiles(list) {
  const files = [...list];
  if (!files.length) return;
  if (dialog.open) addFiles(files);
  else if (byId("planner").hidden) open({ files });
  else open({ files, options: forAnotherFile(owner.map().options ?? {}), isRescan: true });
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
    takeFiles(event.dataTransfer.files);
  });
}

export const chooseFiles = () => byId("map-files").click();

export function startExample() {
  tryExample().catch((error) => {
    open({});
    showError(form, error);
  });
}

/** `actions` has startSite(map, name), takeScan(map), siteName(), map(), and subject(), which tells sites apart. */
export function connectUpload(actions) {
  owner = actions;
  for (const button of document.querySelectorAll("[data-choose-files]")) {
    button.addEventListener("click", chooseFiles);
  }
  byId("map-files").addEventListener("change", ({ target }) => {
    takeFiles(target.files);
    target.value = "";
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  form.addEventListener("input", () => clearErrors(form));
  dialog.addEventListener("cancel", (event) => cancelButton.disabled && event.preventDefault());
  // The event comes late, when the dialog may be open for the next task.
  dialog.addEventListener("close", () => dialog.open || task.sending.abort());
  acceptDrops(document.body);
}
