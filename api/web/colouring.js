// What members can be coloured by. Each way has a title, a legend, and gives every member's colour in a frame.

import { figure } from "./dom.js";
import { largest } from "./film.js";
import { PLAIN } from "./painting.js";

// They differ in lightness as well as in hue.
const BANDS = ["#9ecae1", "#f0e442", "#e69f00", "#c22f00"];
const [UNKNOWN, UNRATED, FAILED] = ["#9a7fd1", "#c4c4c4", "#2a2a2a"];
const SECTIONS = [PLAIN, "#e0b070", "#6cbf9f", "#d59ab9", "#b4c46a", "#9d9bd6", "#c98f78", "#8fd0dc"];

function bySection({ members }) {
  const names = [...new Set(members.map((member) => member.section))];
  const colourOf = (name) => (names.length > SECTIONS.length ? PLAIN : SECTIONS[names.indexOf(name)]);
  const colours = members.map((member) => colourOf(member.section));
  return { title: "Section", legend: names.length > SECTIONS.length ? [] : names.filter(Boolean).map((name) => [colourOf(name), name]), at: () => colours };
}

function byRating({ members }, rating) {
  const bands = members.map(({ name }) => (Object.hasOwn(rating.members, name) ? rating.members[name][0] : null));
  const colours = bands.map((band) => (band === null ? UNRATED : (BANDS[band] ?? UNKNOWN)));
  const others = [[UNKNOWN, "not checked"], [UNRATED, "not covered"]].filter(([colour]) => colours.includes(colour));
  return { title: `${rating.title}, at its worst`, legend: [...rating.bands.map((words, band) => [BANDS[band], words]), ...others], remark: rating.remark, at: () => colours };
}

// It says where the structure bends most, and is no verdict: so its shades are not those of one.
function byRotation({ scene, channels: { chord_rotations: rotations } }) {
  const shades = ["#d4e4f1", "#9ecae1", "#4f93c8", "#1d4f9a"];
  const most = largest(rotations.values) || 1;
  const reached = [];
  for (let frame = 0; frame < rotations.count; frame++) {
    const row = rotations.row(frame);
    reached.push(Uint8Array.from(scene.members, (_, at) => Math.max(reached.at(-1)?.[at] ?? 0, Math.min(3, (4 * largest(row.subarray(4 * at, 4 * at + 4))) / most))));
  }
  const legend = shades.map((shade, at) => [shade, `to ${figure(Number(((most * (at + 1)) / 4).toPrecision(2)))} rad`]);
  return { title: "Chord rotation so far", legend, at: (frame) => Array.from(reached[frame], (band) => shades[band]) };
}

function withFailures(way, { scene, failures }) {
  const from = new Map(failures.toReversed().flatMap(({ members, frame }) => members.map((name) => [name, frame])));
  const at = (frame) => way.at(frame).map((colour, index) => (from.get(scene.members[index].name) <= frame ? FAILED : colour));
  return failures.length ? { ...way, legend: [...way.legend, [FAILED, "has failed"]], at } : way;
}

export function colourings(scene, film) {
  if (!film) return [bySection(scene)];
  const ways = [...film.ratings.map((rating) => byRating(scene, rating)), ...(film.channels.chord_rotations && film.kind === "steps" ? [byRotation(film)] : []), bySection(scene)];
  return ways.map((way) => withFailures(way, film));
}
