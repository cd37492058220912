// Follows what the robots really drove, for as long as their plan is on show.
import { call, get } from "../common/client.js";
import { byId } from "../common/dom.js";
import { duration, percent } from "../common/format.js";
import { trackOf } from "../viewer/scene.js";

const LEAST_PAUSE_MS = 2000;
const PAUSE_RATIO = 10; // to the time that a look took, so a long track does not busy the service

function showTrack(viewer, track, report) {
  viewer.show({ track });
  byId("driven").hidden = !track;
  if (!track) return;
  const planned = `of ${percent(report.planned_coverage)} planned`;
  const done = report.finish
    ? `Done in ${duration(report.finish)}, against ${duration(report.planned_finish)} planned.`
    : `${duration(report.duration)} driven in all.`;
  byId("driven-facts").textContent = `${percent(report.coverage)} swept, ${planned}. ${done}`;
}

export const hideTrack = (viewer) => showTrack(viewer, null);

export async function followTrack(viewer, job, signal, onChange) {
  let seen = null;
  const look = async () => {
    const text = await (await call(`v1/jobs/${job.id}/track`, { signal })).text();
    if (text === seen) return;
    const { tracks } = JSON.parse(text);
    const report = tracks.length ? await get(`v1/jobs/${job.id}/report`, signal) : null;
    signal.throwIfAborted();
    showTrack(viewer, report && trackOf(tracks, report, viewer.scene.floor), report);
    seen = text;
    onChange();
  };
  byId("report-link").href = `#/jobs/${job.id}/report`;
  while (!signal.aborted) {
    const began = performance.now();
    try {
      if (!document.hidden) await look();
    } catch (error) {
      if (!error.mayPass) throw error;
    }
    const took = viewer.scene.track ? performance.now() - began : 0;
    const pause = Math.max(LEAST_PAUSE_MS, PAUSE_RATIO * took);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
