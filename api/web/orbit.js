// Looking at a scene from any side, without perspective: by pointer, wheel and keys.

export const SIDES = { "3D": [-0.55, 0.35], "x–z": [0, 0], "y–z": [-Math.PI / 2, 0], Plan: [0, Math.PI / 2] };
const KEYS = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] };
const RADIANS_A_PIXEL = 0.008;
const CLICK_PIXELS = 4;
const FILLED = 0.8;

// Of what is drawn: the nodes, the footings, and the widest sections.
function cornersOf(scene) {
  const reach = scene.outlines.map((polygons) => Math.max(0, ...polygons.flat(2).map(Math.abs)));
  const around = ([x, y, z], along, across) => [[x - along, y - across, z], [x + along, y + across, z]];
  const points = [
    ...scene.places,
    ...scene.footings.flatMap(({ place, length, width }) => around(place, length / 2, width / 2)),
    ...scene.members.flatMap(({ nodes, outlines }) => around(scene.places[nodes[0]], reach[outlines[0]], reach[outlines[0]])),
  ];
  return [Math.min, Math.max].map((pick) => [0, 1, 2].map((axis) => points.reduce((kept, point) => pick(kept, point[axis]), points[0][axis])));
}

export class Orbit {
  constructor(canvas, changed, clicked) {
    Object.assign(this, { canvas, changed, zoom: 1, pan: [0, 0], yaw: 0, pitch: 0 });
    let [last, travel] = [null, 0];
    canvas.onpointerdown = (event) => ([last, travel] = [event, 0], canvas.setPointerCapture(event.pointerId));
    canvas.onpointercancel = () => (last = null);
    canvas.onpointerup = (event) => (last && travel < CLICK_PIXELS && clicked(event.offsetX, event.offsetY), (last = null));
    canvas.onpointermove = (event) => {
      if (!last) return;
      const way = [event.clientX - last.clientX, event.clientY - last.clientY];
      [last, travel] = [event, travel + Math.hypot(...way)];
      if (travel >= CLICK_PIXELS) this.move(way, event.shiftKey);
    };
    canvas.onkeydown = (event) => {
      if (Object.hasOwn(KEYS, event.key)) (event.preventDefault(), this.move(KEYS[event.key], event.shiftKey));
      if ("+=-".includes(event.key)) this.magnify(event.key === "-" ? 0.8 : 1.25);
    };
    // Until it is clicked, the wheel scrolls the page.
    const onwheel = (event) => document.activeElement === canvas && (event.preventDefault(), this.magnify(Math.exp(-event.deltaY / 600)));
    canvas.addEventListener("wheel", onwheel, { passive: false });
  }

  aim(scene) {
    const [low, high] = cornersOf(scene);
    this.sides = high.map((value, axis) => value - low[axis]);
    this.centre = high.map((value, axis) => (value + low[axis]) / 2);
    this.size = Math.max(...this.sides) || 1;
  }

  lookFrom(side) {
    [[this.yaw, this.pitch], this.zoom, this.pan] = [SIDES[side], 1, [0, 0]];
    this.changed();
  }

  move([right, down], pans) {
    if (pans) this.pan = [this.pan[0] + right, this.pan[1] + down];
    else [this.yaw, this.pitch] = [this.yaw + right * RADIANS_A_PIXEL, Math.max(-1.57, Math.min(1.57, this.pitch + down * RADIANS_A_PIXEL))];
    this.changed(true);
  }

  magnify(factor) {
    const zoom = Math.max(0.3, Math.min(60, this.zoom * factor));
    [this.pan, this.zoom] = [this.pan.map((pixels) => (pixels * zoom) / this.zoom), zoom];
    this.changed(true);
  }

  // `project` gives a point's pixels and its nearness; `facing` gives those of a direction, unscaled.
  lens() {
    const [cy, sy, cp, sp] = [Math.cos(this.yaw), Math.sin(this.yaw), Math.cos(this.pitch), Math.sin(this.pitch)];
    const facing = ([x, y, z]) => [cy * x - sy * y, -(sp * (sy * x + cy * y) + cp * z), sp * z - cp * (sy * x + cy * y)];
    const [width, height, across] = [this.canvas.clientWidth, this.canvas.clientHeight, Math.hypot(this.sides[0], this.sides[1])];
    const tall = this.sides[2] * cp + (Math.abs(sy) * this.sides[0] + Math.abs(cy) * this.sides[1]) * Math.abs(sp);
    const scale = this.zoom * FILLED * Math.min(width / Math.max(across, this.size / 4), height / Math.max(tall, this.size / 4));
    const [u, v] = facing(this.centre);
    const [left, top] = [width / 2 + this.pan[0] - scale * u, height / 2 + this.pan[1] - scale * v];
    const project = (point) => {
      const seen = facing(point);
      return [left + scale * seen[0], top + scale * seen[1], seen[2]];
    };
    return { project, facing, scale, width, height };
  }
}
