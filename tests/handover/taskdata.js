// Reads an ISOXML zip from standard input with the isoxml package, and prints what that found.
import { buffer } from "node:stream/consumers";
import isoxml from "isoxml";

const manager = new isoxml.ISOXMLManager();
await manager.parseISOXMLFile(new Uint8Array(await buffer(process.stdin)), "application/zip");
const root = manager.rootElement.attributes;

const lineOf = ({ attributes: pattern }) => ({
  type: pattern.GuidancePatternType,
  width: pattern.LineString[0].attributes.LineStringWidth,
  points: pattern.LineString[0].toCoordinatesArray(),
});

const fieldOf = ({ attributes: field }) => ({
  name: field.PartfieldDesignator,
  area: field.PartfieldArea,
  polygons: field.PolygonnonTreatmentZoneonly.map((polygon) => ({
    type: polygon.attributes.PolygonType,
    geometry: isoxml.ExtendedPolygon.toGeoJSON([polygon]),
  })),
  lines: field.GuidanceGroup.flatMap(({ attributes }) => attributes.GuidancePattern.map(lineOf)),
});

const tasks = root.Task.map(({ attributes: task }) => ({
  name: task.TaskDesignator,
  customer: task.CustomerIdRef.entity.attributes.CustomerLastName,
  farm: task.FarmIdRef.entity.attributes.FarmDesignator,
  field: fieldOf(task.PartfieldIdRef.entity),
}));

console.log(JSON.stringify({ version: root.VersionMajor, warnings: manager.getWarnings(), tasks }));
