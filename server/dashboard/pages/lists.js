// The lists of sites, of jobs and of maps.
import { call, get } from "../common/client.js";
import { byId, element, go, icon, iconButton } from "../common/dom.js";
import { finishOf } from "../common/figures.js";
import {
  area,
  count,
  duration,
  jobFacts,
  mapName,
  moment,
  percent,
  shortId,
} from "../common/format.js";
import { plainWords } from "../common/wording.js";
import { chooseFiles, startExample } from "../planner/upload.js";
import { attemptInRow, deleteButton, explainMapInUse } from "./deleting.js";
import { showList } from "./paging.js";

const twoLines = (href, title, note) => [
  element("a", { href }, title),
  element("span", { className: "faint line" }, note),
];

function renameButton(map) {
  return iconButton("edit", `Rename ${mapName(map)}`, ({ currentTarget }) => {
    const name = prompt("The map’s name", map.name)?.trim();
    if (!name) return;
    attemptInRow(currentTarget.closest("tr"), async () => {
      await call(`v1/maps/${map.id}`, { method: "PATCH", body: JSON.stringify({ name }) });
      go(location.hash);
    });
  });
}

const nothing = (text) =>
  element(
    "div",
    { className: "empty" },
    element("p", {}, text),
    element("a", { href: "#/" }, "Go to the sites"),
  );

function nullIfGone(error) {
  if (error.code !== "not_found") throw error;
  return null;
}

/** Returns a function that gets an item of a collection by its id, each only once. */
function lookUp(path, signal) {
  const found = new Map();
  return (id) => {
    if (!found.has(id)) {
      const item = get(`${path}/${id}`, signal);
      item.catch((error) => error.mayPass && found.delete(id));
      found.set(id, item);
    }
    return found.get(id);
  };
}

/** Ticking a third job unticks the first. */
function comparison(firstId) {
  let chosen = firstId ? [firstId] : [];
  const onclick = () => go(`#/compare/${chosen.join("/")}`);
  const button = element("button", { id: "compare-two", className: "primary", onclick });
  const refresh = () => {
    button.disabled = chosen.length < 2;
    button.textContent = ["Tick two to compare", "Tick one more to compare", "Compare"][
      chosen.length
    ];
    for (const box of byId("page").querySelectorAll("[type=checkbox]")) {
      box.checked = chosen.includes(box.value);
    }
  };
  const onchange = ({ target: { value, checked } }) => {
    chosen = checked ? [...chosen, value].slice(-2) : chosen.filter((id) => id !== value);
    refresh();
  };
  const box = ({ id, state }) =>
    element("input", {
      type: "checkbox",
      value: id,
      ariaLabel: "Compare",
      onchange,
      checked: chosen.includes(id),
      disabled: state !== "succeeded",
    });
  refresh();
  return { button, box };
}

/** `owner` is "map" or "site", if only its jobs are wanted. */
export function showJobs(signal, owner, ownerId, compareWith) {
  const { button, box } = comparison(compareWith);
  const mapWith = lookUp("v1/maps", signal);
  const siteWith = lookUp("v1/sites", signal);
  const rowOf = async (job) => {
    const [map, site] = await Promise.all([
      mapWith(job.map_id),
      job.site_id && siteWith(job.site_id).catch(nullIfGone),
    ]);
    const name = job.request.label || site?.name || mapName(map);
    const { summary } = job;
    return [
      box(job),
      twoLines(`#/jobs/${job.id}`, name, jobFacts(job)),
      [
        site
          ? element("a", { href: `#/sites/${site.id}` }, site.name)
          : element("span", {}, job.site_id ? "A deleted site" : "No site"),
        element("span", { className: "faint line" }, `${map.name || "Map"} · ${shortId(map)}`),
      ],
      element(
        "span",
        {
          className: `badge ${job.state}`,
          title: job.error ? plainWords(job.error, job.request) : "",
        },
        job.state,
      ),
      summary && duration(finishOf(summary)),
      summary && percent(summary.coverage),
      summary && count(summary.turns, "stop"),
      element("span", { className: "faint" }, moment(job.created_at)),
      deleteButton(`v1/jobs/${job.id}`, `the job “${name}”`),
    ];
  };
  return showList(
    {
      title: owner ? `Jobs of this ${owner}` : "Jobs",
      path: "v1/jobs",
      searchHint: "Search by label, site or map",
      hasDays: true,
      filter: owner ? { [`${owner}_id`]: ownerId } : {},
      headings: ["", "Job", "Site and map", "State", "Done in", "Coverage", "Stops", "Made", ""],
      rowsOf: (jobs) => Promise.all(jobs.map(rowOf)),
      actions: [button],
      empty: nothing("There are no jobs yet."),
    },
    signal,
  );
}

function welcome() {
  const page = byId("welcome").content.cloneNode(true);
  page.querySelector("#first-site-button").onclick = chooseFiles;
  page.querySelector("#example-button").onclick = startExample;
  return page;
}

export function showSites(signal) {
  const mapWith = lookUp("v1/maps", signal);
  const rowOf = async ({ id, name, map_id: mapId, zones }) => [
    twoLines(`#/sites/${id}`, name, zones?.length ? count(zones.length, "zone") : "No zones"),
    area((await mapWith(mapId)).free_area),
    element("a", { href: `#/jobs?site=${id}` }, "Its jobs"),
    deleteButton(`v1/sites/${id}`, `the site “${name}”`),
  ];
  const buttons = [
    element("button", { onclick: startExample }, "Try the example"),
    element("button", { className: "primary", onclick: chooseFiles }, icon("plus"), "New site"),
  ];
  return showList(
    {
      title: "Sites",
      path: "v1/sites",
      searchHint: "Search the sites",
      headings: ["Site", "Free floor", "", ""],
      rowsOf: (sites) => Promise.all(sites.map(rowOf)),
      actions: element("div", { className: "row" }, buttons),
      empty: welcome(),
    },
    signal,
  );
}

export function showMaps(signal) {
  const rowOf = (map) => [
    twoLines(
      `#/maps/${map.id}`,
      mapName(map),
      `${shortId(map)} · ${map.format} · ${map.frame.crs}`,
    ),
    area(map.free_area),
    element("span", { className: "faint" }, moment(map.created_at)),
    map.warnings.length > 0 &&
      element("span", { className: "badge queued" }, count(map.warnings.length, "warning")),
    element("a", { href: `#/jobs?map=${map.id}` }, "Its jobs"),
    [
      renameButton(map),
      deleteButton(`v1/maps/${map.id}`, `the map “${mapName(map)}”`, (row) =>
        explainMapInUse(row, map),
      ),
    ],
  ];
  return showList(
    {
      title: "Maps",
      path: "v1/maps",
      searchHint: "Search the maps",
      headings: ["Map", "Free floor", "Added", "", "", ""],
      rowsOf: (maps) => maps.map(rowOf),
      empty: nothing("There are no maps yet."),
    },
    signal,
  );
}
