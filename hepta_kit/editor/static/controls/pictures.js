// Small pictures of states, neighbourhoods and rules.

import { store } from "../server/store.js";
import { element, svg } from "./dom.js";
import { lookOf } from "./theme.js";

const CITATION_SIZE = 22;
const CONFLICT_SIZE = 34;

// A rule is drawn like a flower, within a radius of 10. Points are [angle in sides, radius].
const VIEW_BOX = "-10 -10 20 20";
const MIDDLE_RADIUS = 4.6;
const CORNER_RADIUS = 6.4;
const NEXT_STATE_RADIUS = 2.3;
const LINE_WIDTH = 0.35;
const PETAL_RIM = [
  [-0.5, 8],
  [-0.22, 9.7],
  [0.22, 9.7],
  [0.5, 8],
];

/** Returns a state's colours. A list may outlast a state for a moment, and then it gets none. */
function styleOf(letter, states = store.state.states) {
  return lookOf(states.find((state) => state.letter === letter));
}

/** Shows a state's letter on its colour. */
export function swatch(letter, states) {
  const { colour, ink } = styleOf(letter, states);
  return element("span", { class: "swatch", style: { background: colour, color: ink } }, letter);
}

/** Makes a row for each `[port, colours]`, whose buttons call `send(port, colour)`. */
export function inputRows(inputs, verb, send) {
  return inputs.map(([port, colours]) => {
    const buttons = [...colours].map((colour) => {
      const label = `${verb} ${colour} into ${port}`;
      const onclick = () => send(port, colour);
      return element("button", { "aria-label": label, title: label, onclick }, swatch(colour));
    });
    return element(
      "div",
      { class: "bar" },
      element("span", {}, port),
      element("span", { class: "choices" }, buttons),
    );
  });
}

/** Puts neighbours in their order round a cell. A rule lists those at its corners last. */
function inRingOrder(neighbours) {
  const { sides } = store.geometry;
  const perCorner = neighbours.length / sides - 1;
  return [...neighbours.slice(0, sides)].flatMap((letter, side) => {
    const start = sides + side * perCorner;
    const atCorner = [...neighbours.slice(start, start + perCorner)];
    return [
      { letter, inner: MIDDLE_RADIUS },
      ...atCorner.map((each) => ({ letter: each, inner: CORNER_RADIUS })),
    ];
  });
}

/** Draws `Y-WWWBWWY` or `Y-WWWBWWY:B`. Side 1 is at the top; the rest go counter-clockwise. */
export function rulePicture(text, size, states) {
  const [state, neighbours, next] = text.split(/[-:]/);
  const sides = inRingOrder(neighbours);
  const point = (side, radius) => {
    const angle = (side * 2 * Math.PI) / sides.length;
    return [-radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const paint = (letter, stroke) => ({
    fill: styleOf(letter, states).colour,
    stroke,
    "stroke-width": LINE_WIDTH,
  });
  const polygon = (points, letter) =>
    svg("polygon", { points: points.join(" "), ...paint(letter, "#777") });

  const shapes = sides.map(({ letter, inner }, side) => {
    const petal = [[-0.5, inner], ...PETAL_RIM, [0.5, inner]].map(([angle, radius]) =>
      point(side + angle, radius),
    );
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

/** Draws a cell of a track, with an arrow from the side at the top to the side that it turns to. */
export function turnPicture(neighbourhood, turn, size) {
  const picture = rulePicture(neighbourhood, size);
  const degrees = (-360 * turn) / store.geometry.sides;
  const arrow = svg(
    "g",
    { class: "turn-arrow" },
    svg("path", { d: "M0 -8.5V0" }),
    svg("path", { d: "M0 0V-8.5M-1.6 -6.3L0 -8.5L1.6 -6.3", transform: `rotate(${degrees})` }),
  );
  picture.append(arrow);
  return picture;
}

/** Shows a rule's picture, text and number, on one line. */
export function citation({ rule, number }, size = CITATION_SIZE) {
  return element(
    "span",
    { class: "citation" },
    rulePicture(rule, size),
    element("code", {}, rule),
    number ? `rule ${number}` : "new",
  );
}

/** Shows two rules that conflict, and how one is turned to match the other. */
export function conflictNote([first, second, relation]) {
  return element(
    "div",
    { class: "clash" },
    citation(second, CONFLICT_SIZE),
    `conflicts, ${relation}, with`,
    citation(first, CONFLICT_SIZE),
  );
}
