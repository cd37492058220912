// What is being edited, with its history.
//
// The state is {name, request, resume}. `request` is a real job request, so one that was made
// through the API keeps the fields for which the form has no place. Two marks in it are ours, and
// hold for one job: `skip` on a zone, and `once` on a feature. `resume` is null, or says how far an
// earlier job got, and what is left of its `shift`. request.js turns a state into a job or a site.

const MOST_UNDOS = 100;

export class Draft {
  state = { name: "", request: { robot: {} }, resume: null };

  #past = [];
  #future = [];
  #gesture = null;
  #watchers = [];

  get request() {
    return this.state.request;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** Starts afresh, with nothing to undo. */
  load(state) {
    this.#past = [];
    this.#future = [];
    this.#become(state);
  }

  /**
   * `edit(request, state)` works on a copy. Changes in a row with the same `gesture`, such as one
   * drag or the typing of one value, are undone together.
   */
  change(edit, gesture = null) {
    const state = structuredClone(this.state);
    edit(state.request, state);
    if (gesture === null || gesture !== this.#gesture) {
      this.#past = [...this.#past, this.state].slice(-MOST_UNDOS);
    }
    this.#future = [];
    this.#become(state, gesture);
  }

  undo() {
    if (!this.canUndo) return;
    this.#future.push(this.state);
    this.#become(this.#past.pop());
  }

  redo() {
    if (!this.canRedo) return;
    this.#past.push(this.state);
    this.#become(this.#future.pop());
  }

  #become(state, gesture = null) {
    this.state = state;
    this.#gesture = gesture;
    for (const watcher of this.#watchers) watcher();
  }
}
