// Playing a film: which frame is shown, the slider and the traces that are tied to it.

import { button, choice, element, labelled, row } from "./dom.js";
import { plotOf } from "./traces.js";

const [SWING_S, PUSH_S] = [1.6, 6];

export class Player {
  constructor(film, changed) {
    Object.assign(this, { film, changed, frame: 0, swing: 1, playing: false, clock: 0 });
    const { kind, labels, points, traces } = film;
    const nearest = (point) => points.reduce((best, own, frame) => (Math.abs(own - point) < Math.abs(points[best] - point) ? frame : best), 0);
    this.plots = traces.map((trace) => plotOf(trace, (point) => this.stopAt(nearest(point)), traces.length > 3 ? 96 : traces.length > 1 ? 130 : 260));
    // A record plays in its own time.
    this.times = traces[0]?.x_label.startsWith("Time") ? points.map((point) => traces[0].x[point]) : points.map((point) => (PUSH_S * point) / (points.at(-1) || 1));
    this.slider = element("input", { type: "range", min: 0, max: labels.length - 1, value: 0, ariaLabel: "Frame", oninput: () => this.stopAt(Number(this.slider.value)) });
    this.label = element("span", { className: "instant" });
    this.toggle = button("Play", () => this.play(!this.playing));
    const picker = kind !== "steps" && labelled(kind === "modes" ? "Mode" : "Combination", choice(labels, labels[0], (label) => this.goTo(labels.indexOf(label))));
    this.controls = row(kind !== "states" && this.toggle, picker || [this.slider, this.label]);
  }

  goTo(frame) {
    this.frame = this.slider.value = frame;
    this.label.textContent = this.slider.ariaValueText = this.film.labels[frame];
    for (const [, show] of this.plots) show(this.film.points[frame]);
    this.changed(this.film.kind === "steps" || this.playing);
  }

  stopAt(frame) {
    this.play(false);
    this.goTo(frame);
  }

  play(playing) {
    if (playing && this.frame === this.times.length - 1) this.frame = 0;
    [this.playing, this.swing, this.toggle.textContent] = [playing, 1, playing ? "Pause" : "Play"];
    cancelAnimationFrame(this.asked);
    const start = performance.now() - 1000 * (this.times[this.frame] ?? 0);
    const tick = () => {
      if (!this.toggle.isConnected) return;
      const seconds = (performance.now() - start) / 1000;
      this.swing = this.film.kind === "modes" ? Math.cos((2 * Math.PI * seconds) / SWING_S) : 1;
      if (seconds > this.times.at(-1)) return this.stopAt(this.times.length - 1);
      this.asked = requestAnimationFrame(tick);
      this.goTo(this.film.kind === "modes" ? this.frame : this.times.findLastIndex((time) => time <= seconds));
    };
    if (playing) this.asked = requestAnimationFrame(tick);
    this.changed();
  }
}
