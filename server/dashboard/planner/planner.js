// The main page: from a site or a map, through a request and its job, to the plan.
import { get, post, Problem } from "../common/client.js";
import { byId, go, showPanel } from "../common/dom.js";
import { clearErrors, showError } from "../common/errors.js";
import { forgetRefusals, refusalIn } from "../common/fields.js";
import { duration, mapName } from "../common/format.js";
import { areEqual } from "../common/request.js";
import { shiftAfter, startOf } from "../common/shift.js";
import { plainWords } from "../common/wording.js";
import { Draft } from "../editor/draft.js";
import { Editor } from "../editor/editor.js";
import { stopResuming } from "../editor/edits.js";
import { createSite, fetchSite, Keeper, siteOnMap } from "../editor/keeper.js";
import { connectList } from "../editor/list.js";
import {
  addKeepOuts,
  essenceOf,
  jobOf,
  resumeAt,
  resumeByTracks,
  resumeNextShift,
  shiftOf,
  siteJobOf,
  stateOfJob,
  stateOfSite,
  stateOfSiteJob,
  stateOnMap,
} from "../editor/request.js";
import { chooseTool, connectTools } from "../editor/tools.js";
import { loadFloor, loadPlan } from "../viewer/scene.js";
import { Viewer } from "../viewer/viewer.js";
import { connectDownload } from "./download.js";
import { connectForm } from "./form.js";
import { describeFloor } from "./map.js";
import { Playback } from "./playback.js";
import { showProblem } from "./problems.js";
import { follow, showResult, showStale } from "./result.js";
import { connectShare } from "./share.js";
import { checkTimes } from "./shift.js";
import { connectSite, showSite } from "./site.js";
import { followTrack, hideTrack } from "./track.js";
import { connectUpload } from "./upload.js";

const side = document.querySelector(".side");
const viewer = new Viewer();
const playback = new Playback(viewer);
const draft = new Draft();
const keeper = new Keeper(draft);
const editor = new Editor(draft, viewer);

let planned = null; // the essence of the request that the job on show was made from
let submitted = null; // {id, essence} of the last job made here
let shown = {}; // the {plan, start} that the figures and the timeline show
let becomesSite = false; // a bare map does, as soon as a place is drawn on it
let isUnkept = false; // it was to become one, and that has not worked yet

const essenceNow = () => essenceOf(jobOf(draft.state), viewer.scene.floor.map);
const siteAddress = () => `#/sites/${keeper.site.id}`;

/** Runs what the user asked for, and shows its error if it has one. */
async function attempt(action, button = {}) {
  clearErrors(side);
  button.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    const isOfJob = error !== keeper.failure;
    const { zones, fleet } = isOfJob ? jobOf(draft.state) : draft.request;
    const onceFirst = isOfJob && Boolean(keeper.site);
    if (error.input) showError(side, error, { name: error.input.name });
    else if (error.code !== "changed" && !keeper.isDeleted)
      showProblem(editor, error, { zones, fleet, onceFirst });
  } finally {
    button.ariaBusy = null;
  }
}

/** The time of day changes no route, so a plan that is up to date follows the form's. */
function showShift() {
  const { floor, plan } = viewer.scene;
  const typed = editor.planIsFresh ? startOf(shiftOf(draft.state)) : undefined;
  const start = plan ? (typed ?? startOf(plan.job.request)) : undefined;
  if (shown.plan === plan && shown.start === start) return;
  shown = { plan, start };
  showResult(plan, floor.map, start, planNextShift);
  playback.showShift(start);
}

/** Text may be wrong only because it is half typed, so its error waits until the field is left. */
function showRefusal() {
  const error = refusalIn(side);
  if (error && error.input !== document.activeElement)
    showError(side, error, { name: error.input.name, quietly: true });
}

/** What was wrong with a job may have been put right. A site's failure stands until it is saved. */
function clearProblem() {
  if (!keeper.failure) clearErrors(side);
  showRefusal();
  viewer.show({ trouble: null });
}

function refresh() {
  const { floor, plan } = viewer.scene;
  if (floor?.map.id !== draft.request.map_id || !floor) return;
  editor.planIsFresh = Boolean(plan) && essenceNow() === planned;
  showStale(Boolean(plan) && !editor.planIsFresh);
  showShift();
  editor.refresh();
  if (becomesSite && editor.places.length) attempt(keepAsSite);
}

function setPlan(plan) {
  viewer.show({ plan });
  playback.reset();
  refresh();
  showShift();
}

