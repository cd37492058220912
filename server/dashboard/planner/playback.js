// The time slider and its play button.
import { byId, icon } from "../common/dom.js";
import { clock } from "../common/format.js";

export class Playback {
  #viewer;
  #frame = 0;

  constructor(viewer) {
    this.#viewer = viewer;
    byId("play-button").addEventListener("click", () => (this.#frame ? this.pause() : this.play()));
    byId("time-slider").addEventListener("input", ({ target }) => {
      this.pause();
      this.seek((target.value / target.max) * this.#duration);
    });
  }

  get #duration() {
    return this.#viewer.scene.plan?.duration ?? 0;
  }

  get time() {
    return this.#viewer.scene.time;
  }

  /** A new plan is shown as it is when done. */
  reset() {
    this.pause();
    this.seek(this.#duration);
    byId("playback").hidden = !this.#viewer.scene.plan;
  }

  seek(time) {
    const slider = byId("time-slider");
    const share = this.#duration ? time / this.#duration : 1;
    slider.value = share * slider.max;
    slider.style.setProperty("--share", `${100 * share}%`);
    slider.ariaValueText = clock(time);
    byId("clock").textContent = `${clock(time)} / ${clock(this.#duration)}`;
    this.#viewer.show({ time });
  }

  play() {
    if (this.time >= this.#duration) this.seek(0);
    let before = null;
    const advance = (now) => {
      const seconds = ((now - (before ?? now)) / 1000) * byId("pace").value;
      before = now;
      this.seek(Math.min(this.time + seconds, this.#duration));
      if (this.time < this.#duration) this.#frame = requestAnimationFrame(advance);
      else this.pause();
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
