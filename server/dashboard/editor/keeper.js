// Keeps the draft in its site: saves each change after a pause, and never over someone else's.
import { call, get } from "../common/client.js";
import { byId } from "../common/dom.js";
import { areEqual } from "../common/request.js";
import { changesBetween, mergeSites } from "./merge.js";
import { siteOf, stateOfSite } from "./request.js";

const PAUSE_MS = 500;
const RETRY_MS = 3000;

/** A site as the API gives it, with its `etag`. */
async function siteFrom(answer) {
  const response = await answer;
  return { ...(await response.json()), etag: response.headers.get("ETag") };
}

export const fetchSite = (id, signal) => siteFrom(call(`v1/sites/${id}`, { signal }));

export const createSite = (state) =>
  siteFrom(call("v1/sites", { method: "POST", body: JSON.stringify(siteOf(state)) }));

/** The newest, or undefined. */
export async function siteOnMap(mapId, signal) {
  return (await get(`v1/sites?map_id=${mapId}&limit=1`, signal)).items[0];
}

const contentOf = (site) => siteOf(stateOfSite(site));

/** Resolves to "both", "theirs", or "" for neither yet. */
function askAboutConflict(theirChanges, myChanges) {
  const dialog = byId("conflict-dialog");
  byId("their-changes").textContent = theirChanges;
  byId("my-changes").textContent = myChanges;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

export class Keeper {
  /** As it was last read or saved, or null if the draft has none. */
  site = null;
  /** Why the last save failed, or null. */
  failure = null;
  onChange = null;

  #draft;
  #saved = null;
  #timer = 0;
  #turn = Promise.resolve();

  constructor(draft) {
    this.#draft = draft;
    draft.watch(() => this.#saveIn(PAUSE_MS));
    addEventListener("beforeunload", (event) => {
      if (!this.isBehind) return;
      this.#saveIn(0);
      event.preventDefault();
    });
  }

  get isBehind() {
    return Boolean(this.site) && !areEqual(siteOf(this.#draft.state), this.#saved);
  }

  /** Takes up a site that has just been read, or with null lets go of one. */
  hold(site, saved = site && contentOf(site)) {
    clearTimeout(this.#timer);
    Object.assign(this, { site, failure: null });
    this.#saved = saved;
  }

  /** Gives the draft a site of its own. It may change meanwhile, or become another's. */
  async create() {
    const { state } = this.#draft;
    const site = await createSite(state);
    if (this.site || this.#draft.request.map_id !== site.map_id) return;
    this.hold(site, siteOf(state));
    await this.save();
  }

  /** The service takes the places along to the new map, or refuses if its walls have moved. */
  async moveTo(mapId) {
    await this.save();
    const body = JSON.stringify({ map_id: mapId });
    const site = await siteFrom(call(`v1/sites/${this.site.id}`, { method: "PUT", body }));
    this.hold(site);
    this.#draft.load(stateOfSite(site));
    this.onChange();
  }

  /** Resolves once all is saved. Saves take turns, so each has the tag that the last one got. */
  save() {
    clearTimeout(this.#timer);
    this.#turn = this.#turn.catch(() => {}).then(() => this.#catchUp());
    return this.#turn;
  }

  #saveIn(delay) {
    clearTimeout(this.#timer);
    // A failure is shown through onChange.
    if (this.site) this.#timer = setTimeout(() => this.save().catch(() => {}), delay);
  }

  async #catchUp() {
    try {
      while (this.isBehind) await this.#put().catch((error) => this.#settle(error));
      this.failure = null;
    } catch (error) {
      this.failure = error;
      if (error.mayPass) this.#saveIn(RETRY_MS);
      throw error;
    } finally {
      this.onChange();
    }
  }

  async #put() {
    const { id, etag } = this.site;
    const content = siteOf(this.#draft.state);
    const options = { method: "PUT", headers: { "If-Match": etag }, body: JSON.stringify(content) };
    const site = await siteFrom(call(`v1/sites/${id}`, options));
    if (this.site?.id === id) this.hold(site, content);
  }

  async #settle(error) {
    if (error.code !== "changed") throw error;
    const site = await fetchSite(this.site.id);
    const [base, mine, theirs] = [this.#saved, siteOf(this.#draft.state), contentOf(site)];
    // Our own save may have arrived though its answer was lost.
    if (areEqual(theirs, base) || areEqual(theirs, mine)) {
      this.hold(site);
      return;
    }
    const choice = await askAboutConflict(changesBetween(base, theirs), changesBetween(base, mine));
    if (!choice) throw error;
    this.hold(site);
    // Undoing past this point would take their changes away unseen.
    this.#draft.load(stateOfSite(choice === "both" ? mergeSites(base, mine, theirs) : site));
  }
}
