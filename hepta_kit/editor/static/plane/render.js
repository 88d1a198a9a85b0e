// Drawing the disc on its canvas. A tile's `size` is about the pixels from its centre to a corner.
import { isDark, lookOf } from "../controls/theme.js";

const POINTS_PER_SIDE = 5;

// The smaller a tile is, the less of it is drawn.
const SIZE_FOR_CURVED_SIDES = 14;
const SIZE_FOR_BOLD_SIDES = 6;
const SIZE_FOR_ALL_SIDES = 1.5;
const SIZE_FOR_SIDES_IN_A_DRAG = 0.9;
const SMALLEST_SIZE = 0.42;

const SMALLEST_FONT = 7;
const LABEL_FONT = 16;
const QUESTION_MARK_FONT = 34;
// A port's tag has one size wherever its cell is, so that it can always be read.
const TAG = { font: 12, height: 18, padding: 6, gap: 3 };
// A cell of a blank track has a dot, whose radius is this share of the tile's size.
const DOT_SHARE = 0.16;

const INKS = {
  light: {
    bold: "#6d7480",
    faint: "#9aa1ac",
    highlight: "#2559b8",
    noRule: "#c22f29",
    tag: "#1c1f24",
    onTag: "#fff",
  },
  dark: {
    bold: "#6b7482",
    faint: "#59616e",
    highlight: "#82b1ff",
    noRule: "#ff7b72",
    tag: "#e4e7ec",
    onTag: "#191c22",
  },
};
const SELECTED = "#00b8d9";
const UNKNOWN = "#9061f9";
const TINT_OPACITY = 0.25;

/** Returns points round the standard tile. They are laid in Klein's model, where sides are straight. */
export function tileOutline(corner, sides) {
  const kleinRadius = (2 * corner) / (1 + corner * corner);
  const kleinCorner = (index) => {
    const angle = ((index - 0.5) * 2 * Math.PI) / sides;
    return [kleinRadius * Math.cos(angle), kleinRadius * Math.sin(angle)];
  };
  const points = [];
  for (let side = 0; side < sides; side++) {
    const [fromX, fromY] = kleinCorner(side);
    const [toX, toY] = kleinCorner(side + 1);
    for (let step = 0; step < POINTS_PER_SIDE; step++) {
      const share = step / POINTS_PER_SIDE;
      points.push(fromKlein(fromX + share * (toX - fromX), fromY + share * (toY - fromY)));
    }
  }
  return points;
}

function fromKlein(x, y) {
  const scale = 1 / (1 + Math.sqrt(1 - x * x - y * y));
  return { x: x * scale, y: y * scale };
}

/** Draws a `Disc`, and returns how many tiles were large enough to see. */
export function drawDisc(disc) {
  const frame = new Frame(disc);
  frame.drawCells();
  frame.drawGrid();
  frame.drawDots(disc.state.trackCells);
  frame.tint(disc.state.unknown, UNKNOWN);
  frame.tint(disc.state.selected, SELECTED);
  const inFocus = disc.hasKeyboard ? [0] : [];
  frame.outline([...disc.highlighted, ...inFocus, ...disc.preview.keys()], frame.inks.highlight);
  frame.outline(disc.state.marked, frame.inks.noRule);
  if (disc.band) frame.drawBand(disc.band);
  frame.drawTexts();
  frame.drawPorts();
  return frame.visibleTiles.length;
}