/** Saves the site that is open. Resolves to false if that fails and the user would rather stay. */
async function mayLeave(signal, nextSiteId) {
  await (isUnkept && !keeper.site ? keeper.create() : keeper.save()).catch(() => {});
  signal.throwIfAborted();
  const isSafe = keeper.site ? !keeper.isBehind || keeper.site.id === nextSiteId : !isUnkept;
  if (isSafe) return true;
  if (confirm(`Your last changes to “${draft.state.name}” are not saved. Leave without them?`))
    return true;
  go(keeper.site ? siteAddress() : `#/maps/${draft.request.map_id}`);
  return false;
}

/** Clears the page for a new address, and keeps the floor and the view if the map is the same. */
async function open(mapId, signal) {
  const isNew = viewer.scene.floor?.map.id !== mapId;
  const floor = isNew ? await loadFloor(mapId, signal) : viewer.scene.floor;
  signal.throwIfAborted();
  signal.addEventListener("abort", () => playback.pause());
  Object.assign(byId("planner-link"), { href: location.hash, hidden: false });
  byId("planner").classList.remove("loading");
  clearProblem();
  becomesSite = false;
  if (isNew) editor.clear(floor);
  if (isNew) describeFloor(floor);
  chooseTool("select");
  hideTrack(viewer);
  setPlan(null);
  return isNew;
}

function edit(site, state) {
  isUnkept = false;
  forgetRefusals(side);
  keeper.hold(site);
  editor.select(null);
  draft.load(state);
}

/** Whether the draft is still this site, perhaps with changes that are not saved yet. */
const isEditing = (site) =>
  keeper.site?.id === site?.id && (keeper.site?.etag === site?.etag || keeper.isBehind);

export async function showSitePage(signal, siteId) {
  if (!(await mayLeave(signal, siteId))) return;
  const isOrphan = keeper.isDeleted && keeper.site.id === siteId;
  const site = isOrphan ? keeper.site : await fetchSite(siteId, signal);
  const isNew = await open(site.map_id, signal);
  if (!isEditing(site)) edit(site, stateOfSite(site));
  else if (draft.state.resume) draft.change(stopResuming);
  keeper.site.isReadOnly = site.isReadOnly;
  showSite(editor, keeper);
  const { warnings, labels, specks, fields } = viewer.scene.floor.map;
  const needsLook = warnings.length || specks || fields || labels?.length > 1;
  if (isNew) showPanel(needsLook ? "map" : "places");
}

export async function showMap(signal, mapId) {
  if (isUnkept && draft.request.map_id === mapId) {
    await open(mapId, signal);
    await attempt(keepAsSite);
    return;
  }
  const site = await siteOnMap(mapId, signal);
  if (site) {
    location.replace(`#/sites/${site.id}`);
    return;
  }
  if (!(await mayLeave(signal))) return;
  await open(mapId, signal);
  const { map } = viewer.scene.floor;
  edit(null, stateOnMap(draft.state, map, mapName(map)));
  becomesSite = true;
}

/** A job is shown in its site, unless that is gone or has another map by now. */
async function siteOfJob({ site_id: siteId, map_id: mapId }, signal) {
  try {
    const site = siteId ? await fetchSite(siteId, signal) : null;
    return site?.map_id === mapId ? site : null;
  } catch (error) {
    if (error.code === "not_found") return null;
    throw error;
  }
}

/** With `alone`, the form has the job's own request, whatever its site says now. */
export async function showJob(signal, jobId, alone) {
  const asked = await get(`v1/jobs/${jobId}`, signal);
  if (!(await mayLeave(signal, alone ? null : asked.site_id))) return;
  const site = alone ? null : await siteOfJob(asked, signal);
  const wasSubmittedHere = submitted?.id === jobId && isEditing(site);
  const wouldBecomeSite = becomesSite;
  await open(asked.map_id, signal);
  const { floor } = viewer.scene;
  if (wasSubmittedHere) becomesSite = wouldBecomeSite;
  else if (!site) edit(null, stateOfJob(asked, mapName(floor.map)));
  else if (!isEditing(site) || !keeper.isBehind) edit(site, stateOfSiteJob(site, asked));
  planned = wasSubmittedHere
    ? submitted.essence
    : site
      ? essenceOf(asked.request, floor.map)
      : essenceNow();
  submitted = null;
  const job = await follow(asked, signal, attempt);
  const { zones, fleet } = job.request;
  if (job.state === "failed") showProblem(editor, new Problem(job.error), { zones, fleet });
  if (job.state === "cancelled") byId("hint").textContent = "This job was cancelled.";
  if (job.state !== "succeeded") return;
  setPlan(await loadPlan(job, floor, signal));
  followTrack(viewer, job, signal, refresh).catch(
    (error) => signal.aborted || showError(side, error),
  );
}

