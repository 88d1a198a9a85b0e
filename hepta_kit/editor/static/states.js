// The States tab: the states with their colours and names, and what tracks are made of.
import { byId, element, RowList } from "./dom.js";
import { EditForm } from "./forms.js";
import { swatch } from "./pictures.js";
import { onRules } from "./store.js";

class StateRow {
  #swatch = element("span");
  #form;

  constructor(letter) {
    const colourInput = element("input", {
      type: "color",
      name: "colour",
      value: "#000000",
      "aria-label": `Colour of ${letter}`,
    });
    const nameInput = element("input", {
      name: "name",
      placeholder: "what it means",
      autocomplete: "off",
      "aria-label": `Name of ${letter}`,
    });
    const form = element("form", { class: "bar" }, this.#swatch, colourInput, nameInput);
    this.#form = new EditForm(form, {
      command: "set_state",
      body: (values) => ({ letter, ...values }),
    });
    this.node = element("div", {}, form, this.#form.problem);
  }

  show({ letter, colour, name }) {
    this.#swatch.replaceChildren(swatch(letter));
    this.#form.show({ colour, name });
  }
}

function describeTrack({ state, colours, rear }) {
  const front = [...colours].join(" or ");
  const locomotive = rear ? `${front}, followed by ${rear}` : front;
  return `Tracks are ${state}. A locomotive is ${locomotive}.`;
}

function setUpAddingForm(id, command) {
  const form = new EditForm(byId(id), { command, isForAdding: true });
  byId(id).after(form.problem);
}

export function setUpStates() {
  const rowList = new RowList(
    byId("state-rows"),
    (state) => state.letter,
    (letter) => new StateRow(letter),
  );
  setUpAddingForm("new-state", "set_state");
  setUpAddingForm("new-track", "set_track");
  onRules(({ states, track }) => {
    rowList.show(states);
    byId("track").textContent = track ? describeTrack(track) : "";
    byId("new-track").hidden = Boolean(track);
    // Typing that was left in the hidden form could never be sent, nor thrown away.
    if (track) byId("new-track").reset();
  });
}
