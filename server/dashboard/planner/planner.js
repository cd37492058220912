// The main page: from a map, through a request and its job, to the plan.
import { get, hasEnded, post, Problem, watchJob } from "../common/client.js";
import { byId, go, notices } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { figuresOf } from "../common/figures.js";
import { clock, percent } from "../common/format.js";
import { loadFloor, loadPlan, marksOf } from "../viewer/scene.js";
import { Viewer } from "../viewer/viewer.js";
import { connectDownload } from "./download.js";
import { Draft } from "./draft.js";
import { connectForm, showDraft } from "./form.js";
import { Playback } from "./playback.js";
import { connectShare } from "./share.js";
import { chooseTool, connectTools } from "./tools.js";
import { connectUpload, describeFloor } from "./upload.js";

const side = document.querySelector(".side");
const viewer = new Viewer();
const playback = new Playback(viewer);
const draft = new Draft();

function showMarks() {
  const { floor, plan } = viewer.scene;
  if (floor) viewer.show({ marks: marksOf(draft.request, floor, plan) });
}

function setPlan(plan) {
  viewer.show({ plan });
  showMarks();
  playback.reset();
  byId("result").hidden = !plan;
  byId("figures").replaceChildren(...(plan ? figuresOf(plan.json) : []));
  byId("plan-warnings").replaceChildren(...notices(plan?.json.warnings ?? []));
}

function setFloor(floor) {
  byId("welcome").hidden = Boolean(floor);
  byId("tools").hidden = byId("plan-button").disabled = !floor;
  describeFloor(floor);
  viewer.show({ floor, marks: { robots: [], zones: [] } });
}

/** Clears the page for a new address, and keeps the floor and the view if the map is the same. */
async function open(mapId, signal) {
  const kept = viewer.scene.floor?.map.id === mapId ? viewer.scene.floor : null;
  const floor = kept ?? (mapId && (await loadFloor(mapId, signal)));
  signal.throwIfAborted();
  signal.addEventListener("abort", () => playback.pause());
  byId("planner-link").href = location.hash || "#/";
  clearErrors(side);
  chooseTool("move");
  viewer.show({ plan: null });
  setFloor(floor);
  setPlan(null);
}

function showProgress({ state, progress }) {
  const running = state === "running";
  byId("progress-stage").textContent = running
    ? `Planning: ${progress.stage}`
    : "Waiting for a worker";
  byId("progress-share").textContent = running
    ? percent(Math.round(100 * progress.fraction) / 100)
    : "";
  if (running) byId("progress-bar").value = progress.fraction;
  else byId("progress-bar").removeAttribute("value");
}

async function follow(job, signal) {
  if (hasEnded(job)) return job;
  byId("cancel-button").onclick = () =>
    post(`v1/jobs/${job.id}/cancel`).catch((error) => showError(side, error));
  showProgress(job);
  byId("progress").hidden = false;
  try {
    return await watchJob(job.id, signal, showProgress);
  } finally {
    byId("progress").hidden = true;
  }
}

/** With no map, this is the welcome page. */
export async function showMap(signal, mapId = null) {
  await open(mapId, signal);
  draft.moveToMap(mapId);
}

export async function showJob(signal, jobId) {
  const submitted = await get(`v1/jobs/${jobId}`, signal);
  await open(submitted.map_id, signal);
  draft.load(submitted);
  const job = await follow(submitted, signal);
  if (job.state === "succeeded") setPlan(await loadPlan(job, viewer.scene.floor, signal));
  else if (job.state === "failed") showError(side, new Problem(job.error));
  else byId("hint").textContent = "This job was cancelled.";
}

async function submit(event) {
  event.preventDefault();
  clearErrors(side);
  try {
    go(`#/jobs/${(await post("v1/jobs", JSON.stringify(draft.request))).id}`);
    scrollTo(0, 0);
  } catch (error) {
    showError(side, error);
  }
}

function replan() {
  const { plan } = viewer.scene;
  playback.pause();
  if (playback.time >= plan.duration) {
    byId("hint").textContent = "First move the slider to the moment at which to replan.";
    return;
  }
  draft.resumeFrom(plan, playback.time);
  chooseTool("keep_out");
  byId("hint").textContent =
    `Stopped at ${clock(playback.time)}. Drag a box round what is in the way, then replan.`;
  viewer.focus();
}

draft.onChange = () => {
  showDraft(draft);
  showMarks();
};
byId("floor").prepend(viewer.element);
byId("request-form").addEventListener("submit", submit);
byId("replan-button").addEventListener("click", replan);
byId("compare-button").addEventListener("click", () => {
  const { job } = viewer.scene.plan;
  go(`#/jobs?map=${job.map_id}&with=${job.id}`);
});
connectForm(draft);
connectTools(viewer, draft);
connectUpload();
connectDownload(viewer);
connectShare(viewer);
