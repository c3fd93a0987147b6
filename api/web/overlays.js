// What is drawn over a structure: supports, loads, force diagrams, names and the axes.

import { figure } from "./dom.js";
import { forceAt } from "./film.js";
import { fillShape, INK, stroke } from "./painting.js";
import { between, plus } from "./posing.js";

const LOAD = "#D55E00";
const SIGNS = ["#0072B2", "#D55E00"];
const GLYPHS = {
  fixed: [[-9, 0], [9, 0], [9, 7], [-9, 7]],
  pinned: [[0, 0], [7, 11], [-7, 11]],
  roller: [[0, 0], [5, 3], [5, 8], [0, 11], [-5, 8], [-5, 3]],
  isolator: [[-7, 0], [7, 0], [3, 5], [7, 10], [-7, 10], [-3, 5]],
  footing: [[-4, 0], [4, 0], [4, 4], [-4, 4]],
};
const [ARROW_PIXELS, DIAGRAM_POINTS, LINE_PIXELS] = [46, 8, 12];

export function paintSupports(pen, lens, scene, pose) {
  for (const { node, kind } of scene.supports) {
    const [u, v] = lens.project(pose.nodes[node]);
    fillShape(pen, GLYPHS[kind].map(([right, down]) => [u + right, v + down]), kind === "isolator" ? "#009E73" : INK);
  }
}

// As many as do not lie on one another, the first first.
export function paintNames(pen, labels, colour = INK) {
  const taken = new Set();
  Object.assign(pen, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", fillStyle: colour, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" }).setLineDash([]);
  for (const [text, [u, v]] of labels) {
    const [half, cells] = [3.2 * text.length + 2, []];
    for (let left = u - half; left < u + half + LINE_PIXELS; left += LINE_PIXELS) for (const top of [v - 5, v + 5]) cells.push(`${Math.floor(left / LINE_PIXELS)} ${Math.floor(top / LINE_PIXELS)}`);
    if (cells.some((cell) => taken.has(cell))) continue;
    for (const cell of cells) taken.add(cell);
    pen.strokeText(text, u, v);
    pen.fillText(text, u, v);
  }
}

function arrow([u, v], [right, down]) {
  const size = Math.hypot(right, down) || 1;
  const [a, b] = [right, down].map((part) => (Math.min(6, size) * part) / size);
  return [[[u - right, v - down], [u, v]], [[u - a - b / 2, v - b + a / 2], [u, v], [u - a + b / 2, v - b - a / 2]]];
}

// `units` are those of a force and of a load on a length, each with its factor.
export function paintLoads(pen, lens, pose, loads, units) {
  const labels = [];
  const kinds = [[loads.nodes, (node) => [pose.nodes[node]], 1], [loads.members, (member) => [0.5, 0.2, 0.8].map((share) => between(pose.members[member][0].at, pose.members[member].at(-1).at, share)), 0.5]];
  kinds.forEach(([rows, placesOf, reach], kind) => {
    const sized = rows.map(([at, ...force]) => ({ at, force, size: Math.hypot(...force) })).sort((a, b) => b.size - a.size);
    const arrows = sized.flatMap(({ at, force, size }) => {
      const way = lens.facing(force).map((part) => (part / size) * reach * ARROW_PIXELS * (0.3 + (0.7 * size) / sized[0].size));
      const tips = placesOf(at).map(lens.project);
      labels.push([`${figure(Number((size * units[kind][1]).toPrecision(3)))} ${units[kind][0]}`, [tips[0][0] - way[0], tips[0][1] - way[1] - 6]]);
      return tips.flatMap((tip) => arrow(tip, way));
    });
    stroke(pen, arrows, LOAD);
  });
  paintNames(pen, labels.length > 60 ? labels.filter(([text], at) => text !== labels[at - 1]?.[0]) : labels, "#8f3f00");
}

// A moment lies on the side that it stretches. `states` are sets of forces; `height` is the metres that a unit of force takes.
export function paintDiagram(pen, lens, scene, pose, states, force, height) {
  const bySign = [new Path2D(), new Path2D()];
  const count = scene.members.length > 400 && force < 4 ? 1 : scene.members.length > 400 ? 4 : DIAGRAM_POINTS;
  scene.members.forEach(({ axes }, member) => {
    const isSideways = force === 1 || force === 5 || (force % 3 === 0 && scene.is_plane && Math.abs(axes[2][1]) > 0.5);
    const [axis, reach, stations] = [axes[isSideways ? 1 : 2], force === 5 ? -height : height, pose.members[member]];
    for (const forces of states) {
      const edge = (share) => {
        const [base, value] = [between(stations[0].at, stations.at(-1).at, share), forceAt(forces, member, force, share)];
        return [lens.project(base), lens.project(plus(base, axis, value * reach)), value];
      };
      for (let at = 1, before = edge(0); at <= count; at++) {
        const now = edge(at / count);
        const path = bySign[Number(before[2] + now[2] < 0)];
        [before[0], before[1], now[1], now[0]].forEach(([u, v], corner) => (corner ? path.lineTo(u, v) : path.moveTo(u, v)));
        before = now;
      }
    }
  });
  bySign.forEach((path, sign) => (Object.assign(pen, { fillStyle: `${SIGNS[sign]}66` }).fill(path)));
}

export function paintAxes(pen, lens) {
  const origin = [34, lens.height - 30];
  const tips = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(lens.facing).map((way, axis) => ["xyz"[axis], way]).filter(([, way]) => Math.abs(way[2]) < 0.98);
  const at = (way, pixels) => [origin[0] + pixels * way[0], origin[1] + pixels * way[1]];
  stroke(pen, tips.map(([, way]) => [origin, at(way, 20)]), "#56606b", 1.5);
  for (const [name, way] of tips) paintNames(pen, [[name, at(way, 27)]], "#56606b");
}
