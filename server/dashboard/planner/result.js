// A job on the stage: its progress, then its figures and warnings, and whether it is out of date.
import { hasEnded, post, watchJob } from "../common/client.js";
import { byId, element, notices } from "../common/dom.js";
import { figuresOf } from "../common/figures.js";
import { percent } from "../common/format.js";
import { areEqual } from "../common/request.js";

function showProgress({ state, progress }) {
  const running = state === "running";
  byId("progress-stage").textContent = running ? "Planning" : "Waiting for a worker";
  byId("progress-share").textContent = running
    ? percent(Math.round(100 * progress.fraction) / 100)
    : "";
  if (running) byId("progress-bar").value = progress.fraction;
  else byId("progress-bar").removeAttribute("value");
}

/** Resolves to the job once it has ended. */
export async function follow(job, signal, attempt) {
  if (hasEnded(job)) return job;
  byId("cancel-button").onclick = () => attempt(() => post(`v1/jobs/${job.id}/cancel`));
  showProgress(job);
  byId("progress").hidden = false;
  try {
    return await watchJob(job.id, signal, showProgress);
  } finally {
    byId("progress").hidden = true;
  }
}

/** The map's own warnings, which a plan repeats, are shown with the map. */
export function showResult(plan, map, start, planNextShift) {
  const isOfPlan = (warning) => !map.warnings.some((other) => areEqual(warning, other));
  byId("result").hidden = !plan;
  byId("figures").replaceChildren(...(plan ? figuresOf(plan.json, { start }) : []));
  const warnings = plan?.json.warnings.filter(isOfPlan) ?? [];
  const shown = notices(warnings, plan?.job.request);
  shown[warnings.findIndex(({ code }) => code === "out_of_time")]?.append(
    element("button", { className: "link", onclick: planNextShift }, "Plan the next shift"),
  );
  byId("plan-warnings").replaceChildren(...shown);
  if (plan) byId("alone-link").href = `#/jobs/${plan.job.id}/alone`;
}

export function showStale(isStale) {
  byId("planner").classList.toggle("stale", isStale);
  byId("stale").hidden = byId("stale-download").hidden = !isStale;
  byId("download-button").classList.toggle("primary", !isStale);
  byId("save-button").textContent = isStale ? "Download the old plan" : "Download";
}