/** One drawing of the disc. Tiles that look alike share a path, which is much faster to draw. */
class Frame {
  constructor(disc) {
    const { canvas, radius, state } = disc;
    this.disc = disc;
    this.state = state;
    this.radius = radius;
    this.middleX = canvas.clientWidth / 2;
    this.middleY = canvas.clientHeight / 2;
    this.styles = new Map(state.plane.states.map((each) => [each.letter, lookOf(each)]));
    this.inks = INKS[isDark() ? "dark" : "light"];
    this.tiles = disc.frames.map((frame, index) => {
      const isometry = disc.offset.after(frame);
      return { index, isometry, size: (disc.corner * radius) / isometry.shrinkage };
    });
    this.visibleTiles = this.tiles.filter((tile) => tile.size >= SMALLEST_SIZE);
    this.horizon = new Path2D();
    this.horizon.arc(this.middleX, this.middleY, radius, 0, 2 * Math.PI);

    // Setting the size makes a new canvas, which is too slow to do in every frame.
    const width = Math.floor(canvas.clientWidth * devicePixelRatio);
    const height = Math.floor(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  }

  drawCells() {
    const { cells } = this.state;
    const { quiescent } = this.state.plane;
    const paths = new Map([[quiescent, this.horizon]]);
    for (const tile of this.visibleTiles) {
      const letter = this.disc.preview.get(tile.index) ?? cells[tile.index] ?? quiescent;
      if (letter === quiescent) continue;
      if (!paths.has(letter)) paths.set(letter, new Path2D());
      this.#trace(paths.get(letter), tile);
    }
    for (const [letter, path] of paths) {
      this.context.fillStyle = this.styles.get(letter)?.colour;
      this.context.fill(path);
    }
  }

  drawGrid() {
    const bold = new Path2D();
    const faint = new Path2D();
    const { sides, isDragged } = this.disc;
    for (const tile of this.visibleTiles) {
      if (isDragged && tile.size < SIZE_FOR_SIDES_IN_A_DRAG) continue;
      const path = tile.size > SIZE_FOR_BOLD_SIDES ? bold : faint;
      // The neighbours of a tiny tile draw its other sides, near enough.
      this.#trace(path, tile, tile.size > SIZE_FOR_ALL_SIDES ? sides : Math.floor(sides / 2));
    }
    this.#stroke(faint, this.inks.faint, 0.4 / devicePixelRatio);
    this.#stroke(bold, this.inks.bold, 0.9 / devicePixelRatio);
    this.#stroke(this.horizon, this.inks.bold, 1);
  }

  drawDots(indices) {
    const path = new Path2D();
    for (const index of indices) {
      const { isometry, size } = this.tiles[index];
      const [x, y] = this.#toPixels(isometry.center);
      path.moveTo(x, y);
      path.arc(x, y, DOT_SHARE * size, 0, 2 * Math.PI);
    }
    this.context.fillStyle = this.inks.faint;
    this.context.fill(path);
  }

  tint(indices, colour) {
    const path = new Path2D();
    for (const index of indices) this.#trace(path, this.tiles[index]);
    this.#stroke(path, colour, 1.5);
    this.context.fillStyle = colour;
    this.context.globalAlpha = TINT_OPACITY;
    this.context.fill(path);
    this.context.globalAlpha = 1;
  }

  drawBand(corners) {
    const [[fromX, fromY], [toX, toY]] = corners.map((corner) => this.#toPixels(corner));
    const path = new Path2D();
    path.rect(fromX, fromY, toX - fromX, toY - fromY);
    this.#stroke(path, this.inks.highlight, 1.5);
  }

  outline(indices, colour) {
    for (const index of indices) {
      const tile = this.tiles[index];
      const path = new Path2D();
      this.#trace(path, tile);
      const width = Math.min(3, 0.8 + tile.size / 12);
      this.#stroke(path, colour, width);
    }
  }

  /** A tile has room for one text. Each kind wins over those that are listed before it. */
  drawTexts() {
    const { labels } = this.disc;
    const texts = new Map(labels?.view === this.state.view ? labels.labels.entries() : []);
    for (const index of this.state.marked) texts.set(index, "?");
    for (const index of this.state.unknown) texts.set(index, "unknown");
    for (const [index, text] of texts) {
      this.#write(this.tiles[index], text, text === "?" ? QUESTION_MARK_FONT : LABEL_FONT);
    }
  }

  /** Outlines each port's cell and tags it. Where two tags would overlap, the second moves inwards. */
  drawPorts() {
    const { context, inks } = this;
    const ports = this.state.ports.filter(({ at }) => at !== null);
    this.outline(
      ports.map(({ at }) => at),
      inks.tag,
    );
    context.font = `600 ${TAG.font}px system-ui`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    const tags = [];
    for (const { name, direction, at } of ports) {
      const text = direction === "in" ? `▸ ${name}` : `${name} ▸`;
      const width = context.measureText(text).width + 2 * TAG.padding;
      const tag = this.#placeTag(this.tiles[at], width, tags);
      tags.push(tag);
      const path = new Path2D();
      path.roundRect(tag.x - width / 2, tag.y - TAG.height / 2, width, TAG.height, TAG.height / 2);
      context.fillStyle = inks.tag;
      context.fill(path);
      context.fillStyle = inks.onTag;
      context.fillText(text, tag.x, tag.y);
    }
  }

  #placeTag({ isometry, size }, width, others) {
    const [cellX, cellY] = this.#toPixels(isometry.center);
    const inwards = cellY > this.middleY ? -1 : 1;
    // A tag would hide a small cell, so it stands beside one.
    const shift = size < TAG.height ? size + TAG.height / 2 + TAG.gap : 0;
    // It stays whole at the canvas's edge, unless its cell has been zoomed out of sight.
    const right = 2 * this.middleX;
    const isInSight = cellX > 0 && cellX < right;
    const x = isInSight ? Math.min(Math.max(cellX, width / 2), right - width / 2) : cellX;
    const tag = { x, y: cellY + inwards * shift, width };
    const overlaps = (other) =>
      Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - tag.y) < TAG.height;
    while (others.some(overlaps)) tag.y += inwards * TAG.gap;
    return tag;
  }

  #trace(path, { isometry, size }, sides = this.disc.sides) {
    const { outline } = this.disc;
    const stride = size > SIZE_FOR_CURVED_SIDES ? 1 : POINTS_PER_SIDE;
    for (let step = 0; step <= sides * POINTS_PER_SIDE; step += stride) {
      const { 0: x, 1: y } = this.#toPixels(isometry.apply(outline[step % outline.length]));
      if (step === 0) path.moveTo(x, y);
      else path.lineTo(x, y);
    }
  }

  #stroke(path, colour, width) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke(path);
  }

  #write(tile, text, largestFont) {
    // A character is about half as wide as it is high, and the text should stay clear of the sides.
    const toSide = tile.size * Math.cos(Math.PI / this.disc.sides);
    const fittingFont = (2.9 * toSide) / Math.max(text.length, 2.2);
    const font = Math.min(fittingFont, largestFont);
    if (font < SMALLEST_FONT) return;
    this.context.font = `${font}px system-ui`;
    this.context.textAlign = "center";
    this.context.textBaseline = "middle";
    this.context.fillStyle = this.styles.get(this.state.cells[tile.index])?.ink;
    this.context.fillText(text, ...this.#toPixels(tile.isometry.center));
  }

  #toPixels({ x, y }) {
    return [this.middleX + x * this.radius, this.middleY - y * this.radius];
  }
}
