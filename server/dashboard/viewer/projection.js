// Between a map's x and y and the coordinates of its GeoJSON.

// WGS 84.
const RADIUS = 6378137;
const ECCENTRICITY_2 = 0.00669437999014;
const RADIANS = Math.PI / 180;
const NEWTON_STEPS = 8;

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

const rounded = (pair, places) => pair.map((value) => Number(value.toFixed(places)));

/** Both directions take and give pairs. */
export function projectionOf({ geometry, datum }) {
  if (geometry !== "lonlat") {
    return { toMetres: (position) => position, toGeometry: (point) => rounded(point, 3) };
  }
  return {
    toMetres: (position) => project(datum, position),
    toGeometry: (point) => rounded(unproject(datum, point), 9),
  };
}

/** The polygons in any GeoJSON object, each a list of rings. */
export function polygonsOf(geojson) {
  if (!geojson) return [];
  if (geojson.type === "Polygon") return [geojson.coordinates];
  if (geojson.type === "MultiPolygon") return geojson.coordinates;
  return (geojson.features ?? geojson.geometries ?? [geojson.geometry]).flatMap(polygonsOf);
}
