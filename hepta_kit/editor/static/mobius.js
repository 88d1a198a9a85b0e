// Isometries of the Poincaré disc: [a.re, a.im, b.re, b.im] is z → (az + b) / (b̄z + ā).

export const IDENTITY = [1, 0, 0, 0];

export function compose([a, b, c, d], [e, f, g, h]) {
  return [
    a * e - b * f + c * g + d * h,
    a * f + b * e - c * h + d * g,
    a * g - b * h + c * e + d * f,
    a * h + b * g - c * f + d * e,
  ];
}

export const inverse = ([a, b, c, d]) => [a, -b, -c, -d];

export function apply([a, b, c, d], x, y) {
  const [p, q] = [a * x - b * y + c, a * y + b * x + d];
  const [r, s] = [c * x + d * y + a, c * y - d * x - b];
  const norm = r * r + s * s;
  return [(p * r + q * s) / norm, (q * r - p * s) / norm];
}

// Takes 0 to (x, y) without turning.
export function translation(x, y) {
  const scale = 1 / Math.sqrt(1 - x * x - y * y);
  return [scale, 0, x * scale, y * scale];
}

// Rounding errors would otherwise add up over a long drag.
export function normalised([a, b, c, d]) {
  const scale = Math.sqrt((1 + c * c + d * d) / (a * a + b * b));
  return [a * scale, b * scale, c, d];
}
