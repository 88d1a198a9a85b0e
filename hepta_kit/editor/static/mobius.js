// Isometries of the Poincaré disc, as Möbius transformations z → (az + b) / (b̄z + ā).
// One is held as [a.re, a.im, b.re, b.im], scaled so that |a|² − |b|² = 1. A point is [x, y].
// What runs for every tile takes them apart by index, which spares an iterator each time.

export const IDENTITY = [1, 0, 0, 0];

/** The isometry that does the second and then the first: the product of their matrices. */
export function compose(first, second) {
  const { 0: aRe, 1: aIm, 2: bRe, 3: bIm } = first;
  const { 0: cRe, 1: cIm, 2: dRe, 3: dIm } = second;
  return [
    aRe * cRe - aIm * cIm + bRe * dRe + bIm * dIm,
    aRe * cIm + aIm * cRe - bRe * dIm + bIm * dRe,
    aRe * dRe - aIm * dIm + bRe * cRe + bIm * cIm,
    aRe * dIm + aIm * dRe - bRe * cIm + bIm * cRe,
  ];
}

export function inverse([aRe, aIm, bRe, bIm]) {
  return [aRe, -aIm, -bRe, -bIm];
}

/** Where an isometry takes a point. */
export function apply(isometry, point) {
  const { 0: aRe, 1: aIm, 2: bRe, 3: bIm } = isometry;
  const { 0: x, 1: y } = point;
  const topRe = aRe * x - aIm * y + bRe;
  const topIm = aRe * y + aIm * x + bIm;
  const bottomRe = bRe * x + bIm * y + aRe;
  const bottomIm = bRe * y - bIm * x - aIm;
  const norm = bottomRe * bottomRe + bottomIm * bottomIm;
  return [
    (topRe * bottomRe + topIm * bottomIm) / norm,
    (topIm * bottomRe - topRe * bottomIm) / norm,
  ];
}

/** The isometry that takes 0 to a point without turning. */
export function translation([x, y]) {
  const scale = 1 / Math.sqrt(1 - x * x - y * y);
  return [scale, 0, x * scale, y * scale];
}

/** |b|², which grows with the distance that an isometry moves 0. */
export function displacement([, , bRe, bIm]) {
  return bRe * bRe + bIm * bIm;
}

/** Restores |a|² − |b|² = 1. Rounding errors would otherwise add up over a long drag. */
export function normalised([aRe, aIm, bRe, bIm]) {
  const scale = Math.sqrt((1 + bRe * bRe + bIm * bIm) / (aRe * aRe + aIm * aIm));
  return [aRe * scale, aIm * scale, bRe, bIm];
}