async function submit() {
  checkTimes();
  const refusal = refusalIn(side);
  if (refusal) throw refusal;
  playback.stop();
  await keeper.save({ fetches: true });
  const essence = essenceNow();
  const request = keeper.site ? siteJobOf(draft.state, keeper.site.id) : jobOf(draft.state);
  submitted = { id: (await post("v1/jobs", JSON.stringify(request))).id, essence };
  editor.select(null);
  go(`#/jobs/${submitted.id}`);
  scrollTo(0, 0);
}

async function keepAsSite() {
  becomesSite = false;
  isUnkept = true;
  if (keeper.isDeleted) keeper.hold(null);
  await keeper.create().finally(() => showSite(editor, keeper));
  if (!keeper.site) return;
  isUnkept = false;
  history.replaceState(null, "", siteAddress());
  byId("planner-link").href = siteAddress();
}

async function startSite(map, name) {
  const site = await createSite(stateOnMap(draft.state, map, name));
  go(`#/sites/${site.id}`);
}

async function takeScan(map) {
  if (!keeper.site) await keepAsSite();
  const { id } = keeper.site;
  await keeper.save({ fetches: true });
  const from = await get(`v1/maps/${keeper.site.map_id}`);
  if (keeper.site?.id !== id) return;
  try {
    await keeper.moveTo(from, map);
  } catch (error) {
    if (error.code !== "bad_field" || error.field !== "map_id") throw error;
    const question = "Use it anyway? You must then put each of them right before you plan.";
    if (!confirm(`${plainWords(error)}\n\n${question}`)) throw error;
    await keeper.moveTo(from, map, true);
  }
}

function onSaved() {
  showSite(editor, keeper);
  showRefusal();
  const hasNewMap = keeper.site && keeper.site.map_id !== viewer.scene.floor.map.id;
  // Opening a page saves too, and must not open another.
  if (hasNewMap && !byId("planner").classList.contains("loading")) go(siteAddress());
}

function replan(resume, hint) {
  draft.change((request, state) => {
    state.resume = resume;
    addKeepOuts(request, viewer.scene.plan.job);
  });
  chooseTool("keep_out");
  byId("hint").textContent = `${hint} Drag a box round anything that is in the way, then replan.`;
  viewer.focus();
}

function replanFromHere() {
  const { plan } = viewer.scene;
  playback.pause();
  if (playback.time < plan.finish)
    replan(resumeAt(plan, playback.time), `Stopped after ${duration(playback.time)}.`);
  else byId("hint").textContent = "First move the slider to the moment at which to replan.";
}

const SLIDING = Symbol("sliding");

/** A replan starts from the moment on show. Nothing is left at the plan's end, so that is no choice. */
function followSlider() {
  const { plan } = viewer.scene;
  const { resume } = draft.state;
  if (resume?.moment === undefined || resume.job_id !== plan.job.id) return;
  if (playback.time >= plan.finish) playback.seek(resume.moment);
  const next = resumeAt(plan, playback.time);
  const isShiftEdited = !areEqual(resume.shift, shiftAfter(plan.job.request, resume.moment));
  if (isShiftEdited) next.shift = resume.shift;
  draft.change((_, state) => (state.resume = next), SLIDING);
  byId("hint").textContent = `Stopped after ${duration(playback.time)}.`;
}

function planNextShift() {
  const resume = resumeNextShift(viewer.scene.plan, draft.request);
  replan(resume, "The next shift starts with full batteries and tanks.");
}

const onClick = (id, action) => byId(id).addEventListener("click", action);

keeper.onChange = onSaved;
playback.onStop = followSlider;
side.addEventListener("focusout", showRefusal);
draft.watch(clearProblem);
draft.watch(refresh);
byId("floor").prepend(viewer.element);
byId("request-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (!byId("plan-button").ariaBusy) attempt(submit, byId("plan-button"));
});
byId("panels").addEventListener("change", ({ target }) => showPanel(target.value));
side.addEventListener("panel", ({ detail }) => viewer.show({ showsSpecks: detail === "map" }));
onClick("keep-button", () =>
  keeper.site && !keeper.isDeleted ? keeper.save().catch(() => {}) : attempt(keepAsSite),
);
onClick("replan-button", replanFromHere);
onClick("rest-button", () =>
  replan(resumeByTracks(viewer.scene.plan, draft.request), "Going on from the track."),
);
onClick("compare-button", () => {
  const { job } = viewer.scene.plan;
  go(`#/jobs?map=${job.map_id}&with=${job.id}`);
});
connectForm(draft);
connectSite(editor, keeper);
connectTools(editor);
connectList(editor, attempt);
connectUpload({
  startSite,
  takeScan,
  subject: () => keeper.site?.id ?? draft.request.map_id,
  siteName: () => draft.state.name,
  map: () => viewer.scene.floor.map,
});
connectDownload(viewer, () => draft.state.name);
connectShare(viewer);
showPanel("places");
