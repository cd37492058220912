// What part of the floor is on screen. A view is never changed, only replaced.

const FIT_MARGIN = { x: 28, y: 64 }; // pixels, to clear the floating controls
const MOST_PIXELS_A_METRE = 2000;

export class View {
  /** `centre` is in metres, `scale` in pixels a metre, and `size` in pixels. */
  constructor(centre, scale, size) {
    Object.assign(this, { centre, scale, size });
  }

  static fitting({ left, bottom, right, top }, size) {
    const scale = Math.min(
      Math.max(size.width - 2 * FIT_MARGIN.x, 1) / (right - left),
      Math.max(size.height - 2 * FIT_MARGIN.y, 1) / (top - bottom),
    );
    return new View({ x: (left + right) / 2, y: (bottom + top) / 2 }, scale, size);
  }

  get middle() {
    return { x: this.size.width / 2, y: this.size.height / 2 };
  }

  toScreen({ x, y }) {
    return {
      x: this.size.width / 2 + (x - this.centre.x) * this.scale,
      y: this.size.height / 2 - (y - this.centre.y) * this.scale,
    };
  }

  toFloor({ x, y }) {
    return {
      x: this.centre.x + (x - this.size.width / 2) / this.scale,
      y: this.centre.y - (y - this.size.height / 2) / this.scale,
    };
  }

  panned(right, down) {
    const centre = { x: this.centre.x - right / this.scale, y: this.centre.y + down / this.scale };
    return new View(centre, this.scale, this.size);
  }

  /** Keeps the floor under the pixel `about` where it is. */
  zoomed(factor, about, leastScale) {
    const scale = Math.max(leastScale, Math.min(this.scale * factor, MOST_PIXELS_A_METRE));
    const zoomed = new View(this.centre, scale, this.size);
    const moved = zoomed.toScreen(this.toFloor(about));
    return zoomed.panned(about.x - moved.x, about.y - moved.y);
  }
}
