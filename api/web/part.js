// The member, link or footing that is chosen: its ratings, its forces and its loops.

import { element, fill, remark, table } from "./dom.js";
import { FORCES, largest } from "./film.js";
import { plotOf } from "./traces.js";
import { shownLabel } from "./units.js";

const STATIONS = [0, 6, 12];

function memberLoops({ scene, channels: { forces, chord_rotations: rotations, nodes } }, index) {
  if (!rotations) return [];
  const member = scene.members[index];
  const force = (at) => forces.column(18 * index + at);
  const loops = ["y", "z"].flatMap((axis, about) =>
    ["start", "end"].map((end, side) => {
      const [x, y] = [rotations.column(4 * index + 2 * side + about), force(12 * side + 4 + about)];
      // An end's rotation does work with the moment on the member, which at its start opposes the moment in it.
      return { title: `At its ${end}, about ${axis}`, x_label: "Chord rotation, rad", y_label: "Moment, kN·m", x: side ? x : x.map((value) => -value), y };
    }),
  );
  const most = Math.max(...loops.map(({ y }) => largest(y)));
  if (most > 1e-6 && !member.is_pinned.every(Boolean)) return loops.filter(({ y }) => largest(y) > most / 10);
  const [start, end] = member.nodes.map((node) => [0, 1, 2].map((axis) => nodes.column(6 * node + axis)));
  const x = start[0].map((_, frame) => member.axes[0].reduce((sum, part, axis) => sum + part * (end[axis][frame] - start[axis][frame]), 0));
  return [{ title: "Along it", x_label: "Stretch, m", y_label: FORCES[0], x, y: force(0) }];
}

function loopsOf(film, name, index) {
  if (film.kind !== "steps") return [];
  const own = film.loops.map((loop, at) => loop.of === name && { ...loop, x: film.channels.loops.column(2 * at), y: film.channels.loops.column(2 * at + 1) });
  return [...(index < 0 ? [] : memberLoops(film, index)), ...own.filter(Boolean)];
}

function forceTable({ kind, channels, envelope }, index, frame) {
  const stations = (values, force) => STATIONS.map((station) => values[18 * index + station + force]);
  const rows = FORCES.map((label, force) => {
    const now = kind === "modes" ? [] : stations(channels.forces.row(frame), force);
    const ends = envelope ? [Math.min(...stations(envelope.row(0), force)), Math.max(...stations(envelope.row(1), force))] : [];
    return [...shownLabel(label), [...now, ...ends]];
  });
  const most = Math.max(...rows.map(([, , values]) => largest(values)));
  const short = (value) => (Math.abs(value) < 1e-4 * most ? 0 : Number(value.toPrecision(3)));
  const shown = rows.filter(([, , values]) => values.some(short)).map(([label, factor, values]) => [label, ...values.map((value) => short(value * factor))]);
  return shown.length > 0 && table(["", ...(kind === "modes" ? [] : ["Start", "Middle", "End"]), ...(envelope ? ["Least", "Greatest"] : [])], shown);
}

// Returns a function that shows a frame.
export function showPart(place, scene, film, name, goTo) {
  const index = scene.members.findIndex((member) => member.name === name);
  const member = scene.members[index];
  const ratings = (film?.ratings ?? []).filter(({ members }) => Object.hasOwn(members, name)).map(({ title, members }) => remark("", `${title}: ${members[name][1]}`));
  const failures = (film?.failures ?? []).filter(({ members }) => members.includes(name)).map(({ how, frame }) => remark("fault", `It fails (${how}): ${film.labels[frame]}`));
  const plots = (film ? loopsOf(film, name, index) : []).map((loop) => plotOf(loop, goTo, 190));
  const forces = element("div");
  const about = member && remark("quiet", member.section && `Section ${member.section}, `, `from ${scene.nodes[member.nodes[0]]} to ${scene.nodes[member.nodes[1]]}`);
  fill(place, name && [element("h3", {}, name), about, failures, ratings, forces, element("div", { className: "loops" }, plots.map(([plot]) => plot))]);
  return (frame) => {
    if (film && member) fill(forces, forceTable(film, index, frame));
    for (const [, show] of plots) show(frame);
  };
}
