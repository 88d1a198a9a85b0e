// Small pictures of states, neighbourhoods and rules.
import { element, svg } from "./dom.js";
import { store } from "./store.js";

const CITATION_SIZE = 22;
const CONFLICT_SIZE = 34;

// A rule is drawn like a flower, within a radius of 10. Points are [angle in sides, radius].
const VIEW_BOX = "-10 -10 20 20";
const MIDDLE_RADIUS = 4.6;
const NEXT_STATE_RADIUS = 2.3;
const LINE_WIDTH = 0.35;
const PETAL = [
  [-0.5, MIDDLE_RADIUS],
  [-0.5, 8],
  [-0.22, 9.7],
  [0.22, 9.7],
  [0.5, 8],
  [0.5, MIDDLE_RADIUS],
];

/** A state's colours. A list may outlast a state for a moment, and then it gets none. */
function styleOf(letter) {
  return store.state.states.find((state) => state.letter === letter) ?? {};
}

/** A state's letter on its colour. */
export function swatch(letter) {
  const { colour, ink } = styleOf(letter);
  return element("span", { class: "swatch", style: { background: colour, color: ink } }, letter);
}

/** A picture of `Y-WWWBWWY` or `Y-WWWBWWY:B`. Side 1 is at the top; the rest go counter-clockwise. */
export function rulePicture(text, size) {
  const [state, neighbours, next] = text.split(/[-:]/);
  const sides = [...neighbours];
  const point = (side, radius) => {
    const angle = (side * 2 * Math.PI) / sides.length;
    return [-radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const paint = (letter, stroke) => ({
    fill: styleOf(letter).colour,
    stroke,
    "stroke-width": LINE_WIDTH,
  });
  const polygon = (points, letter) =>
    svg("polygon", { points: points.join(" "), ...paint(letter, "#555") });

  const shapes = sides.map((letter, side) => {
    const petal = PETAL.map(([angle, radius]) => point(side + angle, radius));
    return polygon(petal, letter);
  });
  const corners = sides.map((_, side) => point(side + 0.5, MIDDLE_RADIUS));
  shapes.push(polygon(corners, state));
  if (next && next !== state) {
    shapes.push(svg("circle", { r: NEXT_STATE_RADIUS, ...paint(next, "#222") }));
  }
  const attributes = { viewBox: VIEW_BOX, width: size, height: size, "aria-hidden": "true" };
  return svg("svg", attributes, shapes);
}

/** A rule's picture, text and number, on one line. */
export function citation({ rule, number }, size = CITATION_SIZE) {
  return element(
    "span",
    { class: "citation" },
    rulePicture(rule, size),
    element("code", {}, rule),
    number ? `rule ${number}` : "new",
  );
}

/** Two rules that conflict, and how one is turned to match the other. */
export function conflictNote([first, second, relation]) {
  return element(
    "div",
    { class: "clash" },
    citation(second, CONFLICT_SIZE),
    `conflicts, ${relation}, with`,
    citation(first, CONFLICT_SIZE),
  );
}
