// The shapes of the board's wires. A wire leaves a box to the right, and enters one from the left.
//
// It is a plain curve if nothing is in its way. Otherwise it takes a *lane*: a level stretch above
// or below the boxes, which it reaches and leaves just beside its two ports.
//
//        +------ lane ------+
//        |                  |
//        +-> [ to ]  [ from ]

const LEAST_BEND = 30;
// The room between a wire and a box, and between two wires that run side by side.
const CLEARANCE = 10;
const SPACING = 5;
// Between two columns of boxes there is room for this many upright wires on each side.
const UPRIGHTS_PER_SIDE = 3;
const CORNER_RADIUS = 6;
// A curve is tested at this many points, which is more than one for each box that it could pass.
const CURVE_SAMPLES = 40;

/**
 * Returns the path data of each wire. A wire has the points `from` and `to`, and a box has a
 * `left`, `right`, `top` and `bottom`.
 */
export function routeWires(wires, boxes) {
  const lanesTaken = [];
  return wires.map(({ from, to }) => {
    const curve = curveBetween(from, to);
    if (to.x > from.x && !boxes.some((box) => curveMeets(curve, box))) {
      const [start, ...rest] = curve.map(({ x, y }) => `${x} ${y}`);
      return `M${start}C${rest.join(" ")}`;
    }
    const corners = detour(from, to, boxes, lanesTaken);
    lanesTaken.push(corners[2].y);
    return rounded(corners);
  });
}

/** Returns the four control points of a Bézier curve that is level at both ends. */
function curveBetween(from, to) {
  const bend = Math.max((to.x - from.x) / 2, LEAST_BEND);
  return [from, { x: from.x + bend, y: from.y }, { x: to.x - bend, y: to.y }, to];
}

function curveMeets(curve, box) {
  for (let sample = 1; sample < CURVE_SAMPLES; sample++) {
    const done = sample / CURVE_SAMPLES;
    const left = 1 - done;
    const weights = [left ** 3, 3 * left * left * done, 3 * left * done * done, done ** 3];
    const along = (axis) =>
      curve.reduce((sum, each, index) => sum + weights[index] * each[axis], 0);
    const point = { x: along("x"), y: along("y") };
    if (lineMeets(point, point, box)) return true;
  }
  return false;
}

/** Returns whether a level or upright line passes through a box. */
function lineMeets(start, end, { left, right, top, bottom }) {
  const overlaps = (axis, low, high) =>
    Math.max(start[axis], end[axis]) > low && Math.min(start[axis], end[axis]) < high;
  return overlaps("x", left, right) && overlaps("y", top, bottom);
}

/** Returns the corners of the route by the lane that meets the fewest boxes, and is shortest. */
function detour(from, to, boxes, lanesTaken) {
  const stub = CLEARANCE + SPACING * (lanesTaken.length % UPRIGHTS_PER_SIDE);
  const isTaken = (y) => lanesTaken.some((lane) => Math.abs(lane - y) < SPACING);
  const firstFree = (y, step) => (isTaken(y) ? firstFree(y + step, step) : y);
  const lanes = boxes.flatMap(({ top, bottom }) => [
    firstFree(Math.round(top) - CLEARANCE, -SPACING),
    firstFree(Math.round(bottom) + CLEARANCE, SPACING),
  ]);
  const routes = [...new Set(lanes)]
    .filter((y) => y > 0)
    .map((y) => {
      const corners = [
        from,
        { x: from.x + stub, y: from.y },
        { x: from.x + stub, y },
        { x: to.x - stub, y },
        { x: to.x - stub, y: to.y },
        to,
      ];
      const isMet = (box) =>
        corners.slice(1).some((end, index) => lineMeets(corners[index], end, box));
      const length = Math.abs(y - from.y) + Math.abs(y - to.y);
      return { corners, length, met: boxes.filter(isMet).length };
    });
  routes.sort((first, second) => first.met - second.met || first.length - second.length);
  return routes[0].corners;
}

/** Returns the path data of a line through some points, with its corners rounded. */
function rounded(points) {
  const towards = (corner, other) => {
    const distance = Math.hypot(other.x - corner.x, other.y - corner.y);
    const share = Math.min(CORNER_RADIUS / distance, 0.5);
    return `${corner.x + share * (other.x - corner.x)} ${corner.y + share * (other.y - corner.y)}`;
  };
  const bends = points.slice(1, -1).map((corner, index) => {
    const [before, , after] = points.slice(index);
    return `L${towards(corner, before)}Q${corner.x} ${corner.y} ${towards(corner, after)}`;
  });
  const end = points.at(-1);
  return `M${points[0].x} ${points[0].y}${bends.join("")}L${end.x} ${end.y}`;
}
