// Painting a posed scene on a canvas, the furthest face first. It needs no graphics card.

import { cross, plus, turned } from "./posing.js";

export const [INK, PLAIN, CHOSEN, LIFTED] = ["#1b2026", "#7fa3c0", "#c000c0", "#2fbf9a"];
const [CONCRETE, MASONRY, LINK] = ["#c9cdd2", "rgba(200, 110, 60, 0.3)", "#009E73"];
const LIGHT = [-0.35, -0.6, 0.72];
const SHADES = 12;
const shades = new Map();

export function trace(pen, points) {
  points.forEach(([u, v], at) => (at ? pen.lineTo(u, v) : pen.moveTo(u, v)));
}

export function stroke(pen, lines, colour, width = 1, dash = []) {
  pen.beginPath();
  for (const points of lines) trace(pen, points);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  pen.stroke();
}

export function fillShape(pen, points, colour) {
  pen.beginPath();
  trace(pen, points);
  pen.closePath();
  pen.fillStyle = colour;
  pen.fill();
}

function shaded(colour, light) {
  if (!shades.has(colour)) {
    const parts = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    shades.set(colour, Array.from({ length: SHADES + 1 }, (_, step) => `rgb(${parts.map((part) => Math.round(part * (0.62 + (0.45 * step) / SHADES)))})`));
  }
  return shades.get(colour)[Math.round(SHADES * Math.max(0, light))];
}

// The faces that look this way, of a solid through these rings. Each ring runs anticlockwise about the way to the next.
function addSolid(faces, lens, rings, colour, edge) {
  const seen = rings.map((ring) => ring.map(lens.project));
  const add = (corners, points) => {
    const normal = lens.facing(cross(plus(corners[2], corners[0], -1), plus(corners.at(-1), corners[1], -1)));
    const size = Math.hypot(...normal);
    if (!(normal[2] > 1e-6 * size)) return;
    const light = (normal[0] * LIGHT[0] + normal[1] * LIGHT[1] + normal[2] * LIGHT[2]) / size;
    faces.push({ points, nearness: points.reduce((sum, point) => sum + point[2], 0) / points.length, colour: shaded(colour, light), edge });
  };
  for (let at = 1; at < rings.length; at++) {
    rings[at].forEach((_, side, ring) => {
      const quad = (own) => [own[at - 1][side], own[at - 1][(side + 1) % ring.length], own[at][(side + 1) % ring.length], own[at][side]];
      add(quad(rings), quad(seen));
    });
  }
  add(rings[0].toReversed(), seen[0]);
  add(rings.at(-1), seen.at(-1));
}

function addMember(faces, lens, scene, member, stations, colour) {
  const [first, last] = member.outlines.map((at) => scene.outlines[at]);
  first.forEach((polygon, part) => {
    const other = last[part]?.length === polygon.length ? last[part] : polygon;
    const corner = ({ at, share, turn }, [y, z], [y1, z1]) => plus(at, turned(plus(plus([0, 0, 0], member.axes[1], y + share * (y1 - y)), member.axes[2], z + share * (z1 - z)), turn));
    addSolid(faces, lens, stations.map((station) => polygon.map((point, side) => corner(station, point, other[side]))), colour, !member.section && INK);
  });
}

const planOf = ({ length, width }) => [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => [(x * length) / 2, (y * width) / 2]);
const depthOf = ({ length, width }) => Math.min(0.7, 0.2 * Math.min(length, width));

// The ground stays where the footing's base was, so that a gap shows.
function paintFootings(pen, lens, scene, pose, chosen) {
  const faces = [];
  scene.footings.forEach((footing, index) => {
    const { at, turn, gap } = pose.footings[index];
    const ring = (centre, own, z) => planOf(footing).map(([x, y]) => plus(centre, turned([x, y, z], own)));
    const ground = ring(footing.place, [0, 0, 0], -depthOf(footing)).map(lens.project);
    fillShape(pen, ground, "#8a6d4b");
    stroke(pen, [[...ground, ground[0]]], "#8a6d4b", 2);
    addSolid(faces, lens, [-depthOf(footing), 0].map((z) => ring(at, turn, z)), footing.name === chosen ? CHOSEN : gap > 1e-5 ? LIFTED : CONCRETE);
  });
  return faces;
}

function paintFaces(pen, faces) {
  pen.setLineDash([]);
  pen.lineWidth = 0.6;
  for (const { points, colour, width, edge } of faces.sort((a, b) => a.nearness - b.nearness)) {
    if (width) (stroke(pen, [points], colour, width), (pen.lineWidth = 0.6));
    else (fillShape(pen, points, colour), (pen.strokeStyle = edge || colour), colour !== MASONRY && pen.stroke());
  }
}

export const faceCount = (scene) => scene.members.reduce((sum, member) => sum + scene.outlines[member.outlines[0]].flat().length, 0);

// `colours` has one for each member. Returns each member's line in pixels.
export function paintStructure(pen, lens, scene, pose, { solid, colours, chosen, paintSupports }) {
  const lines = pose.members.map((stations) => stations.map(({ at }) => lens.project(at)));
  const seen = (nodes) => nodes.map((node) => lens.project(pose.nodes[node]));
  const nearnessOf = (points) => points.reduce((sum, point) => sum + point[2], 0) / points.length;
  const pads = paintFootings(pen, lens, scene, pose, chosen);
  const isFromAbove = lens.facing([0, 0, 1])[2] >= 0;
  if (isFromAbove) paintFaces(pen, pads);
  paintSupports(pen, lens, scene, pose);
  const faces = scene.panels.map(({ nodes }) => ({ points: seen(nodes), nearness: nearnessOf(seen(nodes)), colour: MASONRY }));
  const [byColour, arms] = [new Map(), []];
  scene.members.forEach((member, index) => {
    const colour = member.name === chosen ? CHOSEN : colours[index];
    if (member.offsets.some((offset) => offset.some(Boolean))) arms.push([...seen([member.nodes[0]]), lines[index][0]], [...seen([member.nodes[1]]), lines[index].at(-1)]);
    if (!solid) byColour.has(colour) ? byColour.get(colour).push(lines[index]) : byColour.set(colour, [lines[index]]);
    else if (scene.outlines[member.outlines[0]].length) addMember(faces, lens, scene, member, pose.members[index], colour);
    else faces.push({ points: lines[index], nearness: nearnessOf(lines[index]), colour: shaded(colour, 0.5), width: 2.5 });
  });
  stroke(pen, arms, "#8792a0", 1.5);
  paintFaces(pen, faces);
  for (const [colour, own] of byColour) stroke(pen, own, shaded(colour, 0.6), colour === CHOSEN ? 4 : lines.length > 400 ? 1 : 2);
  if (!isFromAbove) paintFaces(pen, pads);
  for (const { name, nodes } of scene.links) {
    const [points, colour] = [seen(nodes), name === chosen ? CHOSEN : LINK];
    const [u, v] = [0, 1].map((axis) => (points[0][axis] + points[1][axis]) / 2);
    stroke(pen, [points], colour, 1.5, [5, 3]);
    fillShape(pen, [[u - 4, v], [u, v - 4], [u + 4, v], [u, v + 4]], colour);
  }
  return lines;
}
