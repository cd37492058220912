// Keeps the draft in its site: saves each change after a pause, and never over someone else's.
import { call, get } from "../common/client.js";
import { byId } from "../common/dom.js";
import { areEqual, spareDocksOf } from "../common/request.js";
import { movePoints, moveToMap } from "./edits.js";
import { changesBetween, inWords, mergeSites } from "./merge.js";
import { withSavedValue } from "./refused.js";
import { siteOf, stateAfter, stateOfSite } from "./request.js";

const PAUSE_MS = 500;
const RETRY_MS = 3000;

/** A site as the API gives it, with its `etag`, and whether the key `isReadOnly`. */
async function siteFrom(answer) {
  const response = await answer;
  const { headers } = response;
  const isReadOnly = headers.get("Allow")?.includes("PUT") === false;
  return { ...(await response.json()), etag: headers.get("ETag"), isReadOnly };
}

export const fetchSite = (id, signal) => siteFrom(call(`v1/sites/${id}`, { signal }));

export const createSite = (state) =>
  siteFrom(call("v1/sites", { method: "POST", body: JSON.stringify(siteOf(state)) }));

/** The newest, or undefined. */
export async function siteOnMap(mapId, signal) {
  return (await get(`v1/sites?map_id=${mapId}&limit=1`, signal)).items[0];
}

const contentOf = (site) => siteOf(stateOfSite(site));

const isWrongValue = ({ code, field }) => code === "bad_field" && Boolean(field);

/** The contents of sites on one map, as they would be on another. */
async function carried(contents, mapId) {
  const [{ map_id: earlierId }] = contents;
  if (earlierId === mapId) return contents;
  const maps = await Promise.all([earlierId, mapId].map((id) => get(`v1/maps/${id}`)));
  return contents.map((content) => {
    const state = structuredClone(stateOfSite(content));
    moveToMap(state, ...maps);
    return siteOf(state);
  });
}

/** Resolves to "both", "theirs", or "" for neither yet. */
function askAboutConflict(theirChanges, myChanges, clashes) {
  const dialog = byId("conflict-dialog");
  byId("their-changes").textContent = theirChanges;
  byId("my-changes").textContent = myChanges;
  byId("clash-list").textContent = inWords(clashes);
  byId("clashes").hidden = !clashes.length;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    const onClose = () => {
      // A click in the dialog takes the caret, and the field gets back only the focus.
      const field = document.activeElement;
      field.blur();
      field.focus();
      resolve(dialog.returnValue);
    };
    dialog.addEventListener("close", onClose, { once: true });
  });
}

export class Keeper {
  /** As it was last read or saved, or null if the draft has none. */
  site = null;
  /** Why the last save failed, or null. */
  failure = null;
  /** Whether all but the value that `failure` is about was saved. */
  hasSavedTheRest = false;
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

  get isDeleted() {
    return this.failure?.code === "not_found" && !this.failure.field;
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

  /**
   * The service takes the places along to the new map, or refuses if its walls have moved. With
   * `anyway`, they are taken along here. The draft changes only once the service has agreed.
   */
  async moveTo(from, to, anyway = false) {
    const { id, etag } = this.site;
    const moved = structuredClone(this.#draft.state);
    moveToMap(moved, from, to);
    const body = JSON.stringify(anyway ? siteOf(moved) : { map_id: to.id });
    const headers = anyway ? { "If-Match": etag } : {};
    const site = await siteFrom(call(`v1/sites/${id}`, { method: "PUT", headers, body }));
    if (this.site?.id !== id) return;
    const state = structuredClone(stateOfSite(site));
    // The service does not look into metadata.
    if (!anyway) movePoints(spareDocksOf(state.request), from, to);
    this.hold(site);
    this.#draft.load(state);
    this.onChange();
  }

  /**
   * Resolves once all is saved. Saves take turns, so each has the tag that the last one got. With
   * `fetches`, the draft also takes in what others have saved.
   */
  save({ fetches = false } = {}) {
    clearTimeout(this.#timer);
    this.#turn = this.#turn.catch(() => {}).then(() => this.#catchUp(fetches));
    return this.#turn;
  }

  #saveIn(delay) {
    clearTimeout(this.#timer);
    // A conflict that was put off waits for the user. A failure is shown through onChange.
    const saveUnlessPutOff = () => this.failure?.code === "changed" || this.save().catch(() => {});
    if (this.site)
      this.#timer = setTimeout(() => this.#turn.catch(() => {}).then(saveUnlessPutOff), delay);
  }

  async #catchUp(fetches) {
    try {
      if (fetches && this.site && !this.isBehind) await this.#fetch();
      while (this.isBehind) await this.#putDraft().catch((error) => this.#settle(error));
      this.failure = null;
    } catch (error) {
      this.failure = error;
      if (error.mayPass) this.#saveIn(RETRY_MS);
      throw error;
    } finally {
      this.onChange();
    }
  }

  async #fetch() {
    const site = await fetchSite(this.site.id);
    if (this.site?.id === site.id && this.site.etag !== site.etag && !this.isBehind)
      this.#adopt(site, site);
  }

  /** Undoing past this point would take the others' changes away unseen. */
  #adopt(site, content) {
    this.hold(site);
    this.#draft.load(stateAfter(this.#draft.state, content));
  }

  /** Saves all but the values that are wrong, and then throws the error of the first. */
  async #putDraft() {
    const { site } = this;
    const saved = this.#saved;
    let content = siteOf(this.#draft.state);
    let wrong = null;
    this.hasSavedTheRest = false;
    while (!areEqual(content, saved)) {
      try {
        await this.#put(site, content);
        break;
      } catch (error) {
        content = isWrongValue(error) && withSavedValue(content, saved, error.field);
        if (!content) throw error;
        wrong ??= error;
      }
    }
    if (!wrong || this.site?.id !== site.id) return;
    this.hasSavedTheRest = true;
    throw wrong;
  }

  async #put({ id, etag }, content) {
    const options = { method: "PUT", headers: { "If-Match": etag }, body: JSON.stringify(content) };
    const site = await siteFrom(call(`v1/sites/${id}`, options));
    if (this.site?.id !== id) return;
    this.site = site;
    this.#saved = content;
  }

  async #settle(error) {
    if (error.code !== "changed") throw error;
    const site = await fetchSite(this.site.id);
    const theirs = contentOf(site);
    // Our own save may have arrived though its answer was lost.
    if ([this.#saved, siteOf(this.#draft.state)].some((ours) => areEqual(theirs, ours))) {
      this.hold(site);
      return;
    }
    const merge = async () =>
      mergeSites(...(await carried([this.#saved, siteOf(this.#draft.state)], site.map_id)), theirs);
    const { clashes } = await merge();
    const choice = await askAboutConflict(
      changesBetween(this.#saved, theirs),
      changesBetween(this.#saved, siteOf(this.#draft.state)),
      clashes,
    );
    if (!choice) throw error;
    // The draft may have changed while the maps were fetched.
    const content = choice === "both" ? (await merge()).site : site;
    if (this.site?.id === site.id) this.#adopt(site, content);
  }
}
