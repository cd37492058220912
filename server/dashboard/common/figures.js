// A plan at a glance.
import { element } from "./dom.js";
import { area, count, duration, length, number, percent, shownShare, timeOfDay } from "./format.js";

/** A plan from before plans had a clock has no waits and no charging, and so ends at `longest`. */
export const finishOf = ({ finish, longest }) => finish ?? longest;

function timeNote({ routes, summary }, start) {
  const robots = new Set(routes.map(({ robot }) => robot)).size;
  return [
    start !== undefined && `at ${timeOfDay(start + finishOf(summary))}`,
    robots > 1 ? count(robots, "robot") : count(routes.length, "trip"),
  ]
    .filter(Boolean)
    .join(" · ");
}

const waypointCount = ({ routes }) =>
  routes.reduce((sum, { waypoints }) => sum + waypoints.length, 0);

const FIGURES = [
  { label: "Done in", of: finishOf, format: duration, note: timeNote },
  {
    label: "Coverage",
    of: ({ coverage }) => shownShare(coverage),
    format: percent,
    moreIsBetter: true,
    note: ({ summary }) => `of ${area(summary.reachable_area)}`,
  },
  {
    label: "Stops",
    of: ({ turns }) => turns,
    format: number,
    note: () => "to turn",
  },
  {
    label: "Distance",
    of: (summary) => summary.length,
    format: length,
    note: (plan) => count(waypointCount(plan), "waypoint"),
  },
];

function difference({ of, format, moreIsBetter = false }, plan, baseline) {
  const change = of(plan.summary) - of(baseline.summary);
  const size = format(Math.abs(change));
  if (size === format(0)) return element("dd", { className: "note" }, "the same");
  const className = `note ${change > 0 === moreIsBetter ? "better" : "worse"}`;
  return element("dd", { className }, `${change > 0 ? "+" : "−"}${size}`);
}

/**
 * The items of a description list. `start` is the time of day, if the shift has one. With a
 * `baseline` plan, the notes say how this one differs.
 */
export const figuresOf = (plan, { start, baseline }) =>
  FIGURES.map((figure) =>
    element(
      "div",
      {},
      element("dt", {}, figure.label),
      element("dd", { className: "value" }, figure.format(figure.of(plan.summary))),
      baseline
        ? difference(figure, plan, baseline)
        : element("dd", { className: "note" }, figure.note(plan, start)),
    ),
  );
