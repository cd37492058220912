// The robot from above, to scale, and the fields that give it a rectangular body.
import { byId, picture } from "../common/dom.js";
import { connectInput, showValue, valueOf } from "../common/fields.js";
import { number } from "../common/format.js";
import { boundsOf, middleOf, rounded } from "../common/geometry.js";
import { FOOTPRINT_CLEARANCE } from "../common/defaults.js";
import { areEqual, setField } from "../common/request.js";
import { footprintOf, machineOf } from "../viewer/machine.js";

const SIZE = { width: 292, height: 132, margin: 14 };
const SIDES = ["body-length", "body-width", "body-rear"];

function drawing({ body, tool, margin, turningRadius }) {
  const bounds = boundsOf([...body, ...tool, { x: 0, y: 0 }]);
  const scale = Math.min(
    (SIZE.width - 2 * SIZE.margin) / (bounds.right - bounds.left + 2 * margin),
    (SIZE.height - 2 * SIZE.margin) / (bounds.top - bounds.bottom + 2 * margin),
  );
  if (!Number.isFinite(scale)) return [];
  const middle = middleOf(bounds);
  const [x, y] = [SIZE.width / 2 - middle.x * scale, SIZE.height / 2 + middle.y * scale];
  const polygon = (kind, corners, more) =>
    picture("polygon", {
      class: kind,
      points: corners.map((at) => `${x + at.x * scale},${y - at.y * scale}`).join(" "),
      ...more,
    });
  const radius = turningRadius * scale;
  return [
    picture("circle", { class: "turning", cx: x, cy: y - radius, r: radius }),
    polygon("margin", body, { "stroke-width": 2 * margin * scale }),
    polygon("body", body),
    polygon("tool", tool),
    picture("path", { class: "ahead", d: `M${x} ${y}h22m-6-5 6 5-6 5` }),
    picture("circle", { class: "centre", cx: x, cy: y, r: 3.5 }),
  ];
}

let held = {}; // the `footprint` from before this `gesture`, which stands while a size is wrong

export function showBody(robot) {
  const machine = machineOf(robot);
  const { left, bottom, right, top } = boundsOf(machine.body);
  const isRound = !footprintOf(robot);
  const [length, width] = [number(right - left, 2), number(top - bottom, 2)];
  byId("body-picture").replaceChildren(...drawing(machine));
  byId("body-size").textContent = isRound
    ? `Body ${width} m across`
    : `Body ${length} × ${width} m`;
  byId("request-form").elements["robot.clearance"].placeholder = isRound
    ? "half the tool"
    : FOOTPRINT_CLEARANCE;
  // One size alone is no body yet, and must stay while the others are typed.
  if (SIDES.includes(document.activeElement.id)) return;
  if (!areEqual(robot.footprint, held.footprint))
    for (const id of SIDES) byId(id).setCustomValidity("");
  if (SIDES.some((id) => byId(id).validity.customError)) return;
  [right - left, top - bottom, -left].forEach((metres, side) =>
    showValue(byId(SIDES[side]), isRound ? undefined : rounded(metres, 3)),
  );
}

/** With one size, it is a square. It turns about its middle unless told otherwise. */
function typedFootprint() {
  const [typedLength, typedWidth, typedRear] = SIDES.map((id) => valueOf(byId(id)));
  const [length, width] = [typedLength ?? typedWidth, typedWidth ?? typedLength];
  const rear = typedRear ?? length / 2;
  if (length === undefined) return undefined;
  const [front, back, side] = [length - rear, -rear, width / 2].map((metres) => rounded(metres, 4));
  return [
    [front, side],
    [back, side],
    [back, -side],
    [front, -side],
  ];
}

/** Refuses each size that is wrong, and returns whether all will do. */
function checkSides() {
  const [length, width, rear] = SIDES.map(byId);
  for (const input of [length, width]) {
    const size = valueOf(input);
    const isGood = size === undefined || (Number.isFinite(size) && size > 0);
    input.setCustomValidity(isGood ? "" : "Give a size above 0, in metres, such as 0.7.");
  }
  const isGood = Number.isFinite(valueOf(rear) ?? 0);
  rear.setCustomValidity(isGood ? "" : "Give a length in metres, such as 0.3.");
  return [length, width, rear].every(({ validity }) => validity.valid);
}

export function connectBody(draft) {
  for (const id of SIDES) {
    connectInput(byId(id), (_, gesture) => {
      if (held.gesture !== gesture) held = { gesture, footprint: draft.request.robot.footprint };
      const footprint = checkSides() ? typedFootprint() : held.footprint;
      draft.change((request) => setField(request, "robot.footprint", footprint), gesture);
    });
  }
}
