// The service words its warnings and errors for programmers. This says them in the dashboard's words.
import { area, duration, percent } from "./format.js";

const FIELD_WORDS = {
  "robot.clearance": "the clearance",
  "robot.footprint": "the body",
  "robot.turning": "the way of turning",
  tool_width: "the tool width",
  tool_length: "the tool length",
  tool_offset: "the tool’s offset",
  tool_overhang: "the tool’s overhang",
  tool_shape: "the tool’s shape",
  turning_radius: "the turning radius",
  reverse_speed: "the reversing speed",
  max_speed: "the top speed",
  turn_rate_deg: "the turn rate",
  battery_time: "the battery",
  battery_left: "the charge that is left",
  battery_reserve: "the battery’s reserve",
  sweep_angle_deg: "the angle",
  guide_line: "the guide line",
  edge_passes: "the number of edge passes",
  edge_order: "the order of edge passes",
  edge_direction: "the direction of edge passes",
  zone_order: "the order of zones",
  keep_out: "a keep-out",
  tool_off: "a tool-off area",
  "dock.yaw": "the dock’s heading",
  "start.yaw": "the heading at the start",
  "end.yaw": "the heading at the end",
  max_items: "the number of items",
  max_nodes: "the number of nodes",
};

const OPTION_LABELS = {
  crs: "Coordinate system",
  datum: "Place on Earth",
  unknown: "Unknown space",
  resolution: "Pixel size",
  origin: "Image origin",
  despeckle: "Remove specks up to",
  level: "Storey",
  field: "Field",
  obstacles: "Take as obstacles",
  floor: "Take as floor",
};

// A name that is part of a file's is the user's own.
const standing = (names) =>
  new RegExp(
    `(?<![\\w."'/-])(?:request\\.)?(?:robot\\.)?(${names.join("|").replaceAll(".", "\\.")})(?![\\w"'/-]|\\.\\w)`,
    "g",
  );

const PHRASES = [
  [/([\d.]+) square metres/g, (_, metres) => area(Number(metres))],
  [
    /; (?:the plan's|its) "(?:unreachable|missed)" shows (?:where|the rest)/g,
    "; the map shows where",
  ],
  [/\b(0\.\d+|1\.0+)(?= of the (?:reachable|open) floor)/g, (share) => percent(Number(share))],
  [
    /where ([\d.]+) and ([\d.]+) were wanted/,
    (_, a, b) => `where ${percent(Number(a))} and ${percent(Number(b))} were wanted`,
  ],
  [/\b(\d{3,}) (?:s|seconds)\b/g, (_, seconds) => duration(Number(seconds))],
  [
    /\b(robot|trip|route) (\d+)\b(?![.,]\d| m\b)/g,
    (_, noun, index) => `${noun} ${Number(index) + 1}`,
  ],
  [
    /\b(?:request\.)?fleet\[(\d+)\](\.?)/g,
    (_, index, dot) => `robot ${Number(index) + 1}${dot && "’s "}`,
  ],
  [/^The (?=robot \d+’s)/, ""],
  [/\b(?:request\.)?zones\[\d+\](\.?)/g, (_, dot) => `a zone${dot && "’s "}`],
  [/method "oarp"/g, "the method “Grid only”"],
  [/the grid's ranks/g, "the grid’s passes"],
  [/"(refined|tidy|quickest|stripes)"/g, (_, word) => `“${word[0].toUpperCase()}${word.slice(1)}”`],
  [
    /upload the map (?:again )?with datum=LON,LAT/gi,
    "read the map again with its “Place on Earth”",
  ],
  [
    new RegExp(`(?<![\\w"])(${Object.keys(OPTION_LABELS).join("|")})=([^\\s;]*[^\\s;,.])`, "g"),
    (_, option, value) =>
      /^[A-Z_,]+$/.test(value)
        ? `“${OPTION_LABELS[option]}”`
        : `“${OPTION_LABELS[option]}: ${value}”`,
  ],
  [
    /\. Name any that are (?:not|floor) in the option \w+/,
    ". Correct any under “What was taken as what”",
  ],
  [/with the options floor and obstacles/, "under “What was taken as what”"],
  [/one of "fields" with the option field/, "one under “Field”"],
  [
    new RegExp(`the option (${Object.keys(OPTION_LABELS).join("|")})\\b`, "g"),
    (_, option) => `“${OPTION_LABELS[option]}”`,
  ],
  [/set pattern to/, "choose"],
  [/, or set it to 0/, ", or leave it empty"],
  [/ Check map_id\./, ""],
  [/^map_id names a map /, "This is a map "],
  [/, or send zones and request .*/, "."],
  [/ \(with no battery_left, /, " ("],
  [/ as crs\b/g, " as its “Coordinate system”"],
  [standing(Object.keys(FIELD_WORDS)), (_, name) => FIELD_WORDS[name]],
  [/’s the /g, "’s "],
];

const OUR_QUOTE = /^"(missed|unreachable|oarp|refined|tidy|quickest|stripes|fields)"$/;
const STAND_IN = "\ue000"; // for the user's own words, such as a zone called "route 66"

export function plainWords(detail) {
  const quotes = [];
  const ours = detail.replace(/"[^"]*"|\ue000/g, (quote) => {
    if (OUR_QUOTE.test(quote)) return quote;
    quotes.push(quote);
    return STAND_IN;
  });
  const text = PHRASES.reduce(
    (said, [phrase, words]) => said.replace(phrase, words),
    ours,
  ).replaceAll(STAND_IN, () => quotes.shift());
  // A sentence may begin with the name of a file, which keeps its case.
  const sentence = text.replace(/^[a-z](?=[a-z]*[ ’'])/, (first) => first.toUpperCase());
  return /[.?]$/.test(sentence) ? sentence : `${sentence}.`;
}
