// A plan at a glance.
import { element } from "./dom.js";
import { area, count, duration, length, number, percent } from "./format.js";

function timeNote({ routes, summary }) {
  const robots = new Set(routes.map(({ robot }) => robot)).size;
  if (robots > 1) return `${robots} robots, ${duration(summary.duration)} in all`;
  return count(routes.length, "trip");
}

const waypointCount = ({ routes }) =>
  routes.reduce((sum, { waypoints }) => sum + waypoints.length, 0);

const FIGURES = [
  { label: "Time", field: "longest", format: duration, note: timeNote },
  {
    label: "Coverage",
    field: "coverage",
    format: percent,
    moreIsBetter: true,
    note: ({ summary }) => `of ${area(summary.reachable_area)}`,
  },
  {
    label: "Stops",
    field: "turns",
    format: number,
    note: () => "to turn",
  },
  {
    label: "Distance",
    field: "length",
    format: length,
    note: (plan) => count(waypointCount(plan), "waypoint"),
  },
];

function difference({ field, format, moreIsBetter = false }, plan, baseline) {
  const change = plan.summary[field] - baseline.summary[field];
  const size = format(Math.abs(change));
  if (size === format(0)) return element("dd", { className: "note" }, "the same");
  const className = `note ${change > 0 === moreIsBetter ? "better" : "worse"}`;
  return element("dd", { className }, `${change > 0 ? "+" : "−"}${size}`);
}

/** The items of a description list. With a `baseline` plan, the notes say how this one differs. */
export const figuresOf = (plan, baseline) =>
  FIGURES.map((figure) =>
    element(
      "div",
      {},
      element("dt", {}, figure.label),
      element("dd", { className: "value" }, figure.format(plan.summary[figure.field])),
      baseline
        ? difference(figure, plan, baseline)
        : element("dd", { className: "note" }, figure.note(plan)),
    ),
  );
