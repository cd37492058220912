// The service's report of a job, in a frame from which it is printed.
//
// A link to it could not carry the API key, so it is fetched and put in the frame here.
import { call } from "../common/client.js";
import { byId, element, icon, saveFile } from "../common/dom.js";

const STYLE = /<style[^>]*>(.*?)<\/style>/gs;

/** The page's policy bars style elements, but not a style sheet that a script makes. */
function fill(frame, html) {
  const { contentWindow: inner, contentDocument: page } = frame;
  const sheet = new inner.CSSStyleSheet();
  sheet.replaceSync([...html.matchAll(STYLE)].map(([, rules]) => rules).join("\n"));
  sheet.insertRule("@media screen { html { overflow: hidden } }"); // the frame grows to fit
  page.adoptedStyleSheets = [sheet];
  const parsed = new DOMParser().parseFromString(html.replace(STYLE, ""), "text/html");
  page.title = parsed.title;
  page.body.replaceWith(parsed.body);
}

export async function showReport(signal, jobId) {
  const html = await (await call(`v1/jobs/${jobId}/report?format=html`, { signal })).text();
  const frame = element("iframe", {
    className: "report",
    title: "Report",
    sandbox: "allow-same-origin allow-modals",
  });
  const save = () =>
    saveFile(new Blob([html], { type: "text/html" }), frame.contentDocument.title, ".html");
  const print = () => frame.contentWindow.print();
  byId("page").append(
    element(
      "header",
      {},
      element("a", { href: `#/jobs/${jobId}` }, "← Back to the plan"),
      element(
        "div",
        { className: "row" },
        element("button", { onclick: save }, icon("download"), "Save"),
        element("button", { className: "primary", onclick: print }, icon("print"), "Print"),
      ),
    ),
    frame,
  );
  fill(frame, html);
  const observer = new ResizeObserver(() => {
    frame.style.height = `${Math.ceil(frame.contentDocument.documentElement.getBoundingClientRect().height)}px`;
  });
  observer.observe(frame.contentDocument.body);
  signal.addEventListener("abort", () => observer.disconnect());
}
