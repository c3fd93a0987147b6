// A model in three dimensions, still or with a case's animation.

import { colourings } from "./colouring.js";
import { button, choice, element, figure, fill, labelled } from "./dom.js";
import { FORCES, largest } from "./film.js";
import { Orbit, SIDES } from "./orbit.js";
import { paintAxes, paintDiagram, paintLoads, paintNames, paintSupports } from "./overlays.js";
import { faceCount, LIFTED, paintStructure, stroke } from "./painting.js";
import { showPart } from "./part.js";
import { Player } from "./player.js";
import { between, largestMovement, movementAt, posed } from "./posing.js";
import { shownLabel, shownUnit } from "./units.js";

const NONE = "none";
const MOVEMENTS = { magnified: 1, "twice that": 2, "half that": 0.5, "true size": 0 };
// Of the model's size: the largest movement, and the tallest diagram.
const [MOVED, DIAGRAM] = [0.06, 0.07];
// Past this many faces, members are lines while the view moves.
const MOST_MOVING_FACES = 2500;
const [STILL_AFTER_MS, PICK_PIXELS] = [200, 12];

function distanceTo([u, v], [a, b]) {
  const [right, down] = [b[0] - a[0], b[1] - a[1]];
  const share = Math.max(0, Math.min(1, ((u - a[0]) * right + (v - a[1]) * down) / (right ** 2 + down ** 2 || 1)));
  return Math.hypot(a[0] + share * right - u, a[1] + share * down - v);
}

