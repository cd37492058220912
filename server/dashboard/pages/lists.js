// The lists of sites, of jobs and of maps.
import { call, get } from "../common/client.js";
import { byId, element, go, icon, iconButton, table, tableRow } from "../common/dom.js";
import { finishOf } from "../common/figures.js";
import { area, count, duration, jobFacts, mapName, moment, percent } from "../common/format.js";
import { chooseFiles, startExample } from "../planner/upload.js";

const PAGE_SIZE = 25;

const twoLines = (href, title, note) => [
  element("a", { href }, title),
  element("span", { className: "faint line" }, note),
];

function deleteButton(path, name) {
  return iconButton("trash", `Delete ${name}`, async ({ currentTarget: button }) => {
    if (!confirm(`Delete ${name}? This cannot be undone.`)) return;
    try {
      await call(path, { method: "DELETE" });
      button.closest("tr").remove();
    } catch (error) {
      byId("list-error").textContent = error.message;
    }
  });
}

function renameButton(map) {
  return iconButton("edit", `Rename ${mapName(map)}`, async () => {
    const name = prompt("The map’s name", map.name)?.trim();
    if (!name) return;
    try {
      await call(`v1/maps/${map.id}`, { method: "PATCH", body: JSON.stringify({ name }) });
      go(location.hash);
    } catch (error) {
      byId("list-error").textContent = error.message;
    }
  });
}

const nothing = (text) =>
  element(
    "div",
    { className: "empty" },
    element("p", {}, text),
    element("a", { href: "#/" }, "Go to the sites"),
  );

/** Returns a function that gets an item of a collection by its id, each only once. */
function lookUp(path, signal) {
  const found = new Map();
  return (id) => {
    if (!found.has(id)) found.set(id, get(`${path}/${id}`, signal));
    return found.get(id);
  };
}

/** `rowsOf` resolves to the cells for a page of items. */
async function showList(
  { title, path, filter = {}, headings, rowsOf, actions = [], empty },
  signal,
) {
  const list = table(headings, []);
  const failure = element("p", { id: "list-error", className: "error", role: "alert" });
  const more = element("button", { className: "more" }, "Show more");
  let cursor = {};
  const extend = async () => {
    const query = new URLSearchParams({ limit: PAGE_SIZE, ...filter, ...cursor });
    const { items, next } = await get(`${path}?${query}`, signal);
    list.querySelector("tbody").append(...(await rowsOf(items)).map(tableRow));
    cursor = { cursor: next };
    more.hidden = !next;
    return items.length;
  };
  more.addEventListener("click", async () => {
    more.disabled = true;
    await extend().catch((error) => {
      failure.textContent = error.message;
    });
    more.disabled = false;
  });
  const shown = await extend();
  signal.throwIfAborted();
  byId("page").append(
    element("header", {}, element("h1", {}, title), shown > 0 && actions),
    failure,
    shown ? list : empty,
    more,
  );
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
  const rowOf = async (job) => {
    const name = job.request.label || mapName(await mapWith(job.map_id));
    const { summary } = job;
    return [
      box(job),
      twoLines(`#/jobs/${job.id}`, name, jobFacts(job)),
      element(
        "span",
        { className: `badge ${job.state}`, title: job.error?.detail ?? "" },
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
      filter: owner ? { [`${owner}_id`]: ownerId } : {},
      headings: ["", "Job", "State", "Done in", "Coverage", "Stops", "Made", ""],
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
    twoLines(`#/maps/${map.id}`, mapName(map), `${map.format} · ${map.frame.crs}`),
    area(map.free_area),
    map.warnings.length > 0 &&
      element("span", { className: "badge queued" }, count(map.warnings.length, "warning")),
    element("a", { href: `#/jobs?map=${map.id}` }, "Its jobs"),
    [renameButton(map), deleteButton(`v1/maps/${map.id}`, `the map “${mapName(map)}”`)],
  ];
  return showList(
    {
      title: "Maps",
      path: "v1/maps",
      headings: ["Map", "Free floor", "", "", ""],
      rowsOf: (maps) => maps.map(rowOf),
      empty: nothing("There are no maps yet."),
    },
    signal,
  );
}
