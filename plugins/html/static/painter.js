// Drawing a frame on the canvas.
import { SMALLEST_SEEN } from "./camera.js";

const LINE_COLOUR = "#6e6e6e";
// The rest are in pixels. A cell's size is from its centre to a corner.
const MARGIN = 4;
const SMALLEST_CELL = 0.5;
const SMALLEST_OUTLINED = 1.5;
const SMALLEST_SMOOTH = 16;
const SMALLEST_FONT = 8;
const LARGEST_FONT = 22;

export class Painter {
  #canvas;
  #context;
  #plane;
  #camera;
  #recording;
  #grid;
  #roughOutline;
  #smoothOutline;
  // The middle of the canvas and the disc's radius, as they were last drawn.
  #middle = { x: 0, y: 0 };
  #radius = 1;

  constructor(canvas, plane, camera, recording) {
    this.#canvas = canvas;
    this.#context = canvas.getContext("2d");
    this.#plane = plane;
    this.#camera = camera;
    this.#recording = recording;
    this.#grid = plane.tiles(SMALLEST_SEEN);
    this.#roughOutline = plane.outline(3);
    this.#smoothOutline = plane.outline(12);
  }

  /** The point of the disc at which a mouse event happened. It may be beyond the rim. */
  pointOf(event) {
    const box = this.#canvas.getBoundingClientRect();
    return {
      x: (event.clientX - box.left - this.#middle.x) / this.#radius,
      y: (box.top + this.#middle.y - event.clientY) / this.#radius,
    };
  }

  /** Draws the cells' states. `labels` is "none", "address" or "state". */
  paint(frames, labels) {
    const { states, quiescent, addresses, crossed } = this.#recording;
    const cells = this.#camera.cells;
    this.#clear(states[quiescent].fill);

    // All tiles are alike, so one grid serves wherever the camera is.
    const middleTile = this.#plane.tileAt({ x: 0, y: 0 }, cells.get(this.#camera.anchor));
    for (const tile of this.#grid) this.#tile(middleTile.after(tile), null);

    for (const [cell, placement] of cells) {
      const state = states[frames.states[cell]];
      const isActive = frames.states[cell] !== quiescent;
      if (isActive) this.#tile(placement, state.fill);
      if (frames.isAtEnd && crossed.includes(cell)) this.#cross(placement, state.ink);
      else if (labels === "address") this.#label(placement, addresses[cell], state.ink);
      else if (labels === "state" && isActive) this.#label(placement, state.letter, state.ink);
    }
  }

  /** Fits the canvas to its place on the page, and draws an empty disc. */
  #clear(colour) {
    const { clientWidth, clientHeight } = this.#canvas;
    this.#canvas.width = clientWidth * window.devicePixelRatio;
    this.#canvas.height = clientHeight * window.devicePixelRatio;
    this.#middle = { x: clientWidth / 2, y: clientHeight / 2 };
    const room = Math.min(clientWidth, clientHeight) / 2 - MARGIN;
    this.#radius = Math.max(room, 1) * this.#camera.zoom;

    const context = this.#context;
    context.scale(window.devicePixelRatio, window.devicePixelRatio);
    context.translate(this.#middle.x, this.#middle.y);
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.arc(0, 0, this.#radius, 0, 2 * Math.PI);
    context.fillStyle = colour;
    context.fill();
    context.strokeStyle = LINE_COLOUR;
    context.stroke();
  }

  #sizeOf(placement) {
    return (this.#radius * this.#plane.tileSize) / placement.shrinkage;
  }

  #roomIn(placement) {
    return (this.#radius * this.#plane.tileRoom) / placement.shrinkage;
  }

  #pixelOf({ x, y }) {
    return [x * this.#radius, -y * this.#radius];
  }

  #tile(placement, fill) {
    const size = this.#sizeOf(placement);
    if (size < (fill ? SMALLEST_CELL : SMALLEST_OUTLINED)) return;
    const context = this.#context;
    context.beginPath();
    for (const point of size < SMALLEST_SMOOTH ? this.#roughOutline : this.#smoothOutline) {
      context.lineTo(...this.#pixelOf(placement.apply(point)));
    }
    context.closePath();
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (size < SMALLEST_OUTLINED) return;
    context.lineWidth = Math.min(0.15 + size / 40, 0.8);
    context.strokeStyle = LINE_COLOUR;
    context.stroke();
  }

  #label(placement, text, ink) {
    const fitting = (2.5 * this.#roomIn(placement)) / Math.max(text.length, 2);
    if (!text || fitting < SMALLEST_FONT) return;
    this.#context.font = `${Math.min(fitting, LARGEST_FONT)}px system-ui, sans-serif`;
    this.#context.fillStyle = ink;
    this.#context.fillText(text, ...this.#pixelOf(placement.center));
  }

  #cross(placement, ink) {
    const [x, y] = this.#pixelOf(placement.center);
    const arm = this.#roomIn(placement) / 2.2;
    const context = this.#context;
    context.beginPath();
    context.moveTo(x - arm, y - arm);
    context.lineTo(x + arm, y + arm);
    context.moveTo(x - arm, y + arm);
    context.lineTo(x + arm, y - arm);
    context.lineWidth = arm / 3;
    context.strokeStyle = ink;
    context.stroke();
  }
}
