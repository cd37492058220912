// Figures in words.

/** What rounds to nothing has no sign. */
export const number = (value, places = 0) =>
  value.toLocaleString("en", { maximumFractionDigits: places, signDisplay: "negative" });

const HECTARE = 10000;

/** Rounded down as in the report, so that 100% means all. The API gives shares in millionths. */
export const shownShare = (share) => Math.floor(Math.round(1e6 * share) / 1000) / 1000;

export const percent = (share) => `${number(100 * shownShare(share), 1)}%`;

export const area = (squareMetres) =>
  squareMetres < 10 * HECTARE
    ? `${number(squareMetres, squareMetres < 100 ? 1 : 0)} m²`
    : `${number(squareMetres / HECTARE, 1)} ha`;

export const length = (metres) =>
  metres < 10000 ? `${number(metres)} m` : `${number(metres / 1000, 1)} km`;

function split(seconds) {
  const whole = Math.round(seconds);
  return [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
}

export function duration(total) {
  const [hours, minutes, seconds] = split(total);
  if (hours) return `${hours} h ${minutes} min`;
  return minutes ? `${minutes} min ${seconds} s` : `${seconds} s`;
}

/** With no "0 min" or "0 s" at its end. */
export const roundDuration = (total) => duration(total).replace(/ 0 \w+$/, "");

/** Of seconds from midnight, as the user's language writes it. */
export const timeOfDay = (seconds) =>
  new Date(1000 * Math.round(seconds)).toLocaleTimeString(undefined, {
    timeStyle: "short",
    timeZone: "UTC",
  });

export function clock(total) {
  const [hours, minutes, seconds] = split(total);
  const two = (value) => String(value).padStart(2, "0");
  return hours ? `${hours}:${two(minutes)}:${two(seconds)}` : `${minutes}:${two(seconds)}`;
}

export const moment = (timestamp) =>
  new Date(timestamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export const shortId = ({ id }) => id.slice(0, 8);

export const mapName = (map) => map.name || `Map ${shortId(map)}`;

export const robotName = (request, robot) => request.fleet?.[robot]?.name ?? `Robot ${robot + 1}`;

/** What sets a job apart from others on its map. */
export function jobFacts({ request }) {
  return [
    `${request.robot.tool_width} m tool`,
    request.fleet?.length > 1 && count(request.fleet.length, "robot"),
    request.zones?.length > 0 && count(request.zones.length, "zone"),
    request.pattern === "stripes" && "stripes",
    request.method === "oarp" ? "grid only" : `${request.effort} effort`,
    request.deadline && `within ${roundDuration(request.deadline)}`,
    request.resume && "replanned",
  ]
    .filter(Boolean)
    .join(" · ");
}
