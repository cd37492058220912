// A list that is searched, and fetched a page at a time.
//
// The browser's history keeps the search, the number of rows and how far they were scrolled, so
// that Back returns to the list as it was left.
import { get } from "../common/client.js";
import { byId, element, table, tableRow } from "../common/dom.js";
import { plainWords } from "../common/wording.js";

const PAGE_SIZE = 25;
const TYPING_PAUSE_MS = 200;

const remember = (change) => history.replaceState({ ...history.state, ...change }, "");

/** The day is one of the user's time zone. The API leaves out both ends of a range. */
function rangeOf(day) {
  const start = new Date(`${day}T00:00`);
  const end = new Date(start);
  end.setDate(end.getDate() + 1);
  return { created_after: new Date(start - 1).toISOString(), created_before: end.toISOString() };
}

/** Resolves to at least `wanted` items, if there are as many, and the cursor that follows them. */
async function fetchItems({ path, filter }, { search, day }, cursor, wanted, signal) {
  const asked = {
    limit: PAGE_SIZE,
    ...filter,
    ...(search && { search }),
    ...(day && rangeOf(day)),
  };
  const items = [];
  let next = cursor;
  do {
    const query = new URLSearchParams({ ...asked, ...(next && { cursor: next }) });
    const page = await get(`${path}?${query}`, signal);
    items.push(...page.items);
    next = page.next;
  } while (next && items.length < wanted);
  return { items, next };
}

/** Calls `onChange` with the search and the day once the user has paused. */
function filtersOf({ searchHint, hasDays }, { search, day }, onChange) {
  const words = element("input", {
    type: "search",
    name: "search",
    value: search,
    placeholder: searchHint,
    ariaLabel: searchHint,
    maxLength: 200,
  });
  const date = element("input", {
    type: "date",
    name: "day",
    value: day,
    max: "9998-12-31",
    title: "Made on",
    ariaLabel: "Made on",
  });
  let timer;
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(
      () => onChange({ search: words.value.trim(), day: date.value }),
      TYPING_PAUSE_MS,
    );
  };
  return element("div", { className: "filters", role: "search", oninput }, words, hasDays && date);
}

/** On a wide screen the page's own box scrolls, and on a narrow one the document. */
function keepScroll(signal) {
  const boxes = [byId("page"), document.scrollingElement];
  boxes.forEach((box, index) => (box.scrollTop = history.state.scrolled?.[index] ?? 0));
  const note = () => remember({ scrolled: boxes.map((box) => box.scrollTop) });
  addEventListener("click", note, { capture: true, signal });
}

/** Resolves, once the first rows are there, to the list's elements, or to null if it is empty. */
async function loadList(kind, signal) {
  const { headings, rowsOf } = kind;
  const list = table(headings, []);
  const body = list.querySelector("tbody");
  const failure = element("p", { className: "error", role: "alert" });
  const noMatch = element("p", { className: "empty", role: "status" }, "Nothing matches.");
  const more = element("button", { className: "more" }, "Show more");
  let shown = { search: "", day: "", rows: PAGE_SIZE, ...history.state };
  let following = null;
  let latest = 0; // an answer that a later question has overtaken is dropped

  const load = async ({ search, day }, cursor, wanted) => {
    const turn = ++latest;
    more.disabled = true;
    const { items, next } = await fetchItems(kind, { search, day }, cursor, wanted, signal);
    const rows = (await rowsOf(items)).map(tableRow);
    signal.throwIfAborted();
    if (turn !== latest) return;
    if (!cursor) body.replaceChildren();
    body.append(...rows);
    shown = { search, day, rows: body.rows.length };
    remember(shown);
    following = next;
    list.hidden = !shown.rows;
    noMatch.hidden = shown.rows > 0;
    more.hidden = !next;
    more.disabled = false;
    failure.textContent = "";
  };
  const update = (filters, cursor) =>
    load(filters, cursor, PAGE_SIZE).catch((error) => {
      failure.textContent = plainWords(error);
      failure.scrollIntoView({ block: "nearest" });
      more.disabled = false;
    });
  more.addEventListener("click", () => update(shown, following));

  await load(shown, null, shown.rows);
  if (!shown.rows && !shown.search && !shown.day) return null;
  return [filtersOf(kind, shown, update), list, noMatch, failure, more];
}

/** `rowsOf` resolves to the cells for some items. `empty` stands in for a list that has none. */
export async function showList({ title, actions = [], empty, ...kind }, signal) {
  const parts = await loadList(kind, signal);
  const header = element("header", {}, element("h1", {}, title), parts && actions);
  byId("page").append(header, ...(parts ?? [empty]));
  keepScroll(signal);
}
