// The states with their colours and names, and what tracks are made of.
import { byId, element, field } from "./dom.js";
import { swatch } from "./pictures.js";
import { command, onRules } from "./store.js";

function form(name, fixed, attributes, ...children) {
  const submit = (event) => {
    event.preventDefault();
    command(name, { ...fixed, ...Object.fromEntries(new FormData(event.currentTarget)) });
  };
  return element(
    "form",
    { ...attributes, onsubmit: submit, ...(fixed.letter && { onchange: submit }) },
    ...children,
  );
}

function stateRow({ letter, colour, name }) {
  const inputs = [
    element("input", {
      type: "color",
      name: "colour",
      value: colour,
      "aria-label": `Colour of ${letter}`,
    }),
    element("input", {
      name: "name",
      value: name,
      placeholder: "what it means",
      "aria-label": `Name of ${letter}`,
    }),
  ];
  return form("set_state", { letter }, { class: "bar" }, swatch(letter), inputs);
}

function trackPart(track) {
  if (track)
    return element(
      "p",
      {},
      `Tracks are ${track.state}. A locomotive is ${[...track.colours].join(" or ")}${track.rear && `, followed by ${track.rear}`}.`,
    );
  const fields = [
    field("The track's state", "state"),
    field("The states of a front", "colours"),
    field("The states behind it", "rear"),
  ];
  for (const label of fields) label.className = "bar";
  return form("set_track", {}, {}, fields, element("button", {}, "Set"));
}

export function setUpStates() {
  onRules(({ states, track }) =>
    byId("states").replaceChildren(
      ...states.map(stateRow),
      form(
        "set_state",
        {},
        { class: "bar" },
        element("input", {
          name: "letter",
          maxlength: 1,
          placeholder: "a letter or digit",
          "aria-label": "New state",
        }),
        element("button", {}, "Add a state"),
      ),
      element("h2", {}, "Track"),
      trackPart(track),
    ),
  );
}
