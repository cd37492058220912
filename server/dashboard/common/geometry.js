// Plane geometry. A point is {x, y}, and a ring is a list of points that does not repeat its first.

export const DEGREE = Math.PI / 180;

export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

export const bearing = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);

export const ahead = ({ x, y }, yaw, metres) => ({
  x: x + metres * Math.cos(yaw),
  y: y + metres * Math.sin(yaw),
});

export const between = (a, b, share = 0.5) => ({
  x: a.x + share * (b.x - a.x),
  y: a.y + share * (b.y - a.y),
});

/** The shorter way round. */
export const turnBetween = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));

export const sameSpot = (a, b) => Boolean(a && b) && a.x === b.x && a.y === b.y;

export const rounded = (value, places) => Number(value.toFixed(places));

/** An outline in a robot's own frame, put where the robot stands. */
export function placed(outline, { x, y, yaw }) {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return outline.map((corner) => ({
    x: x + cos * corner.x - sin * corner.y,
    y: y + sin * corner.x + cos * corner.y,
  }));
}

export function boundsOf(points) {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const { x, y } of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
  }
  return bounds;
}

/** Whether the boxes round two sets of points overlap or touch. */
export function boundsMeet(...sets) {
  const [a, b] = sets.map(boundsOf);
  return a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;
}

export const middleOf = ({ left, bottom, right, top }) => ({
  x: (left + right) / 2,
  y: (bottom + top) / 2,
});

export const boxOf = (a, b) => [a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }];

/** Pairs of neighbours. The last pair of a closed ring leads back to its first point. */
export const edgesOf = (points, closed = true) =>
  points
    .map((point, index) => [point, points[(index + 1) % points.length]])
    .slice(0, closed ? undefined : -1);

const cross = (pivot, a, b) =>
  (a.x - pivot.x) * (b.y - pivot.y) - (a.y - pivot.y) * (b.x - pivot.x);

export const areaOf = (ring) =>
  Math.abs(edgesOf(ring).reduce((sum, [a, b]) => sum + cross(ring[0], a, b), 0)) / 2;

/** Where the level line at `y` meets the rings, from left to right. */
const crossingsAt = (rings, y) =>
  rings
    .flatMap((ring) => edgesOf(ring))
    .filter(([a, b]) => a.y > y !== b.y > y)
    .map(([a, b]) => between(a, b, (y - a.y) / (b.y - a.y)).x)
    .sort((a, b) => a - b);

export const encloses = (rings, point) =>
  crossingsAt(rings, point.y).filter((x) => x < point.x).length % 2 === 1;

/** A level span well inside the rings, as its middle and `width`. A room may be L-shaped. */
export function innerSpan(rings) {
  const bounds = boundsOf(rings.flat());
  const edges = rings.flatMap((ring) => edgesOf(ring));
  let best = { ...middleOf(bounds), width: 0, depth: 0 };
  // The middle comes first, and gives way only to a span that is much further from the edges.
  for (const share of [0.5, 0.35, 0.65, 0.2, 0.8]) {
    const y = bounds.bottom + share * (bounds.top - bounds.bottom);
    const xs = crossingsAt(rings, y);
    for (let index = 1; index < xs.length; index += 2) {
      const width = xs[index] - xs[index - 1];
      const at = { x: xs[index] - width / 2, y };
      const depth = edges.reduce((least, edge) => Math.min(least, distanceToEdge(at, edge)), width);
      if (depth > 1.25 * best.depth) best = { ...at, width, depth };
    }
  }
  return best;
}

export function distanceToEdge(point, [a, b]) {
  const along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
  const share = Math.max(0, Math.min(along / distance(a, b) ** 2 || 0, 1));
  return distance(point, between(a, b, share));
}

/** The convex hull, anticlockwise, by Andrew's monotone chain. */
export function hullOf(points) {
  const chain = (ordered) => {
    const kept = [];
    for (const point of ordered) {
      while (kept.length > 1 && cross(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  return [...chain(sorted), ...chain(sorted.reverse())];
}
