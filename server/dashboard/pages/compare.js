// Two plans side by side. On one map, they move together.
import { get } from "../common/client.js";
import { byId, element } from "../common/dom.js";
import { figuresOf } from "../common/figures.js";
import { jobFacts, mapName } from "../common/format.js";
import { startOf } from "../common/shift.js";
import { marksOf } from "../viewer/places.js";
import { loadFloor, loadPlan } from "../viewer/scene.js";
import { Viewer } from "../viewer/viewer.js";

async function loadSide(jobId, signal) {
  const job = await get(`v1/jobs/${jobId}`, signal);
  const floor = await loadFloor(job.map_id, signal);
  return { job, floor, plan: await loadPlan(job, floor, signal), viewer: new Viewer(signal) };
}

function card({ job, floor, plan, viewer }, baseline) {
  return element(
    "section",
    { className: "card" },
    element(
      "h2",
      {},
      element("a", { href: `#/jobs/${job.id}` }, job.request.label || mapName(floor.map)),
      element("span", { className: "faint" }, jobFacts(job)),
    ),
    element(
      "dl",
      { className: "figures" },
      figuresOf(plan.json, { start: startOf(job.request), baseline }),
    ),
    element("div", { className: "floor" }, viewer.element),
  );
}

export async function showComparison(signal, ...jobIds) {
  const [left, right] = await Promise.all(jobIds.map((id) => loadSide(id, signal)));
  byId("page").append(
    element("header", {}, element("h1", {}, "Compare")),
    element("div", { className: "comparison" }, card(left), card(right, left.plan.json)),
  );
  for (const { job, floor, plan, viewer } of [left, right]) {
    viewer.show({ floor, plan, marks: marksOf(job.request, floor, plan) });
  }
  if (left.job.map_id !== right.job.map_id) return;
  left.viewer.onMove = (view) => right.viewer.moveTo(view);
  right.viewer.onMove = (view) => left.viewer.moveTo(view);
}
