// Small pictures of neighbourhoods and rules.
import { element, svg } from "./dom.js";
import { store } from "./store.js";

const styleOf = (letter) => store.state.states.find((state) => state.letter === letter);

export function swatch(letter) {
  const { colour, ink } = styleOf(letter);
  return element("span", { class: "swatch", style: { background: colour, color: ink } }, letter);
}

// `text` is Y-WWWBWWY, perhaps followed by :B. Side 1 is at the top; the rest go counter-clockwise.
export function picture(text, size) {
  const point = (turns, radius) =>
    [Math.sin, Math.cos].map((f) => -radius * f((turns * 2 * Math.PI) / 7));
  const shape = (points, letter) =>
    svg("polygon", {
      points: points.join(" "),
      fill: styleOf(letter)?.colour,
      stroke: "#555",
      "stroke-width": 0.35,
    });
  const sides = [0, 1, 2, 3, 4, 5, 6];
  const petals = sides.map((side) =>
    shape(
      [
        [-0.5, 4.6],
        [-0.5, 8],
        [-0.22, 9.7],
        [0.22, 9.7],
        [0.5, 8],
        [0.5, 4.6],
      ].map(([turn, radius]) => point(side + turn, radius)),
      text[2 + side],
    ),
  );
  const middle = shape(
    sides.map((side) => point(side + 0.5, 4.6)),
    text[0],
  );
  const changes = text[10] && text[10] !== text[0];
  const next =
    changes &&
    svg("circle", {
      r: 2.3,
      fill: styleOf(text[10])?.colour,
      stroke: "#222",
      "stroke-width": 0.35,
    });
  return svg(
    "svg",
    { viewBox: "-10 -10 20 20", width: size, height: size, "aria-hidden": "true" },
    petals,
    middle,
    next,
  );
}

export const citation = ({ rule, number }, size = 22) =>
  element(
    "span",
    { class: "near" },
    picture(rule, size),
    element("code", {}, rule),
    number ? `rule ${number}` : "new",
  );

export const clash = ([first, second, relation]) =>
  element(
    "div",
    { class: "clash" },
    citation(second, 34),
    `conflicts, ${relation}, with`,
    citation(first, 34),
  );
