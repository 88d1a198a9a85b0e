// What part of the plane is in sight.
//
// The camera holds on to the recorded cell nearest the middle, and places all others from that one.
// So no number grows, however far the view travels.
import { Isometry } from "../../../hepta_kit/editor/static/plane/isometry.js";

// Cells that are shrunk more than this are under a pixel or so.
export const SMALLEST_SEEN = 300;

// A view may not leave every recorded cell smaller than this, or it could never find its way back.
const MOST_STRAYING = 30;
const MOST_ZOOM = 8;
// In each frame, a glide covers this share of the way that is left, until it is near enough.
const GLIDE_SHARE = 0.15;
const GLIDE_END = 0.001;
// A glide catches up at once with a cell that is further than this from the middle.
const MOST_LAG = 0.45;

export class Camera {
  zoom = 1;
  /** The placements of the recorded cells in sight, and of a few beyond. */
  cells = new Map();
  /** The recorded cell nearest the middle. */
  anchor = 0;
  #plane;
  #home;

  /** Starts from a view. If that shows none of some cells, it starts from the first of them. */
  constructor(plane, view, cells) {
    this.#plane = plane;
    this.#home = view;
    this.reset();
    const isSeen = (cell) => this.cells.get(cell)?.shrinkage <= MOST_STRAYING;
    if (cells.length > 0 && !cells.some(isSeen)) {
      this.#home = { center: cells[0], orientation: 0 };
      this.reset();
    }
  }

  reset() {
    this.zoom = 1;
    this.#jumpTo(this.#home.center, this.#home.orientation);
  }

  zoomBy(factor) {
    this.zoom = Math.max(1, Math.min(this.zoom * factor, MOST_ZOOM));
  }

  /** Slides the plane, so that what was at one point is at another. */
  pan(from, to) {
    const slide = Isometry.slide(to).after(Isometry.slide(from).inverse());
    this.#look(this.anchor, slide.after(this.cells.get(this.anchor)).rescaled());
  }

  /** Of some cells, the one nearest the middle; or the first, if none is in sight. */
  nearest(cells) {
    return nearestOf(cells, this.cells);
  }

  /** Moves a cell a little way towards the middle. Returns whether there is further to go. */
  glideTo(cell) {
    if (!this.cells.has(cell)) this.#jumpTo(cell, 0);
    const { x, y } = this.cells.get(cell).center;
    const distance = Math.hypot(x, y);
    if (distance < GLIDE_END) return false;
    const left = Math.min(1 - GLIDE_SHARE, MOST_LAG / distance);
    const slide = Isometry.slide({ x: left * x, y: left * y });
    const toMiddle = Isometry.slide({ x, y }).inverse();
    this.#look(cell, slide.after(toMiddle).after(this.cells.get(cell)).rescaled());
    return true;
  }

  /** Puts a cell in the middle, with one of its sides at the top. */
  #jumpTo(cell, side) {
    this.#look(cell, Isometry.rotation(Math.PI / 2 - (side * 2 * Math.PI) / this.#plane.sides));
  }

  #look(cell, placement) {
    const cells = this.#plane.cellsAround(cell, placement, SMALLEST_SEEN);
    const anchor = nearestOf(cells.keys(), cells);
    if (cells.get(anchor).shrinkage > MOST_STRAYING) return;
    this.cells = cells;
    this.anchor = anchor;
  }
}

function nearestOf(cells, placements) {
  let nearest;
  let least = Number.POSITIVE_INFINITY;
  for (const cell of cells) {
    const shrinkage = placements.get(cell)?.shrinkage ?? Number.MAX_VALUE;
    if (shrinkage < least) {
      nearest = cell;
      least = shrinkage;
    }
  }
  return nearest;
}
