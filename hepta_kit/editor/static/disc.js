// The canvas. It draws a fixed disc of tiles through a small offset; the server says which cells
// of the plane they stand for. So no number here grows, however far the view has moved.
import { IDENTITY, apply, compose, inverse, normalised, translation } from "./mobius.js";

const FINE = 5;
const SMALLEST_PIXELS = 0.42;

// The standard heptagon's outline, with points along each side, which is straight in Klein's model.
function outline(corner) {
  const klein = (2 * corner) / (1 + corner * corner);
  const at = (side) => [Math.cos, Math.sin].map((f) => klein * f(((side - 0.5) * 2 * Math.PI) / 7));
  return Array.from({ length: 7 * FINE }, (_, index) => {
    const [from, to, share] = [
      at(Math.floor(index / FINE)),
      at(Math.floor(index / FINE) + 1),
      (index % FINE) / FINE,
    ];
    const [x, y] = from.map((value, axis) => value + share * (to[axis] - value));
    const scale = 1 / (1 + Math.sqrt(1 - x * x - y * y));
    return [x * scale, y * scale];
  });
}

export class Disc {
  offset = IDENTITY;
  zoom = 1;
  state = null;
  labels = null;
  ghost = new Map();
  ringed = [];
  drawnCells = 0;

  constructor(canvas, { frames, corner }) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.frames = Array.from({ length: frames.length / 4 }, (_, index) =>
      frames.slice(4 * index, 4 * index + 4),
    );
    this.corner = corner;
    this.outline = outline(corner);
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  get radius() {
    return (Math.min(this.canvas.clientWidth, this.canvas.clientHeight) / 2 - 10) * this.zoom;
  }

  toDisc({ offsetX, offsetY }) {
    return [
      (offsetX - this.canvas.clientWidth / 2) / this.radius,
      (this.canvas.clientHeight / 2 - offsetY) / this.radius,
    ];
  }

  toPixels(x, y) {
    return [
      this.canvas.clientWidth / 2 + x * this.radius,
      this.canvas.clientHeight / 2 - y * this.radius,
    ];
  }

  // The tile under a point is the one whose centre is nearest.
  tileAt(x, y) {
    if (x * x + y * y > 0.99) return null;
    const here = compose(inverse(translation(x, y)), this.offset);
    let [best, least] = [null, Infinity];
    this.frames.forEach((frame, index) => {
      const [, , c, d] = compose(here, frame);
      if (c * c + d * d < least) [best, least] = [index, c * c + d * d];
    });
    return best;
  }

  drag(from, to) {
    const within = ([x, y]) => [x, y].map((value) => value * Math.min(1, 0.9 / Math.hypot(x, y)));
    const moved = compose(
      compose(translation(...within(to)), inverse(translation(...within(from)))),
      this.offset,
    );
    // Wait for the server sooner than run off the edge of the tiles.
    if (Math.hypot(moved[2], moved[3]) < 6) this.offset = normalised(moved);
    this.redraw();
  }

  show(state, before) {
    if (state.view !== before?.view) {
      const isNext = state.via !== null && state.view === before?.view + 1;
      const shift = isNext && compose(this.frames[state.via], inverse(this.frames[0]));
      this.offset = isNext ? normalised(compose(this.offset, shift)) : IDENTITY;
      this.ghost = new Map();
      this.ringed = [];
    }
    this.state = state;
    this.redraw();
  }

  // Slide the view's own middle cell to the middle of the canvas.
  glide() {
    if (this.isGliding) return;
    this.isGliding = true;
    const move = () => {
      const [x, y] = apply(this.offset, 0, 0);
      this.isGliding &&= Math.hypot(x, y) > 0.002;
      if (!this.isGliding) return;
      this.offset = normalised(compose(translation(-0.3 * x, -0.3 * y), this.offset));
      this.redraw();
      requestAnimationFrame(move);
    };
    move();
  }

  redraw() {
    this.pendingFrame ??= requestAnimationFrame(() => {
      this.pendingFrame = null;
      if (this.state) this.draw();
    });
  }

  draw() {
    const { canvas, context, state, radius } = this;
    const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    context.scale(ratio, ratio);
    const styles = Object.fromEntries(state.states.map((style) => [style.letter, style]));
    context.arc(width / 2, height / 2, radius, 0, 2 * Math.PI);
    context.fillStyle = styles[state.quiescent].colour;
    context.fill();
    const tiles = this.frames.map((frame) => {
      const moved = compose(this.offset, frame);
      return { moved, size: (this.corner * radius) / (moved[0] ** 2 + moved[1] ** 2) };
    });
    const trace = (path, { moved, size }, sides = 7) => {
      for (let index = 0; index <= sides * FINE; index += size > 14 ? 1 : FINE) {
        const [x, y] = apply(moved, ...this.outline[index % (7 * FINE)]);
        path[index ? "lineTo" : "moveTo"](width / 2 + x * radius, height / 2 - y * radius);
      }
    };
    const fills = new Map();
    const [bold, faint] = [new Path2D(), new Path2D()];
    this.drawnCells = 0;
    tiles.forEach((tile, index) => {
      if (tile.size < SMALLEST_PIXELS) return;
      this.drawnCells++;
      const letter = this.ghost.get(index) ?? state.cells[index];
      if (letter !== state.quiescent)
        trace(fills.get(letter) ?? fills.set(letter, new Path2D()).get(letter), tile);
      // Each edge of a tiny cell is drawn by one of its two cells, near enough.
      trace(tile.size > 6 ? bold : faint, tile, tile.size > 1.5 ? 7 : 3);
    });
    for (const [letter, path] of fills) {
      context.fillStyle = styles[letter].colour;
      context.fill(path);
    }
    const stroke = (path, colour, lineWidth) =>
      Object.assign(context, { strokeStyle: colour, lineWidth }).stroke(path);
    stroke(faint, "#9aa1ac", 0.4 / ratio);
    stroke(bold, "#6d7480", 0.9 / ratio);
    stroke(this.horizon(width, height, radius), "#6d7480", 1);
    for (const [indices, colour] of [
      [[...this.ringed, ...this.ghost.keys()], "#2559b8"],
      [state.marked, "#c22f29"],
    ]) {
      for (const index of indices) {
        const path = new Path2D();
        trace(path, tiles[index]);
        stroke(path, colour, Math.min(3, 0.8 + tiles[index].size / 12));
      }
    }
    const write = (index, text, largest, colour = styles[state.cells[index]].ink) => {
      const size = Math.min((2.6 * tiles[index].size) / Math.max(text.length, 2.2), largest);
      if (size < 7) return;
      Object.assign(context, {
        font: `${size}px system-ui`,
        textAlign: "center",
        textBaseline: "middle",
        fillStyle: colour,
      });
      context.fillText(text, ...this.toPixels(...apply(tiles[index].moved, 0, 0)));
    };
    const texts = new Map(this.labels?.view === state.view ? this.labels.labels.entries() : []);
    for (const { name, direction, at } of state.ports)
      if (at !== null) texts.set(at, direction === "in" ? `▸${name}` : `${name}▸`);
    for (const index of state.marked) texts.delete(index);
    for (const [index, text] of texts) write(index, text, 16);
    for (const index of state.marked) write(index, "?", 34);
  }

  horizon(width, height, radius) {
    const path = new Path2D();
    path.arc(width / 2, height / 2, radius, 0, 2 * Math.PI);
    return path;
  }
}
