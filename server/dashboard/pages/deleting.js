// Deletes what a row of a list shows. If that is refused, the row itself says why.
import { call, get } from "../common/client.js";
import { element, iconButton } from "../common/dom.js";
import { count } from "../common/format.js";
import { plainWords } from "../common/wording.js";

const LARGEST_PAGE = 1000;

function sayInRow(row, ...words) {
  const note = element("p", { className: "error refusal", role: "alert" }, words);
  row.querySelector(".line").after(note);
  note.scrollIntoView({ block: "nearest" });
}

export async function attemptInRow(row, action) {
  row.querySelector(".refusal")?.remove();
  try {
    await action();
  } catch (error) {
    sayInRow(row, plainWords(error));
  }
}

/** What someone else has just deleted is gone, as was wanted. */
const remove = (path) =>
  call(path, { method: "DELETE" }).catch((error) => {
    if (error.code !== "not_found") throw error;
  });

async function removeWithRow(row, path, explainInUse) {
  try {
    await remove(path);
    row.remove();
  } catch (error) {
    if (error.code !== "in_use" || !explainInUse) throw error;
    await explainInUse(row);
  }
}

export const deleteButton = (path, name, explainInUse) =>
  iconButton("trash", `Delete ${name}`, ({ currentTarget }) => {
    if (!confirm(`Delete ${name}? This cannot be undone.`)) return;
    const row = currentTarget.closest("tr");
    attemptInRow(row, () => removeWithRow(row, path, explainInUse));
  });

async function allOnMap(path, map) {
  const query = new URLSearchParams({ map_id: map.id, limit: LARGEST_PAGE });
  const found = [];
  for (;;) {
    const { items, next } = await get(`${path}?${query}`);
    found.push(...items);
    if (!next) return found;
    query.set("cursor", next);
  }
}

/** Only the jobs that were counted go with the map. One that came since keeps it in use. */
export async function explainMapInUse(row, map) {
  const [site] = (await get(`v1/sites?map_id=${map.id}&limit=1`)).items;
  if (site) {
    const link = element("a", { href: `#/sites/${site.id}` }, site.name);
    sayInRow(
      row,
      "The site ",
      link,
      " uses this map. Delete the site first, or give it a new scan.",
    );
    return;
  }
  const jobs = await allOnMap("v1/jobs", map);
  const counted = count(jobs.length, "job");
  const onclick = () =>
    attemptInRow(row, async () => {
      for (const { id } of jobs) await remove(`v1/jobs/${id}`);
      await removeWithRow(row, `v1/maps/${map.id}`, () => explainMapInUse(row, map));
    });
  sayInRow(
    row,
    `This map has ${counted}. Deleting a job deletes its plan and its track too.`,
    element("button", { onclick }, `Delete the map and its ${counted}`),
  );
}
