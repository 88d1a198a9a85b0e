// The States tab: the states, and the settings of the table.
import { commandWithConsent, openCommandDialog } from "../controls/dialogs.js";
import { byId, element, RowList } from "../controls/dom.js";
import { field } from "../controls/fields.js";
import { announceTyping, EditForm } from "../controls/forms.js";
import { iconButton } from "../controls/icons.js";
import { onRules, store } from "../server/store.js";

/** One state. Its row outlasts a change of its letter, with whatever is being typed in it. */
class StateRow {
  #inputs = {
    colour: element("input", { type: "color", name: "colour", value: "#000000" }),
    letter: element("input", { name: "new_letter", class: "letter", maxlength: 1 }),
    name: element("input", { name: "name", placeholder: "what it means" }),
  };
  #remove = iconButton("remove", "Remove the state", () =>
    commandWithConsent("remove_state", { letter: this.#letter }, "Remove them"),
  );
  #form;
  #letter;

  constructor() {
    const { colour, letter, name } = this.#inputs;
    // A form with several fields and no button of its own ignores Enter.
    const submit = element("button", { hidden: true });
    const fields = [letter, colour, name, this.#remove, submit];
    this.node = element("form", { class: "bar", autocomplete: "off" }, fields);
    this.#form = new EditForm(this.node, {
      command: "edit_state",
      body: (values) => ({ letter: this.#letter, ...values }),
    });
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

/** Gives each state the key of its row. One that has only changed its letter keeps its key. */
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

function changeTiling() {
  const { name, neighbours } = store.state.tiling;
  const body = [
    field("Tiling", "name", name),
    element("small", {}, "P,Q is polygons of P sides with Q at each corner, as in 5,4."),
    field("Neighbours share", "neighbours", neighbours, ["sides", "vertices"]),
  ];
  openCommandDialog("Change the tiling", body, "Change", "set_tiling");
}

export function setUpStates() {
  const rowList = new RowList(
    byId("state-rows"),
    (state) => state.key,
    () => new StateRow(),
  );
  new EditForm(byId("new-state"), { command: "set_state", isForAdding: true });
  const settingsForm = new EditForm(byId("settings"), { command: "set_settings" });
  byId("change-tiling").onclick = changeTiling;
  onRules(({ states, symmetry, onMissing, tiling }) => {
    rowList.show(withKeys(states));
    settingsForm.show({ symmetry, on_missing: onMissing });
    byId("tiling").textContent = `Tiling: ${tiling.fullName}`;
    announceTyping();
  });
}
