// A view of a packing in space that turns with the mouse, a finger or the arrow keys. It paints through a depth
// buffer of its own, so it hides faces exactly and needs no WebGL.
"use strict";

/**
 * @typedef {number[]} Vector
 * @typedef {{ball?: number, solid?: Vector[][], blob?: number}} Form
 * @typedef {{centre: Vector, form: Form, colour: Vector}} Piece
 * @typedef {{container: Form, bodies: Piece[], blob: Vector[][]}} Scene
 */

const SIDE = 900;
const LIGHT = [-0.42, 0.62, 0.66];
const INK = [36, 44, 56];
const FRAME = [119, 128, 140];

/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Pixels, each with the depth and the number of the surface that it shows. */
class Raster {
  image = new ImageData(SIDE, SIDE);
  depths = new Float32Array(SIDE * SIDE).fill(-Infinity);
  surfaces = new Int32Array(SIDE * SIDE);
  surface = 0;

  /** @type {(x: number, y: number, depth: number, colour: Vector, light: number) => void} */
  put = (x, y, depth, colour, light) => {
    const at = y * SIDE + x;
    if (x < 0 || x >= SIDE || !(depth > this.depths[at])) return;
    this.depths[at] = depth;
    this.surfaces[at] = this.surface;
    for (let k = 0; k < 3; k++) this.image.data[4 * at + k] = colour[k] * light;
    this.image.data[4 * at + 3] = 255;
  };

  /** @type {(centre: Vector, radius: number, colour: Vector) => void} */
  ball = ([cx, cy, cz], radius, colour) => {
    for (let y = Math.ceil(cy - radius); y <= cy + radius; y++) {
      for (let x = Math.ceil(cx - radius); x <= cx + radius; x++) {
        const z = Math.sqrt(radius ** 2 - (x - cx) ** 2 - (y - cy) ** 2);
        const facing = ((x - cx) * LIGHT[0] - (y - cy) * LIGHT[1] + z * LIGHT[2]) / radius;
        this.put(x, y, cz + z, colour, 0.58 + 0.58 * Math.max(facing, 0));
      }
    }
  };

  /** A convex face, if it is turned towards the viewer. @type {(corners: Vector[], colour: Vector) => void} */
  face = (corners, colour) => {
    const [u, v] = [1, 2].map((k) => corners[k].map((part, axis) => part - corners[0][axis]));
    // The picture's y runs downward, which reverses the cross product.
    const normal = [u[2] * v[1] - u[1] * v[2], u[0] * v[2] - u[2] * v[0], u[1] * v[0] - u[0] * v[1]];
    if (normal[2] <= 1e-6) return;
    const facing = dot([normal[0], -normal[1], normal[2]], LIGHT) / Math.hypot(...normal);
    const [level, heights] = [dot(normal, corners[0]), corners.map((corner) => corner[1])];
    for (let y = Math.ceil(Math.min(...heights)); y < Math.max(...heights); y++) {
      const crossings = corners.flatMap((from, k) => {
        const to = corners[(k + 1) % corners.length];
        return from[1] <= y === to[1] <= y ? [] : [from[0] + ((to[0] - from[0]) * (y - from[1])) / (to[1] - from[1])];
      });
      for (let x = Math.ceil(Math.min(...crossings)), end = Math.max(...crossings); x < end; x++) {
        this.put(x, y, (level - normal[0] * x - normal[1] * y) / normal[2], colour, 0.62 + 0.5 * Math.max(facing, 0));
      }
    }
  };

  /** Inks the borders between surfaces. @type {() => void} */
  outline = () => {
    const { surfaces } = this;
    for (let at = SIDE; at < surfaces.length - SIDE; at++) {
      const own = surfaces[at];
      if (own !== surfaces[at + 1] || own !== surfaces[at + SIDE] || own !== surfaces[at - 1]) this.image.data.set([...INK, 255], 4 * at);
    }
  };

