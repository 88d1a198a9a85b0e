// The Poincaré disc on the canvas: where each tile lies, and which one is under the mouse.
//
// The page has a fixed set of tiles, which it moves by a small offset. The server says which cells
// of the plane they stand for. So no number here grows, however far the view has travelled.
import { Isometry } from "./isometry.js";
import { drawDisc, tileOutline } from "./render.js";

export const MIDDLE = { x: 0, y: 0 };

const IDENTITY = Isometry.rotation(0);

const MARGIN_PIXELS = 10;
const NUMBERS_PER_ISOMETRY = 4;
// Beyond these distances from the middle, tiles are too small to point at, and to drag by.
const POINTING_RADIUS = 0.995;
const DRAGGING_RADIUS = 0.9;
// A drag that has shrunk the middle tile this much waits for the server, or it would run off their edge.
const MOST_SHRINKAGE = 37;
// In each frame, a glide covers this share of the way that is left, until it is near enough.
const GLIDE_SHARE = 0.3;
const GLIDE_END_DISTANCE = 0.002;
const STROKE_PRECISION_PIXELS = 0.5;
const MILLISECONDS_TO_REST = 200;

export class Disc {
  /** The isometry that takes the tiles to where they are drawn. */
  offset = IDENTITY;
  zoom = 1;
  state = null;
  /** The addresses to write on the tiles, with the view that they are for. */
  labels = null;
  /** States to show in place of the true ones, by tile: a stamp's preview, or a stroke so far. */
  preview = new Map();
  /** The tiles to outline. */
  highlighted = [];
  /** How many tiles were large enough to draw in the last frame. */
  drawnCells = 0;
  /** Two corners of the rectangle that is being dragged out, if one is. */
  band = null;
  /** Whether the keyboard has been used on the disc since the mouse was. */
  isKeyboardLatest = false;
  /** Whether a drag has moved the tiles just now. */
  isDragged = false;
  #restTimer;
  #geometry = null;
  #mostShrinkage = MOST_SHRINKAGE;
  #isGliding = false;
  #isRedrawDue = false;

  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  #useGeometry(geometry) {
    const { frames, corner, sides } = geometry;
    this.#geometry = geometry;
    /** For each tile, the isometry that takes the standard tile to it. */
    this.frames = [];
    for (let start = 0; start < frames.length; start += NUMBERS_PER_ISOMETRY) {
      this.frames.push(new Isometry(...frames.slice(start, start + NUMBERS_PER_ISOMETRY)));
    }
    this.corner = corner;
    this.sides = sides;
    this.outline = tileOutline(corner, sides);
    // However large the tiles are, a drag must be able to reach the next one.
    this.#mostShrinkage = Math.max(MOST_SHRINKAGE, 2 * this.frames[1].shrinkage);
  }

  /** Whether the keyboard is working on the cell in the middle. */
  get hasKeyboard() {
    return this.isKeyboardLatest && document.activeElement === this.canvas;
  }

  /** The disc's radius in pixels. */
  get radius() {
    const room = Math.min(this.canvas.clientWidth, this.canvas.clientHeight);
    return Math.max(room / 2 - MARGIN_PIXELS, 1) * this.zoom;
  }

  /** Returns the point of the disc at which a mouse event happened. */
  pointOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const right = event.clientX - (box.left + box.width / 2);
    const up = box.top + box.height / 2 - event.clientY;
    return { x: right / this.radius, y: up / this.radius };
  }

  pixelsBetween(from, to) {
    return Math.hypot(to.x - from.x, to.y - from.y) * this.radius;
  }

  /** Returns the tile under a point, whose centre is the nearest; or null, off the disc. */
  tileAt(point) {
    if (Math.hypot(point.x, point.y) > POINTING_RADIUS) return null;
    const seenFromPoint = Isometry.slide(point).inverse().after(this.offset);
    let nearest = null;
    let least = Number.POSITIVE_INFINITY;
    for (const [tile, frame] of this.frames.entries()) {
      const { shrinkage } = seenFromPoint.after(frame);
      if (shrinkage < least) {
        nearest = tile;
        least = shrinkage;
      }
    }
    return nearest;
  }

  #centreOf(tile) {
    return this.offset.after(this.frames[tile]).center;
  }

  /** Returns the tiles whose centres lie in the rectangle with these two corners. */
  tilesWithin(from, to) {
    const isWithin = ({ x, y }) => (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0;
    return [...this.frames.keys()].filter((tile) => isWithin(this.#centreOf(tile)));
  }

  /** Returns the neighbour of the view's middle cell that lies most nearly in a direction. */
  neighbourTowards([right, up]) {
    // The tiles turn as the view moves, but not as it glides.
    const toMiddle = Isometry.slide(this.#centreOf(0)).inverse().after(this.offset);
    const progress = (tile) => {
      const { x, y } = toMiddle.after(this.frames[tile]).center;
      return x * right + y * up;
    };
    const neighbours = Array.from({ length: this.sides }, (_, side) => side + 1);
    return neighbours.reduce((best, tile) => (progress(tile) > progress(best) ? tile : best));
  }

  /** Finds the tiles that a straight line passes through, by bisection. */
  tilesAlong(from, to) {
    const tiles = new Set();
    const visit = (point) => {
      const tile = this.tileAt(point);
      if (tile !== null) tiles.add(tile);
      return { point, tile };
    };
    const bisect = (start, end) => {
      // Two points off the disc may still have some of it between them.
      if (start.tile === end.tile && start.tile !== null) return;
      if (this.pixelsBetween(start.point, end.point) < STROKE_PRECISION_PIXELS) return;
      const halfway = visit(midpoint(start.point, end.point));
      bisect(start, halfway);
      bisect(halfway, end);
    };
    bisect(visit(from), visit(to));
    return tiles;
  }

  /** Moves the tiles so that what was under one point is under another. */
  drag(from, to) {
    this.#isGliding = false;
    const toMiddle = Isometry.slide(withinReach(from)).inverse();
    const moved = Isometry.slide(withinReach(to)).after(toMiddle).after(this.offset);
    if (moved.shrinkage < this.#mostShrinkage) this.offset = moved.rescaled();
    this.isDragged = true;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.isDragged = false;
      this.redraw();
    }, MILLISECONDS_TO_REST);
    this.redraw();
  }

  /** Shows a new state. If its view follows on from the last, the picture does not jump. */
  show(state, before, geometry) {
    if (geometry !== this.#geometry) this.#useGeometry(geometry);
    if (state.view !== before?.view) {
      const followsOn = state.via !== null && state.view - 1 === before?.view;
      if (followsOn) {
        const shift = this.frames[state.via].after(this.frames[0].inverse());
        this.offset = this.offset.after(shift).rescaled();
      } else {
        this.offset = IDENTITY;
      }
      this.preview = new Map();
      this.highlighted = [];
    }
    this.state = state;
    this.redraw();
  }

  /** Shows some cells that belong to no run, as the preview of a drawing does. */
  showStill(cells, plane, geometry) {
    const nothingElse = { unknown: [], selected: [], marked: [], trackCells: [], ports: [] };
    this.show({ view: 0, via: null, cells, plane, ...nothingElse }, null, geometry);
  }

  /** Takes away the shift and the turn that dragging has left. */
  straighten() {
    this.#isGliding = false;
    this.offset = IDENTITY;
    this.redraw();
  }

  /** Returns which side of a tile, counted counter-clockwise from its first, points most nearly up. */
  uprightTurn(tile) {
    const { ax, ay } = this.offset.after(this.frames[tile]).after(this.frames[0].inverse());
    const angle = 2 * Math.atan2(ay, ax);
    const sidesTurned = Math.round((angle * this.sides) / (2 * Math.PI));
    return (2 * this.sides - sidesTurned) % this.sides;
  }

  /** Returns how far from the middle some tiles reach, as a share of the disc's radius. */
  reachOf(tiles) {
    const distances = tiles.map((tile) => {
      const { x, y } = this.#centreOf(tile);
      const toCentre = Math.hypot(x, y);
      // This is how lengths along a radius add up in the disc.
      return (toCentre + this.corner) / (1 + toCentre * this.corner);
    });
    return Math.max(0, ...distances);
  }

  /** Slides the view's own middle cell to the middle of the canvas. */
  glide() {
    if (this.#isGliding) return;
    this.#isGliding = true;
    this.#glideOneFrame();
  }

  #glideOneFrame() {
    const { x, y } = this.offset.center;
    if (Math.hypot(x, y) < GLIDE_END_DISTANCE) this.#isGliding = false;
    if (!this.#isGliding) return;
    const shift = Isometry.slide({ x: -GLIDE_SHARE * x, y: -GLIDE_SHARE * y });
    this.offset = shift.after(this.offset).rescaled();
    this.redraw();
    requestAnimationFrame(() => this.#glideOneFrame());
  }

  /** Draws once in the next frame, however often it is called before then. */
  redraw() {
    if (this.#isRedrawDue) return;
    this.#isRedrawDue = true;
    requestAnimationFrame(() => {
      this.#isRedrawDue = false;
      if (this.state && this.canvas.clientWidth > 0) this.drawnCells = drawDisc(this);
    });
  }
}

function midpoint(from, to) {
  return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
}

function withinReach({ x, y }) {
  const scale = Math.min(1, DRAGGING_RADIUS / Math.hypot(x, y));
  return { x: x * scale, y: y * scale };
}
