// Takes the user to what an error is about: its field, its robot, or its place on the floor.
import { byId } from "../common/dom.js";
import { showError } from "../common/errors.js";
import { sameSpot } from "../common/geometry.js";
import { dockOf } from "../viewer/places.js";
import { chooseMember } from "./shift.js";

const side = document.querySelector(".side");
const IN_A_LIST = /^(?:request\.)?(fleet|zones|speed_limits)\[(\d+)\]\.(\w+)$/;
const OF_A_STATION = /^(?:request\.)?(?:fleet\[(\d+)\]\.)?(?:dock|start)\.(length|width|yaw)$/;
const INSPECTED = { zones: "zone", speed_limits: "limit" };

/** A robot that has no value of its own has the one that all share. */
function robotField({ request }, robot, name, quietly) {
  if (request.fleet?.[robot]?.[name] === undefined) return `robot.${name}`;
  if (!quietly) chooseMember(robot);
  return byId("member-choice").selectedIndex === robot ? `member.${name}` : "";
}

function placeOf({ places }, list, index, { zones, onceFirst }) {
  const listed = places.filter(({ field }) => field === list);
  // A job may have only some of the zones.
  const name = list === "zones" && zones?.[index]?.name;
  if (name) return listed.find((zone) => zone.name === name);
  const rank = ({ once }) => (onceFirst && once ? 0 : 1);
  return listed.toSorted((a, b) => rank(a) - rank(b))[index];
}

function stationField(editor, [, robot, name], quietly) {
  const { request } = editor.draft;
  const dock = dockOf(request.fleet?.[robot] ?? request, request);
  const place = editor.places.find(
    ({ kind, parts }) => kind === "dock" && sameSpot(parts[0][0][0], dock),
  );
  if (place && !quietly) editor.select(place);
  return place && place === editor.selected ? `dock.${name}` : "";
}

/** The name of the input that shows the field, or undefined if that is the field's own. */
function inputNameOf(editor, field, { quietly, ...sent }) {
  if (OF_A_STATION.test(field)) return stationField(editor, OF_A_STATION.exec(field), quietly);
  const [, list, number, name] = IN_A_LIST.exec(field) ?? [];
  const index = Number(number);
  if (!list) return undefined;
  if (list === "fleet") return robotField(editor.draft, index, name, quietly);
  const place = placeOf(editor, list, index, sent);
  if (place && !quietly) editor.select(place);
  return place === editor.selected ? `${INSPECTED[list]}.${name}` : "";
}

/** `options` are those of showError, and `onceFirst` for a site's job, which lists its own limits first. */
export function showProblem(editor, error, options = {}) {
  showError(side, error, { ...options, name: inputNameOf(editor, error.field, options) });
  editor.viewer.show({ trouble: error.code === "robots_blocked" ? error.at : null });
}
