// Between a map's x and y and the coordinates of its GeoJSON.
import { rounded, sameSpot } from "../common/geometry.js";

// WGS 84.
const RADIUS = 6378137;
const ECCENTRICITY_2 = 0.00669437999014;
const RADIANS = Math.PI / 180;
const NEWTON_STEPS = 8;
const UTM_SCALE = 0.9996;

const flatness = (latitude) => 1 - ECCENTRICITY_2 * Math.sin(latitude) ** 2;
const meridianRadius = (latitude) => (RADIUS * (1 - ECCENTRICITY_2)) / flatness(latitude) ** 1.5;
const normalRadius = (latitude) => RADIUS / Math.sqrt(flatness(latitude));
const wrap = (degrees) => degrees - 360 * Math.round(degrees / 360);

// Transverse Mercator about the datum: Snyder, "Map Projections: A Working Manual", 8-9 and 8-10,
// to the fourth order, with Simpson's rule for the meridian's arc.
function project(datum, [lon, lat]) {
  const [from, to] = [datum.lat * RADIANS, lat * RADIANS];
  const arc =
    ((to - from) / 6) *
    (meridianRadius(from) + 4 * meridianRadius((from + to) / 2) + meridianRadius(to));
  const a = wrap(lon - datum.lon) * RADIANS * Math.cos(to);
  const t = Math.tan(to) ** 2;
  const c = (ECCENTRICITY_2 / (1 - ECCENTRICITY_2)) * Math.cos(to) ** 2;
  return [
    normalRadius(to) * (a + ((1 - t + c) * a ** 3) / 6),
    arc + normalRadius(to) * Math.tan(to) * (a ** 2 / 2 + ((5 - t + 9 * c) * a ** 4) / 24),
  ];
}

function unproject(datum, [x, y]) {
  let { lon, lat } = datum;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [east, north] = project(datum, [lon, lat]);
    lon += (x - east) / (normalRadius(lat * RADIANS) * Math.cos(lat * RADIANS)) / RADIANS;
    lat += (y - north) / meridianRadius(lat * RADIANS) / RADIANS;
  }
  return [wrap(lon), lat];
}

// How UTM's grid differs from true east and north at the datum, which holds across a garden.
function utmGridAt({ lon, lat }) {
  const east = (lon - (6 * Math.floor(lon / 6) + 3)) * RADIANS;
  return {
    turn: Math.atan(Math.tan(east) * Math.sin(lat * RADIANS)),
    scale: UTM_SCALE * (1 + (east * Math.cos(lat * RADIANS)) ** 2 / 2),
  };
}

const turned = ([x, y], turn, scale) => [
  scale * (x * Math.cos(turn) - y * Math.sin(turn)),
  scale * (x * Math.sin(turn) + y * Math.cos(turn)),
];

const roundedPair = (pair, places) => pair.map((value) => rounded(value, places));

/** A point in metres is {x, y}, and a position of GeoJSON is a pair. */
export function projectionOf({ geometry, datum, grid }) {
  const pointOf = ([x, y]) => ({ x, y });
  const { turn, scale } = datum && grid === "utm" ? utmGridAt(datum) : { turn: 0, scale: 1 };
  const fromDegrees =
    datum && ((position) => pointOf(turned(project(datum, position), turn, scale)));
  const toDegrees =
    datum && (({ x, y }) => roundedPair(unproject(datum, turned([x, y], -turn, 1 / scale)), 9));
  const inDegrees = geometry === "lonlat";
  return {
    fromDegrees,
    toDegrees,
    toMetres: inDegrees ? fromDegrees : pointOf,
    toGeometry: inDegrees ? toDegrees : ({ x, y }) => roundedPair([x, y], 3),
  };
}

/** Any GeoJSON object, as features that are each one Polygon or one LineString. */
export function featuresOf(geojson, properties = {}) {
  if (!geojson) return [];
  const { type, coordinates, features, geometries, geometry } = geojson;
  if (!coordinates) {
    const inner = features ?? geometries ?? [geometry];
    return inner.flatMap((part) => featuresOf(part, geojson.properties ?? properties));
  }
  const single = type.replace("Multi", "");
  if (single === "Point") return [];
  return (single === type ? [coordinates] : coordinates).map((part) => ({
    type: "Feature",
    properties,
    geometry: { type: single, coordinates: part },
  }));
}

/** The polygons in any GeoJSON object, each a list of rings in metres. */
export const polygonsOf = (geojson, projection) =>
  featuresOf(geojson)
    .filter(({ geometry }) => geometry.type === "Polygon" && geometry.coordinates.length)
    .map(({ geometry }) =>
      geometry.coordinates.map((ring) => opened(ring.map(projection.toMetres))),
    );

const opened = (ring) => (sameSpot(ring[0], ring.at(-1)) ? ring.slice(0, -1) : ring);
