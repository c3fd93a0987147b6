// Small plots with a mark that follows the viewer's frame. They are SVG, since the mark moves many times a second.

import { element, figure } from "./dom.js";
import { shownLabel } from "./units.js";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [380, 54, 12, 8, 32];

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function axisOf(values, from, to, ticksWanted) {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((kept, value) => pick(kept, value), 0));
  const rough = (high - low || 1) / ticksWanted;
  const step = [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= 0.7 * rough);
  const ticks = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) ticks.push(count * step || 0);
  return { ticks, place: (value) => from + ((to - from) * (value - low)) / (high - low || 1) };
}

// Returns its element, and a function that marks a point. `onpoint` is told of the point nearest to the pointer.
export function plotOf(trace, onpoint, height = 130) {
  const [[xLabel, xFactor], [yLabel, yFactor]] = [trace.x_label, trace.y_label].map(shownLabel);
  const [xs, ys] = [trace.x.map((value) => value * xFactor), trace.y.map((value) => value * yFactor)];
  const [x, y] = [axisOf(xs, LEFT, WIDTH - RIGHT, 4), axisOf(ys, height - BOTTOM, TOP, 4)];
  const [us, vs] = [xs.map(x.place), ys.map(y.place)];
  const text = (words, u, v, anchor) => drawn("text", { x: u, y: v, "text-anchor": anchor }, words);
  const mark = drawn("circle", { r: 4.5, class: "mark" });
  const picture = drawn(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": trace.title },
    ...x.ticks.flatMap((tick) => [drawn("path", { d: `M${x.place(tick)} ${TOP}V${height - BOTTOM}`, class: "grid" }), text(figure(tick), x.place(tick), height - BOTTOM + 13, "middle")]),
    ...y.ticks.flatMap((tick) => [drawn("path", { d: `M${LEFT} ${y.place(tick)}H${WIDTH - RIGHT}`, class: "grid" }), text(figure(tick), LEFT - 5, y.place(tick) + 4, "end")]),
    text(xLabel, (LEFT + WIDTH) / 2, height - 4, "middle"),
    drawn("polyline", { points: us.map((u, at) => `${u.toFixed(1)},${vs[at].toFixed(1)}`).join(" ") }),
  );
  // On a layer of its own, or the whole line would be painted again as it moves.
  const layers = element("div", { className: "layers" }, picture, drawn("svg", { viewBox: `0 0 ${WIDTH} ${height}`, "aria-hidden": "true" }, mark));
  const inTime = trace.x_label.startsWith("Time");
  layers.onpointerdown = layers.onpointermove = (event) => {
    if (!event.buttons) return;
    const box = picture.getBoundingClientRect();
    const [u, v] = [event.clientX - box.left, event.clientY - box.top].map((pixels) => (pixels * WIDTH) / box.width);
    const far = (at) => Math.hypot(us[at] - u, inTime ? 0 : vs[at] - v);
    onpoint(us.reduce((best, _, at) => (far(at) < far(best) ? at : best), 0));
  };
  const value = element("span", { className: "quiet" });
  const show = (point) => {
    mark.setAttribute("cx", us[point]);
    mark.setAttribute("cy", vs[point]);
    value.textContent = ` ${figure(Number(ys[point].toPrecision(3)))} ${yLabel.split(", ")[1] ?? ""}`;
  };
  return [element("figure", { className: "trace" }, element("figcaption", {}, trace.title, value), layers), show];
}
