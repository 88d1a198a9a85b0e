// The States tab: the states, what tracks are made of, and the settings of the table.
import { askToSend, commandWithConsent } from "../controls/dialogs.js";
import { byId, element, field, RowList } from "../controls/dom.js";
import { announceTyping, EditForm } from "../controls/forms.js";
import { attempt, onRules, store } from "../server/store.js";

/** One state. Its row outlasts a change of its letter, with whatever is being typed in it. */
class StateRow {
  #inputs = {
    colour: element("input", { type: "color", name: "colour", value: "#000000" }),
    letter: element("input", { name: "new_letter", class: "letter", maxlength: 1 }),
    name: element("input", { name: "name", placeholder: "what it means" }),
  };
  #remove = element("button", { type: "button", class: "plain" }, "✕");
  #form;
  #letter;

  constructor() {
    const { colour, letter, name } = this.#inputs;
    // A form with several fields and no button of its own ignores Enter.
    const submit = element("button", { hidden: true });
    const fields = [letter, colour, name, this.#remove, submit];
    const form = element("form", { class: "bar", autocomplete: "off" }, fields);
    this.#form = new EditForm(form, {
      command: "edit_state",
      body: (values) => ({ letter: this.#letter, ...values }),
    });
    this.#remove.onclick = () =>
      commandWithConsent("remove_state", { letter: this.#letter }, "Remove them");
    this.node = element("div", {}, form, this.#form.problem);
  }

  show({ letter, colour, name }) {
    this.#letter = letter;
    this.#inputs.colour.ariaLabel = `Colour of ${letter}`;
    this.#inputs.letter.ariaLabel = `Letter of ${letter}`;
    this.#inputs.name.ariaLabel = `Name of ${letter}`;
    this.#remove.ariaLabel = `Remove the state ${letter}`;
    this.#remove.disabled = letter === store.state.quiescent;
    this.#form.show({ colour, new_letter: letter, name });
  }
}

let shownStates = [];

/** The states, each with the key of its row. One that has only changed its letter keeps its key. */
function withKeys(states) {
  const isGone = (old) => old && !states.some(({ letter }) => letter === old.letter);
  shownStates = states.map((state, index) => {
    const inItsPlace = shownStates[index];
    const same = shownStates.find(({ letter }) => letter === state.letter);
    const old = same ?? (isGone(inItsPlace) ? inItsPlace : null);
    return { ...state, key: old?.key ?? Symbol(state.letter) };
  });
  return shownStates;
}

function describeTrack({ state, colours, rear }) {
  const front = [...colours].join(" or ");
  const locomotive = rear ? `${front}, followed by ${rear}` : front;
  return `Tracks are ${state}. A locomotive is ${locomotive}.`;
}

function editForm(id, options) {
  const form = new EditForm(byId(id), options);
  byId(id).after(form.problem);
  return form;
}

function changeTiling() {
  const { name, neighbours } = store.state.tiling;
  const body = [
    field("Tiling", "name", name),
    element("small", {}, "P,Q is polygons of P sides with Q at each corner, as in 5,4."),
    field("Neighbours share", "neighbours", neighbours, ["sides", "vertices"]),
  ];
  askToSend("Change the tiling", body, "Change", (values) => attempt("set_tiling", values));
}

export function setUpStates() {
  const rowList = new RowList(
    byId("state-rows"),
    (state) => state.key,
    () => new StateRow(),
  );
  editForm("new-state", { command: "set_state", isForAdding: true });
  const trackForm = editForm("track-style", { command: "set_track", sendsOnLeaving: false });
  const settingsForm = editForm("settings", { command: "set_settings" });
  byId("change-tiling").onclick = changeTiling;
  onRules(({ states, track, symmetry, onMissing, tiling }) => {
    rowList.show(withKeys(states));
    trackForm.show(track ?? { state: "", colours: "", rear: "" });
    settingsForm.show({ symmetry, on_missing: onMissing });
    byId("track").textContent = track ? describeTrack(track) : "Ports and circuits need one.";
    byId("tiling").textContent = `Tiling: ${tiling.fullName}`;
    announceTyping();
  });
}
