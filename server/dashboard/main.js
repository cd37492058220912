// Shows the page that the address names.
import { byId, element } from "./common/dom.js";
import { askForKey } from "./common/key.js";
import { followTheme } from "./common/theme.js";
import { showComparison } from "./pages/compare.js";
import { showJobs, showMaps, showSites } from "./pages/lists.js";
import { showReference } from "./pages/reference.js";
import { showReport } from "./pages/report.js";
import { showJob, showMap, showSitePage } from "./planner/planner.js";

// Each: the address after "#/", the tab that it belongs to, and what shows it.
const ROUTES = [
  [/^sites\/([\w-]+)$/, "planner", showSitePage],
  [/^jobs\/([\w-]+)(\/alone)?$/, "planner", showJob],
  [/^maps\/([\w-]+)$/, "planner", showMap],
  [/^jobs\/([\w-]+)\/report$/, "jobs", showReport],
  [/^jobs(?:\?(map|site)=([\w-]+))?(?:&with=([\w-]+))?$/, "jobs", showJobs],
  [/^compare\/([\w-]+)\/([\w-]+)$/, "jobs", showComparison],
  [/^maps$/, "maps", showMaps],
  [/^reference$/, "reference", showReference],
  [/^/, "sites", showSites],
];

let visit = new AbortController();

function openTab(tab) {
  // What the planner showed before must not be edited while the next thing loads.
  byId("planner").classList.add("loading");
  byId("planner").hidden = tab !== "planner";
  byId("page").hidden = tab === "planner";
  byId("page").replaceChildren();
  for (const link of document.querySelectorAll("nav [data-page]")) {
    link.ariaCurrent = link.dataset.page === tab ? "page" : null;
  }
}

function showFailure(error) {
  openTab(null);
  byId("page").append(
    element(
      "div",
      { className: "empty", role: "alert" },
      element("h1", {}, "This cannot be shown"),
      element("p", {}, error.message),
      element("button", { onclick: navigate }, "Try again"),
    ),
  );
}

async function navigate() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const address = location.hash.slice("#/".length);
  const [pattern, tab, show] = ROUTES.find(([candidate]) => candidate.test(address));
  openTab(tab);
  try {
    await show(signal, ...address.match(pattern).slice(1));
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

for (const button of document.querySelectorAll("dialog [data-close]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}
byId("key-button").addEventListener("click", async () => {
  if (await askForKey()) navigate();
});
followTheme(byId("theme-button"));
addEventListener("hashchange", navigate);
navigate();
