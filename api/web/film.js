// Reading a case's animation: dynamics/analyses/animation packs it.

export const FORCES = ["Axial force, kN", "Shear y, kN", "Shear z, kN", "Torsion, kN·m", "Moment y, kN·m", "Moment z, kN·m"];

class Channel {
  constructor(width, values) {
    Object.assign(this, { width, values, count: values.length / width });
  }

  row(frame) {
    return this.values.subarray(frame * this.width, (frame + 1) * this.width);
  }

  column(at) {
    return Array.from({ length: this.count }, (_, frame) => this.values[frame * this.width + at]);
  }
}

async function unpacked({ width, data }) {
  const text = atob(data);
  const deflated = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) deflated[at] = text.charCodeAt(at);
  const content = await new Response(new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const [scales, bytes] = [new Float32Array(content, 0, 2 * width), new Uint8Array(content, 8 * width)];
  const values = new Float32Array(bytes.length / 2);
  const count = values.length / width;
  for (let column = 0, at = 0; column < width; column++) {
    for (let frame = 0, level = 0; frame < count; frame++, at++) {
      level += ((bytes[values.length + at] << 24) >> 16) | bytes[at];
      values[frame * width + column] = scales[column] + scales[width + column] * level;
    }
  }
  return new Channel(width, values);
}

// Each member has six forces at its start, its middle and its end; most were packed as differences.
function restore({ values }) {
  for (let start = 0; start < values.length; start += 18) {
    for (let force = start; force < start + 6; force++) {
      if (force < start + 4) values[force + 12] += values[force];
      values[force + 6] += (values[force] + values[force + 12]) / 2;
    }
  }
}

export async function opened(film) {
  const channels = {};
  for (const [name, packed] of Object.entries(film.channels)) channels[name] = await unpacked(packed);
  if (channels.forces) restore(channels.forces);
  return { ...film, channels, envelope: film.envelope && (await unpacked(film.envelope)) };
}

export const stateAt = (film, frame) => Object.fromEntries(Object.entries(film.channels).map(([name, channel]) => [name, channel.row(frame)]));

// On the parabola through a member's three stations.
export function forceAt(forces, member, force, share) {
  const at = 18 * member + force;
  const [start, middle, end] = [forces[at], forces[at + 6], forces[at + 12]];
  return start + share * (end - start) + 4 * share * (1 - share) * (middle - (start + end) / 2);
}

export function largest(values, first = 0, stride = 1) {
  let most = 0;
  for (let at = first; at < values.length; at += stride) most = Math.max(most, Math.abs(values[at]));
  return most;
}
