// Where a scene's nodes, members and footings lie in one state, with the movement magnified.

import { largest, stateAt } from "./film.js";

export const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const between = (a, b, share) => plus(a, plus(b, a, -1), share);
export const turned = (arm, turn) => plus(arm, cross(turn, arm));
const NONE = [0, 0, 0];

// From its chord, along local y and z: what its moments bend it by if it is elastic. What has yielded shows as a kink at its end.
export function bowAt(member, index, length, forces, share) {
  const [rest, weight] = [1 - share, share * (1 - share) * length ** 2];
  const bent = (force) => {
    const [start, middle, end] = [0, 6, 12].map((station) => forces[18 * index + station + force]);
    return weight * ((start * (1 + rest) + end * (1 + share)) / 6 + ((middle - (start + end) / 2) * (1 + share * rest)) / 3);
  };
  return [-member.flexibility[1] * bent(5), member.flexibility[0] * bent(4)];
}

const lengthOf = (scene, { nodes, offsets }) => Math.hypot(...plus(plus(scene.places[nodes[1]], offsets[1]), plus(scene.places[nodes[0]], offsets[0]), -1));

// A record or a push moves it from where gravity has left it.
export function movementAt(film, frame) {
  const [state, first] = [stateAt(film, frame), stateAt(film, 0)];
  for (const name of film.kind === "steps" ? ["nodes", "forces", "footings"] : []) state[name] &&= state[name].map((value, at) => value - first[name][at]);
  return state;
}

export function largestMovement(film, frame) {
  const { nodes, forces } = movementAt(film, frame);
  const bows = film.kind === "steps" ? [] : film.scene.members.flatMap((member, index) => bowAt(member, index, lengthOf(film.scene, member), forces, 0.5));
  return Math.max(largest(bows), ...[0, 1, 2].map((axis) => largest(nodes, axis, 6)));
}

export function posed(scene, movement, gain, segments) {
  const part = (name, at) => (movement?.[name] ? [gain * movement[name][at], gain * movement[name][at + 1], gain * movement[name][at + 2]] : NONE);
  const nodes = scene.places.map((place, node) => plus(place, part("nodes", 6 * node)));
  const turns = scene.places.map((_, node) => part("nodes", 6 * node + 3));
  const members = scene.members.map((member, index) => {
    const ends = member.nodes.map((node, side) => plus(nodes[node], turned(member.offsets[side], turns[node])));
    const length = lengthOf(scene, member);
    return Array.from({ length: segments + 1 }, (_, station) => {
      const share = station / segments;
      const [y, z] = movement && share % 1 ? bowAt(member, index, length, movement.forces, share) : [0, 0];
      const at = plus(plus(between(...ends, share), member.axes[1], gain * y), member.axes[2], gain * z);
      return { at, share, turn: between(turns[member.nodes[0]], turns[member.nodes[1]], share) };
    });
  });
  const footings = scene.footings.map(({ place }, index) => ({ at: plus(place, part("footings", 6 * index)), turn: part("footings", 6 * index + 3), gap: movement?.gaps?.[index] ?? 0 }));
  return { nodes, members, footings };
}
