// Calls the public API. Addresses are relative, so a proxy may serve it all under a prefix.
import { askForKey, storedKey } from "./key.js";

const UNAUTHORIZED = 401;
const BAD_GATEWAY = 502;
const RECONNECT_MS = 1000;
const PASSING_FAULTS = ["offline", "not_serving", "rate_limited", "storage_unavailable"];

/** A problem document, as an exception. */
export class Problem extends Error {
  constructor({ detail, code, field, at, values, choices }) {
    super(detail);
    const mayPass = PASSING_FAULTS.includes(code);
    Object.assign(this, { detail, code, field, at, values, choices, mayPass });
  }
}

async function send(path, options, key) {
  try {
    return await fetch(path, {
      ...options,
      headers: { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) },
    });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new Problem({
      code: "offline",
      detail: `The service does not answer (${error.message}).`,
    });
  }
}

/** Resolves to a good response. If the service wants a key, asks for one and tries again. */
export async function call(path, options = {}) {
  const key = storedKey();
  const response = await send(path, options, key);
  if (response.ok) return response;
  if (response.status === UNAUTHORIZED) {
    const reason = key === null ? "This service needs a key." : "That key was not accepted.";
    if (storedKey() !== key || (await askForKey(reason))) return call(path, options);
  }
  // A proxy answers in its own way while the service is away.
  const code = response.status >= BAD_GATEWAY ? "offline" : undefined;
  const unexplained = { code, detail: `The service answered with status ${response.status}.` };
  throw new Problem(await response.json().catch(() => unexplained));
}

export const get = async (path, signal) => (await call(path, { signal })).json();

export const post = async (path, body) => (await call(path, { method: "POST", body })).json();

export const hasEnded = (job) => job.state !== "queued" && job.state !== "running";

// EventSource cannot send a key, so the stream is read here.
async function* jobEvents(id, signal) {
  const response = await call(`v1/jobs/${id}/events`, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (;;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const lines = (pending + value).split("\n");
    pending = lines.pop();
    for (const line of lines) {
      if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length));
    }
  }
}

/** Reports each change, and resolves to the job once it has ended. Outlasts a restart. */
export async function watchJob(id, signal, onChange) {
  for (;;) {
    try {
      for await (const job of jobEvents(id, signal)) {
        signal.throwIfAborted();
        if (hasEnded(job)) return job;
        onChange(job);
      }
    } catch (error) {
      if (!error.mayPass) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}
