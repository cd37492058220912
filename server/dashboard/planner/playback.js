// Plays a plan on its clock: the slider, the play button and the timeline's playhead.
import { byId, icon } from "../common/dom.js";
import { clock, timeOfDay } from "../common/format.js";
import { Chart } from "./chart.js";

export class Playback {
  /** Called when the user has brought the clock to rest at another moment. */
  onStop = null;

  #viewer;
  #frame = 0;
  #start;
  #chart = new Chart((time) => this.#stopAt(time));

  constructor(viewer) {
    this.#viewer = viewer;
    byId("play-button").addEventListener("click", () => (this.#frame ? this.stop() : this.play()));
    byId("time-slider").addEventListener("input", ({ target }) =>
      this.#stopAt((target.value / target.max) * this.#finish),
    );
  }

  get #finish() {
    return this.#viewer.scene.plan?.finish ?? 0;
  }

  get time() {
    return this.#viewer.scene.time;
  }

  /** A new plan is shown as it is when done. */
  reset() {
    this.pause();
    this.seek(this.#finish);
    byId("playback").hidden = !this.#viewer.scene.plan;
  }

  /** `start` is the shift's time of day in seconds, or undefined. */
  showShift(start) {
    this.#start = start;
    this.#chart.show(this.#viewer.scene.plan, start);
    this.seek(this.time);
  }

  #inWords(time) {
    return this.#start === undefined ? clock(time) : timeOfDay(this.#start + time);
  }

  #stopAt(time) {
    this.pause();
    this.seek(time);
    this.onStop();
  }

  stop() {
    if (this.#frame) this.#stopAt(this.time);
  }

  seek(time) {
    const slider = byId("time-slider");
    const share = this.#finish ? time / this.#finish : 1;
    slider.value = share * slider.max;
    slider.style.setProperty("--share", `${100 * share}%`);
    slider.ariaValueText = this.#inWords(time);
    byId("clock").textContent = `${this.#inWords(time)} / ${this.#inWords(this.#finish)}`;
    this.#chart.pointAt(time);
    this.#viewer.show({ time });
  }

  play() {
    if (this.time >= this.#finish) this.seek(0);
    let before = null;
    const advance = (now) => {
      const seconds = ((now - (before ?? now)) / 1000) * byId("pace").value;
      before = now;
      this.seek(Math.min(this.time + seconds, this.#finish));
      if (this.time < this.#finish) this.#frame = requestAnimationFrame(advance);
      else this.stop();
    };
    this.#frame = requestAnimationFrame(advance);
    showButton("pause", "Pause");
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    showButton("play", "Play");
  }
}

function showButton(name, label) {
  byId("play-button").replaceChildren(icon(name));
  byId("play-button").ariaLabel = label;
}
