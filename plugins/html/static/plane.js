// The tiling {p, q}, and where the recorded cells lie in it.
//
// A cell's *placement* is the isometry that takes the standard tile to it. The standard tile is in
// the middle, with its side 0 to the right.
import { Isometry } from "../../../hepta_kit/editor/static/plane/isometry.js";

// Centres that agree to this many parts of the disc's radius are those of one tile.
const CENTER_PRECISION = 1e6;

export class Plane {
  #links;
  #moves;

  constructor({ sides, cellsAtVertex, moves, links }) {
    this.sides = sides;
    this.cellsAtVertex = cellsAtVertex;
    const circumradius = Math.acosh(
      1 / Math.tan(Math.PI / sides) / Math.tan(Math.PI / cellsAtVertex),
    );
    /** How far the standard tile's corners are from the middle, in the disc. */
    this.tileSize = Math.tanh(circumradius / 2);
    const inradius = Math.acosh(Math.cos(Math.PI / cellsAtVertex) / Math.sin(Math.PI / sides));
    /** How far the middles of its sides are. */
    this.tileRoom = Math.tanh(inradius / 2);
    /** How much smaller than a cell the cells that touch it can look. */
    this.shrinkagePerCell = Math.exp(2 * circumradius);
    this.#links = links;
    this.#moves = moves.map((move) => this.#roundCorner(...move));
    this.acrossSides = Array.from({ length: sides }, (_, side) => this.#roundCorner(side, 1, 1));
  }

  /** The isometry that takes the middle to a corner of the standard tile, facing outwards. */
  #toCorner(corner) {
    const turn = Isometry.rotation(((corner - 0.5) * 2 * Math.PI) / this.sides);
    return turn.after(Isometry.slide({ x: this.tileSize, y: 0 }));
  }

  /** The placement of the tile that lies some turns clockwise round a corner. */
  #roundCorner(corner, turns, otherCorner) {
    const turn = Isometry.rotation((-turns * 2 * Math.PI) / this.cellsAtVertex);
    return this.#toCorner(corner).after(turn).after(this.#toCorner(otherCorner).inverse());
  }

  /** Points round the standard tile, so many on each side. */
  outline(pointsPerSide) {
    const points = [];
    for (let side = 0; side < this.sides; side++) {
      // Seen from its first corner, a side is straight.
      const fromCorner = this.#toCorner(side);
      const end = fromCorner.inverse().apply(this.#toCorner(side + 1).center);
      for (let index = 0; index < pointsPerSide; index++) {
        const share = index / pointsPerSide;
        points.push(fromCorner.apply({ x: share * end.x, y: share * end.y }));
      }
    }
    return points;
  }

  /** The placements of all the tiles round the standard one, down to some shrinkage. */
  tiles(mostShrinkage) {
    const found = new Map([["0 0", Isometry.rotation(0)]]);
    for (const placement of found.values()) {
      for (const across of this.acrossSides) {
        const next = placement.after(across);
        const { x, y } = next.center;
        const key = `${Math.round(x * CENTER_PRECISION)} ${Math.round(y * CENTER_PRECISION)}`;
        if (next.shrinkage <= mostShrinkage && !found.has(key)) found.set(key, next);
      }
    }
    return [...found.values()];
  }

  /** Given the placement of any tile, that of the tile which covers a point. */
  tileAt(point, placement) {
    const toPoint = Isometry.slide(point);
    let here = toPoint.inverse().after(placement);
    for (;;) {
      const around = this.acrossSides.map((across) => here.after(across));
      const nearest = around.reduce((a, b) => (b.shrinkage < a.shrinkage ? b : a));
      if (nearest.shrinkage >= here.shrinkage * (1 - 1e-9)) return toPoint.after(here);
      here = nearest;
    }
  }

  /** Given the placement of one recorded cell, those of the others, down to some shrinkage. */
  cellsAround(start, placement, mostShrinkage) {
    // The way to a cell may lead through others that are a little further off.
    const reach = mostShrinkage * this.shrinkagePerCell;
    const found = new Map([[start, placement]]);
    for (const [cell, here] of found) {
      if (here.shrinkage > reach) continue;
      const links = this.#links[cell];
      for (let index = 0; index < links.length; index += 2) {
        const other = links[index + 1];
        if (!found.has(other)) found.set(other, here.after(this.#moves[links[index]]));
      }
    }
    return found;
  }
}
