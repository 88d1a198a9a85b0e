// Rigid motions of the Poincaré disc. A point is { x, y }, with y upwards.

/** The map z → (az + b) / (b̄z + ā), where a = ax + i·ay, b = bx + i·by and |a|² − |b|² = 1. */
export class Isometry {
  constructor(ax, ay, bx, by) {
    this.ax = ax;
    this.ay = ay;
    this.bx = bx;
    this.by = by;
  }

  /** A counter-clockwise turn about the middle. */
  static rotation(angle) {
    return new Isometry(Math.cos(angle / 2), Math.sin(angle / 2), 0, 0);
  }

  /** The slide that takes the middle to a point. */
  static slide({ x, y }) {
    const a = 1 / Math.sqrt(1 - x * x - y * y);
    return new Isometry(a, 0, a * x, a * y);
  }

  /** The motion that is `first`, then this one. */
  after(first) {
    const { ax, ay, bx, by } = this;
    return new Isometry(
      ax * first.ax - ay * first.ay + bx * first.bx + by * first.by,
      ax * first.ay + ay * first.ax - bx * first.by + by * first.bx,
      ax * first.bx - ay * first.by + bx * first.ax + by * first.ay,
      ax * first.by + ay * first.bx - bx * first.ay + by * first.ax,
    );
  }

  inverse() {
    return new Isometry(this.ax, -this.ay, -this.bx, -this.by);
  }

  /** The same motion, without the error in scale that rounding builds up. */
  rescaled() {
    const scale = Math.sqrt((1 + this.bx ** 2 + this.by ** 2) / this.shrinkage);
    return new Isometry(this.ax * scale, this.ay * scale, this.bx, this.by);
  }

  /** Where it takes a point. */
  apply({ x, y }) {
    const { ax, ay, bx, by } = this;
    const overX = ax * x - ay * y + bx;
    const overY = ax * y + ay * x + by;
    const underX = bx * x + by * y + ax;
    const underY = bx * y - by * x - ay;
    const square = underX * underX + underY * underY;
    return {
      x: (overX * underX + overY * underY) / square,
      y: (overY * underX - overX * underY) / square,
    };
  }

  /** Where it takes the middle. */
  get center() {
    return this.apply({ x: 0, y: 0 });
  }

  /** How many times smaller it makes what was in the middle. This grows with the distance. */
  get shrinkage() {
    return this.ax * this.ax + this.ay * this.ay;
  }
}
