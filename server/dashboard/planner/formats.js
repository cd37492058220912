// The export formats, and the parameters that each takes.

const ANY = ["route", "spacing", "arc_tolerance"];
const ROS = [...ANY, "ros", "frame_id"];
const MISSION = [...ANY, "vehicle", "altitude", "tool", "relay", "camera", "max_items", "part"];

export const FORMATS = {
  ros_paths: {
    label: "Nav2 paths",
    note: "For FollowPath",
    suffix: ".paths.json",
    parameters: ROS,
  },
  vda5050: {
    label: "VDA 5050",
    note: "An order",
    suffix: ".order.json",
    oneRoute: true,
    parameters: [
      ...ANY,
      "version",
      "manufacturer",
      "serial_number",
      "map_name",
      "action_type",
      "trajectory",
      "start_deviation",
      "xy_spelling",
      "max_nodes",
      "part",
    ],
  },
  qgc_plan: {
    label: "QGroundControl",
    note: "A .plan mission",
    suffix: ".plan",
    oneRoute: true,
    isMission: true,
    parameters: [...MISSION, "fence"],
  },
  qgc_wpl: {
    label: "Waypoint list",
    note: "For Mission Planner",
    suffix: ".waypoints",
    oneRoute: true,
    isMission: true,
    parameters: MISSION,
  },
  mission_index: {
    label: "Mission index",
    note: "Items to waypoints",
    suffix: ".index.csv",
    oneRoute: true,
    isMission: true,
    parameters: [...MISSION, "fence"],
  },
  ardupilot_params: {
    label: "ArduPilot parameters",
    note: "Load with the mission",
    suffix: ".param",
    oneRoute: true,
    parameters: ["route", "vehicle", "altitude", "tool", "relay", "camera", "fence"],
  },
  isoxml: {
    label: "ISOXML",
    note: "For a tractor’s terminal",
    suffix: ".taskdata.zip",
    parameters: ["spacing", "arc_tolerance", "customer", "farm"],
  },
  shapefile: {
    label: "Shapefile",
    note: "The passes as lines",
    suffix: ".passes.zip",
    parameters: ANY,
  },
  kml: { label: "KML", note: "For Google Earth", suffix: ".kml", parameters: ANY },
  gpx: { label: "GPX", note: "To follow by hand", suffix: ".gpx", parameters: ANY },
  ros_path: {
    label: "One ROS path",
    note: "To view in RViz",
    suffix: ".path.json",
    oneRoute: true,
    parameters: ROS,
  },
  json: { label: "JSON", note: "The whole plan", suffix: ".json", parameters: [] },
  csv: { label: "CSV", note: "A row a waypoint", suffix: ".csv", parameters: ANY },
  geojson: { label: "GeoJSON", note: "For a GIS", suffix: ".geojson", parameters: ANY },
  svg: { label: "SVG", note: "A picture", suffix: ".svg", parameters: ["route"] },
};
