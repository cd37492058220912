// The timeline under the floor: a row for each robot, which shows what it does when.
import { byId, element, picture, swatch } from "../common/dom.js";
import { count, duration, robotName, roundDuration, timeOfDay } from "../common/format.js";
import { robotColour } from "../common/theme.js";

const ACTIVITIES = ["working", "driving", "waiting", "charging"];
const MOST_ROOMY_ROWS = 6;
const TICK_PIXELS = 60; // room for such as "10:00 PM"
const TICK_MINUTES = [0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];
const FARTHEST_DEADLINE = 2; // times the finish; with a later one in view, the bars would be stubs

/** A spin belongs to the leg that it turns onto. */
function activityAt(stops, index) {
  const { action } = stops[stops[index].action === "spin" ? index + 1 : index];
  return { cover: "working", wait: "waiting", charge: "charging" }[action] ?? "driving";
}

/** For each activity, its spells as [from, to]. */
function spellsOf(stops) {
  const spells = Object.fromEntries(ACTIVITIES.map((activity) => [activity, []]));
  for (let index = 1; index < stops.length; index++) {
    const list = spells[activityAt(stops, index)];
    const [from, to] = [stops[index - 1].time, stops[index].time];
    if (list.at(-1)?.[1] === from) list.at(-1)[1] = to;
    else if (to > from) list.push([from, to]);
  }
  return spells;
}

const totalOf = (spells) => spells.reduce((sum, [from, to]) => sum + to - from, 0);

function inWords(spells, activities) {
  return activities
    .filter((activity) => totalOf(spells[activity]) >= 1)
    .map((activity) => `${activity} ${roundDuration(totalOf(spells[activity]))}`);
}

const barOf = (spells, span) =>
  picture(
    "svg",
    { class: "bar", viewBox: `0 0 ${span} 1`, preserveAspectRatio: "none", role: "img" },
    picture("title", {}, inWords(spells, ACTIVITIES).join(", ")),
    ...ACTIVITIES.map((activity) =>
      picture("path", {
        class: activity,
        d: spells[activity].map(([from, to]) => `M${from} 0H${to}V1H${from}z`).join(""),
      }),
    ),
  );

function rowOf({ job, timelines, finish }, robot, span, timeAt) {
  const { stops = [] } = timelines.find((timeline) => timeline.robot === robot) ?? {};
  const { time = 0, trip = 0 } = stops.at(-1) ?? {};
  const spells = spellsOf(stops);
  const name = robotName(job.request, robot);
  const facts = [
    spells.working.length ? count(trip + 1, "trip") : "no work",
    ...inWords(spells, ["waiting", "charging"]),
  ];
  return element(
    "li",
    { className: time === finish ? "last" : "" },
    element(
      "span",
      { className: "name", title: name },
      swatch("dot", robotColour(robot)),
      element("span", {}, name),
    ),
    barOf(spells, span),
    element("span", { className: "finish", title: `Done in ${duration(time)}` }, timeAt(time)),
    element("span", { className: "facts", title: facts.join(", ") }, facts.join(" · ")),
  );
}

function placeAt(mark, share) {
  mark.style.left = `${100 * share}%`;
  return mark;
}

/** At round times of day if the shift has a start, and else at round times since it began. */
function ticksOf(span, start, pixels) {
  const room = (span * TICK_PIXELS) / pixels;
  const steps = TICK_MINUTES.filter((minutes) => start === undefined || minutes >= 1);
  const fitting = steps.find((minutes) => 60 * minutes >= room);
  const step = fitting ? 60 * fitting : 3600 * Math.ceil(room / 3600);
  const ticks = [];
  for (let time = (step - ((start ?? 0) % step)) % step; time + room <= span; time += step) {
    const text = start === undefined ? roundDuration(time) : timeOfDay(start + time);
    ticks.push(placeAt(element("span", {}, text), time / span));
  }
  return ticks;
}

export class Chart {
  #span = 1;
  #finish = 0;
  #start;

  /** Calls `seek(time)` when a moment is picked on the bars. */
  constructor(seek) {
    const rows = byId("timeline-rows");
    const pick = ({ clientX }) => {
      const { left, width } = byId("timeline-marks").getBoundingClientRect();
      seek(Math.max(0, Math.min(((clientX - left) / width) * this.#span, this.#finish)));
    };
    rows.addEventListener("click", (event) => event.target.closest(".bar") && pick(event));
    rows.addEventListener("mousemove", (event) => {
      if (event.buttons === 1 && event.target.closest(".bar")) pick(event);
    });
    new ResizeObserver(() => this.#showTicks()).observe(byId("timeline-ticks"));
    byId("activities").append(
      ...ACTIVITIES.map((activity) => element("span", {}, swatch("solid", activity), activity)),
    );
  }

  /** `start` is the shift's time of day in seconds, or undefined. */
  show(plan, start) {
    byId("timeline").hidden = !plan;
    if (!plan) return;
    const { deadline, fleet } = plan.job.request;
    const showsDeadline = deadline > 0 && deadline <= FARTHEST_DEADLINE * plan.finish;
    const timeAt = (time) => (start === undefined ? roundDuration(time) : timeOfDay(start + time));
    this.#start = start;
    this.#finish = plan.finish;
    this.#span = showsDeadline ? deadline : plan.finish || 1;
    const rows = Array.from({ length: fleet?.length ?? 1 }, (_, robot) =>
      rowOf(plan, robot, this.#span, timeAt),
    );
    const isDense = rows.length > MOST_ROOMY_ROWS;
    const last = plan.timelines.find(({ stops }) => stops.at(-1).time === plan.finish);
    const notes = [
      isDense && last && `Last: ${robotName(plan.job.request, last.robot)}`,
      deadline && `Deadline ${timeAt(deadline)}`,
    ];
    byId("timeline").classList.toggle("dense", isDense);
    byId("timeline-rows").replaceChildren(...rows);
    this.#showTicks();
    byId("timeline-marks").classList.toggle("to-deadline", showsDeadline);
    byId("timeline-note").textContent = notes.filter(Boolean).join(" · ");
  }

  #showTicks() {
    const axis = byId("timeline-ticks");
    if (axis.clientWidth)
      axis.replaceChildren(...ticksOf(this.#span, this.#start, axis.clientWidth));
  }

  pointAt(time) {
    placeAt(byId("playhead"), time / this.#span).hidden = time >= this.#finish;
  }
}
