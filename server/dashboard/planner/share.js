// The dialog with a job's link, and its request as a curl command.
import { byId } from "../common/dom.js";
import { storedKey } from "../common/key.js";
import { shortRequest } from "../common/request.js";

const COPIED_MS = 1500;

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function curlCommand(job) {
  const fields = Object.entries(shortRequest(job.request)).map(
    ([name, value]) => `  "${name}": ${JSON.stringify(value)}`,
  );
  return [
    `curl ${quoted(new URL("v1/jobs", location.href).href)}`,
    ...(storedKey() ? ['-H "Authorization: Bearer $OARP_KEY"'] : []),
    `-H 'Prefer: wait=60' -d ${quoted(`{\n${fields.join(",\n")}\n}`)}`,
  ].join(" \\\n  ");
}

// A page served over plain HTTP has no clipboard. There the text is left selected.
async function copy(button) {
  const source = byId(button.dataset.copy);
  getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
  setTimeout(() => {
    button.textContent = "Copy";
  }, COPIED_MS);
}

export function connectShare(viewer) {
  byId("share-button").addEventListener("click", () => {
    const { job } = viewer.scene.plan;
    byId("job-link").textContent = new URL(`#/jobs/${job.id}`, location.href).href;
    byId("curl-command").textContent = curlCommand(job);
    byId("share-dialog").showModal();
  });
  for (const button of document.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", () => copy(button));
  }
}
