// The form's fields for a shift: when it starts and ends, and each robot's own values.
import { byId } from "../common/dom.js";
import { robotName } from "../common/format.js";
import { setField } from "../common/request.js";
import { DAY, secondsOfDay, setStart, startOf, textOfDay } from "../common/shift.js";
import { renameRobot } from "../editor/fleet.js";
import { shiftOf } from "../editor/request.js";

const choice = byId("member-choice");

let kept = {}; // the `end` that stays put throughout one `gesture` at the start

const toMinute = (seconds) =>
  seconds === undefined ? undefined : textOfDay(60 * Math.floor(seconds / 60));

/** The time of day says nothing of a deadline that is days away. */
function endOf(shift) {
  const end = startOf(shift) + shift.deadline;
  return Number.isFinite(end) && shift.deadline <= DAY ? end % DAY : undefined;
}

const secondsUntil = (start, end) => (end - start + DAY) % DAY || DAY;

function editStart(shift, text, gesture) {
  const start = secondsOfDay(text);
  if (kept.gesture !== gesture) kept = { gesture, end: endOf(shift) };
  setStart(shift, start);
  if (start !== undefined && kept.end !== undefined) shift.deadline = secondsUntil(start, kept.end);
}

/** A shift with no start begins now. */
function editEnd(shift, text) {
  const now = new Date();
  if (text && startOf(shift) === undefined)
    setStart(shift, 3600 * now.getHours() + 60 * now.getMinutes());
  setField(shift, "deadline", text && secondsUntil(startOf(shift), secondsOfDay(text)));
}

/** Returns whether the field is one of the shift's. */
export function editShift(state, path, value, gesture) {
  const { request } = state;
  const [holder, name] = path.split(".");
  if (path === "shift_start") editStart(shiftOf(state), value, gesture);
  else if (path === "shift_end") editEnd(shiftOf(state), value);
  else if (path === "deadline") setField(shiftOf(state), path, value);
  else if (path === "member.name") renameRobot(request, choice.selectedIndex, value);
  else if (holder === "member") setField(request.fleet[choice.selectedIndex], name, value);
  else return false;
  return true;
}

export function showMembers(request) {
  const { fleet = [] } = request;
  const chosen = Math.max(0, Math.min(choice.selectedIndex, fleet.length - 1));
  choice.replaceChildren(...fleet.map((_, robot) => new Option(robotName(request, robot))));
  choice.selectedIndex = chosen;
  byId("members").hidden = !fleet.length;
}

/** The values of the fields that are not plain fields of the request. */
export function shiftFields(state) {
  const shift = shiftOf(state);
  return {
    shift_start: toMinute(startOf(shift)),
    shift_end: toMinute(endOf(shift)),
    deadline: shift.deadline,
    member: state.request.fleet?.[choice.selectedIndex],
  };
}

export function chooseMember(robot) {
  choice.selectedIndex = robot;
  choice.dispatchEvent(new Event("change"));
}

/** A half-typed time reads as none, and the plan would then have no deadline. */
export function checkTimes() {
  const input = document.querySelector("[type=time]:invalid");
  if (input)
    throw Object.assign(new Error("Finish this time, or clear it."), { field: input.name });
}