export class Viewer {
  constructor() {
    const canvas = element("canvas", { tabIndex: 0, role: "img", "aria-label": "The model. Drag or use the arrow keys to turn it, with Shift to move it; + and − zoom." });
    const [tools, legend, playing, traces, part, caption] = ["row", "legend", "playing", "traces", "part", "quiet"].map((className) => element("div", { className }));
    Object.assign(this, { canvas, tools, legend, playing, traces, part, caption });
    this.options = { members: "sections", loads: NONE, names: NONE, movement: "magnified" };
    this.orbit = new Orbit(canvas, (isMoving) => this.redraw(isMoving), (u, v) => this.pick(u, v));
    const sides = Object.keys(SIDES).map((side) => button(side, () => this.orbit.lookFrom(side)));
    const zooms = [["+", "Zoom in", 1.4], ["−", "Zoom out", 1 / 1.4]].map(([sign, ariaLabel, factor]) => element("button", { type: "button", ariaLabel, onclick: () => this.orbit.magnify(factor) }, sign));
    const stage = element("div", {}, element("div", { className: "stage" }, canvas, element("div", { className: "sides" }, sides, zooms)), playing, legend, caption);
    this.element = element("section", { className: "viewer", ariaLabel: "Viewer" }, tools, element("div", { className: "views" }, stage, traces), part);
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  show(scene, film = null) {
    const isNew = this.scene?.is_plane !== scene.is_plane || this.scene.name !== scene.name;
    this.player?.play(false);
    Object.assign(this, { scene, film, ways: colourings(scene, film), faces: faceCount(scene), reach: new Map() });
    this.player = film && new Player(film, (isMoving) => this.redraw(isMoving));
    this.orbit.aim(scene);
    if (isNew) this.orbit.lookFrom(scene.is_plane ? "x–z" : "3D");
    Object.assign(this.options, { colour: this.ways[0].title, diagram: NONE }, !Object.hasOwn(scene.loads, this.options.loads) && { loads: NONE });
    fill(this.playing, this.player?.controls);
    fill(this.traces, this.player?.plots.map(([plot]) => plot));
    this.choose("");
    this.player?.goTo(0);
    if (film && film.kind !== "states" && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.player.play(true);
  }

  // By name: the force, the rows of forces in a frame, and the largest that there is.
  diagrams() {
    const { kind, channels, envelope } = this.film;
    const sets = [kind !== "modes" && channels.forces && ["", channels.forces, (frame) => [frame]], envelope && [", envelope", envelope, () => [0, 1]]].filter(Boolean);
    const all = sets.flatMap(([words, channel, rowsAt]) => FORCES.map((label, force) => ({ name: label.split(",")[0] + words, force, channel, rowsAt, most: largest(channel.values, force, 6) })));
    return all.filter(({ most }) => most > 1e-6 * Math.max(...all.map((each) => each.most)));
  }

  showTools() {
    const { scene, film, options } = this;
    const option = (label, key, values) => values.length > 1 && labelled(label, choice(values, options[key], (value) => ((options[key] = value), this.redraw())));
    const parts = ["", ...new Set([...scene.members, ...scene.links].map(({ name }) => name).concat(film?.loops.map((loop) => loop.of) ?? []))];
    this.shownDiagrams = film ? this.diagrams() : [];
    this.picker = choice(parts, this.chosen, (name) => this.choose(name));
    fill(
      this.tools,
      this.faces > 0 && option("Members as", "members", ["sections", "lines"]),
      option("Loads", "loads", [NONE, ...Object.keys(scene.loads)]),
      option("Names", "names", [NONE, "members", "nodes"]),
      option("Colour", "colour", this.ways.map((way) => way.title)),
      option("Diagram", "diagram", [NONE, ...this.shownDiagrams.map(({ name }) => name)]),
      film && option("Movement", "movement", Object.keys(MOVEMENTS).slice(0, film.kind === "modes" ? 3 : 4)),
      labelled("Member", this.picker),
    );
  }

  choose(name) {
    if (name) this.picker.selectedIndex = [...this.picker.options].findIndex((option) => option.textContent === name);
    this.chosen = name;
    if (!name) this.showTools();
    this.showFrame = showPart(this.part, this.scene, this.film, name, (frame) => this.player.stopAt(frame));
    this.showFrame(this.player?.frame ?? 0);
    this.redraw();
  }

  pick(u, v) {
    const near = this.targets.map(([name, points]) => [name, Math.min(...points.slice(1).map((point, at) => distanceTo([u, v], [points[at], point]))), points[0][2]]);
    const [best] = near.filter(([, pixels]) => pixels < PICK_PIXELS).sort((a, b) => Math.round((a[1] - b[1]) / 3) || b[2] - a[2]);
    this.choose(best?.[0] ?? "");
  }

  // Each mode has its own; the frames of any other film share one.
  gain() {
    const { film, player, reach } = this;
    const key = film.kind === "modes" ? player.frame : "all";
    if (!reach.has(key)) reach.set(key, Math.max(...(key === "all" ? [...film.labels.keys()] : [key]).map((frame) => largestMovement(film, frame))));
    const fitting = (MOVEMENTS[this.options.movement] * MOVED * this.orbit.size) / (reach.get(key) || Infinity);
    return key === "all" ? Math.max(1, Number(fitting.toPrecision(2))) : fitting || 1;
  }

  redraw(isMoving = false) {
    clearTimeout(this.settling);
    if (isMoving) this.settling = setTimeout(() => this.redraw(), STILL_AFTER_MS);
    this.isMoving = isMoving;
    this.asked ??= requestAnimationFrame(() => ((this.asked = null), this.scene && this.canvas.clientWidth && this.paint()));
  }

  paint() {
    const { canvas, scene, film, player, options } = this;
    const [lens, pen, frame, gain] = [this.orbit.lens(), canvas.getContext("2d"), player?.frame ?? 0, film ? this.gain() : 0];
    Object.assign(canvas, { width: lens.width * devicePixelRatio, height: lens.height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const diagram = this.shownDiagrams.find(({ name }) => name === options.diagram);
    const segments = !scene.members[0]?.section ? 1 : scene.members.length > 500 ? 2 : scene.members.length > 120 ? 4 : 8;
    const solid = options.members === "sections" && !diagram && !(this.isMoving && this.faces * segments > MOST_MOVING_FACES);
    // A diagram is read on the structure as it was built.
    const pose = posed(scene, film && !diagram ? movementAt(film, frame) : null, gain * (player?.swing ?? 1), segments);
    const way = this.ways.find(({ title }) => title === options.colour);
    if (film && scene.members.length <= 500) stroke(pen, scene.members.map(({ nodes }) => nodes.map((node) => lens.project(scene.places[node]))), "#d5dae0");
    const lines = paintStructure(pen, lens, scene, pose, { solid, colours: way.at(frame), chosen: this.chosen, paintSupports });
    if (diagram) paintDiagram(pen, lens, scene, pose, diagram.rowsAt(frame).map((at) => diagram.channel.row(at)), diagram.force, (DIAGRAM * this.orbit.size) / diagram.most);
    if (options.loads !== NONE) paintLoads(pen, lens, pose, scene.loads[options.loads], ["kN", "kN/m"].map(shownUnit));
    const middles = () => scene.members.map(({ name }, at) => [name, lens.project(between(pose.members[at][0].at, pose.members[at].at(-1).at, 0.5))]);
    const named = options.names === "members" ? middles() : options.names === "nodes" ? scene.nodes.map((name, at) => [name, lens.project(pose.nodes[at])]) : [];
    paintNames(pen, named.sort((a, b) => b[1][2] - a[1][2]));
    paintAxes(pen, lens);
    const seen = (places) => places.map(lens.project);
    this.targets = [
      ...scene.members.map(({ name }, at) => [name, lines[at]]),
      ...scene.links.map(({ name, nodes }) => [name, seen(nodes.map((node) => pose.nodes[node]))]),
      ...(film?.loops.length ? scene.footings.map(({ name }, at) => [name, seen([pose.footings[at].at, pose.footings[at].at])]) : []),
    ];
    this.showFrame(frame);
    this.explain(way, diagram, frame, gain);
  }

  explain(way, diagram, frame, gain) {
    const { film, scene } = this;
    const lifts = film?.channels.gaps && largest(film.channels.gaps.values) > 1e-5;
    const swatch = ([colour, words]) => element("span", {}, Object.assign(element("i"), { style: `background: ${colour}` }), words);
    if (this.explained !== (this.explained = way)) fill(this.legend, [...way.legend, ...(lifts ? [[LIFTED, "a footing that lifts"]] : [])].map(swatch));
    const words = [];
    if (diagram) {
      const [label, factor] = shownLabel(FORCES[diagram.force]);
      const most = Math.max(...diagram.rowsAt(frame).map((at) => largest(diagram.channel.row(at), diagram.force, 6)));
      words.push(`${label}: up to ${figure(Number((most * factor).toPrecision(3)))} at the ends and middles. Blue is positive.`);
    } else if (film) words.push(film.kind === "modes" ? "The shape has no size of its own." : gain === 1 ? "Movement at its true size." : `Movement × ${figure(gain)}.`);
    const text = [...words, way.remark, ...(film?.remarks ?? [`${figure(scene.members.length)} members, ${figure(scene.nodes.length)} nodes.`])].filter(Boolean).join(" ");
    if (this.caption.textContent !== text) this.caption.textContent = text;
  }
}