  /** @type {(from: Vector, to: Vector) => void} */
  wire = (from, to) => {
    const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1])) + 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y, z] = from.map((part, axis) => part + ((to[axis] - part) * step) / steps);
      for (const corner of [0, 1, 2, 3]) this.put(Math.floor(x) + (corner & 1), Math.floor(y) + (corner >> 1), z + 2, FRAME, 1);
    }
  };
}

/**
 * @param {Scene} scene
 * @param {Form} form
 * @returns {Vector[][]}
 */
function facesOf(scene, form) {
  const size = form.blob;
  return form.solid ?? (size ? scene.blob.map((face) => face.map((corner) => corner.map((part) => part * size))) : []);
}

/**
 * @param {Scene} scene
 * @param {number} around Radians about the vertical.
 * @param {number} above Radians above the horizon.
 * @returns {ImageData}
 */
function paint(scene, around, above) {
  const [sin, cos, rise, level] = [Math.sin(around), Math.cos(around), Math.sin(above), Math.cos(above)];
  const axes = [[cos, sin, 0], [sin * rise, -cos * rise, -level], [sin * level, -cos * level, rise]];
  const walls = facesOf(scene, scene.container);
  const reach = scene.container.ball ?? Math.max(...walls.flat().map((corner) => Math.hypot(...corner)));
  const scale = (0.49 * SIDE) / reach;
  /** @type {(point: Vector) => Vector} */
  const see = (point) => axes.map((axis) => SIDE / 2 + scale * dot(axis, point));
  const raster = new Raster();
  for (const { centre, form, colour } of scene.bodies) {
    raster.surface++;
    if (form.ball) raster.ball(see(centre), form.ball * scale, colour);
    for (const face of facesOf(scene, form)) {
      if (form.solid) raster.surface++;
      raster.face(face.map((corner) => see(corner.map((part, axis) => part + centre[axis]))), colour);
    }
  }
  raster.outline();
  const rim = Array.from({ length: 120 }, (_, k) => [Math.cos((k * Math.PI) / 60), Math.sin((k * Math.PI) / 60), 0]);
  const loops = scene.container.ball ? [rim.map((point) => point.map((part) => SIDE / 2 + part * reach * scale))] : walls.map((wall) => wall.map(see));
  for (const loop of loops) loop.forEach((from, k) => raster.wire(from, loop[(k + 1) % loop.length]));
  return raster.image;
}

/**
 * Puts a view that turns in place of the figure's still picture.
 * @returns {Promise<void>}
 */
async function animate() {
  const figure = document.querySelector("figure[data-scene]");
  // Where the scene cannot be fetched, as from a file on disk, the still picture stays.
  if (!(figure instanceof HTMLElement) || location.protocol === "file:") return;
  /** @type {Scene} */
  const scene = await (await fetch(figure.dataset.scene ?? "")).json();
  const canvas = Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE, tabIndex: 0, role: "img" });
  const caption = Object.assign(document.createElement("figcaption"), { textContent: "Drag, or use the arrow keys, to turn it." });
  canvas.ariaLabel = figure.querySelector("img")?.alt ?? "";
  let [around, above, queued] = [0.49, 0.35, false];
  /** @type {(right: number, down: number) => void} */
  const turn = (right, down) => {
    [around, above] = [around - right, Math.max(-Math.PI / 2, Math.min(Math.PI / 2, above + down))];
    if (queued) return;
    queued = true;
    requestAnimationFrame(() => {
      queued = false;
      canvas.getContext("2d")?.putImageData(paint(scene, around, above), 0, 0);
    });
  };
  let last = [0, 0];
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = [event.clientX, event.clientY];
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    turn((4 * (event.clientX - last[0])) / canvas.clientWidth, (4 * (event.clientY - last[1])) / canvas.clientWidth);
    last = [event.clientX, event.clientY];
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
    if (!step) return;
    event.preventDefault();
    turn(step[0], step[1]);
  });
  figure.replaceChildren(canvas, caption);
  turn(0, 0);
}

document.addEventListener("refreshed", () => void animate());
void animate();
