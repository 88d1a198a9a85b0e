// The objects of the Explore tab: what the selection is, and what a census finds.
import { byId, element, isSameData } from "../controls/dom.js";
import { Complaint, valuesOf } from "../controls/fields.js";
import { onTheme } from "../controls/theme.js";
import { Disc } from "../plane/disc.js";
import { pause } from "../plane/playback.js";
import { takeUpCopy } from "../plane/pointer.js";
import { slowQuery } from "../server/busy.js";
import { allCommandsDone, command, onState, store } from "../server/store.js";

const CENSUS_SIGN = "Running soups… A first census may compile for some 10 s before it starts.";

/** A sentence and a list of objects, which are the answer to one request. */
class Findings {
  #request;
  #sign;
  #list;
  #complaint;
  #answer = null;

  /** `isOutdated(state, before)` tells whether a command has made the answer untrue. */
  constructor(request, sign, form, list, isOutdated) {
    this.#request = request;
    this.#sign = sign;
    this.#list = list;
    this.#complaint = new Complaint(form);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#ask(valuesOf(form));
    };
    onTheme(() => this.#show());
    onState((state, before) => before && isOutdated(state, before) && this.#clear());
  }

  async #ask(body) {
    pause();
    await allCommandsDone();
    this.#clear();
    const { revision } = store.state;
    try {
      const answer = await slowQuery(this.#sign, this.#request, body);
      if (store.state.revision === revision) this.#answer = answer;
      this.#show();
      this.#list.scrollIntoView({ block: "nearest" });
    } catch (refusal) {
      this.#complaint.show(refusal);
    }
  }

  #clear() {
    this.#answer = null;
    this.#complaint.clear();
    this.#list.replaceChildren();
  }

  #show() {
    if (!this.#answer) return;
    const { summary, objects } = this.#answer;
    const sentence = element("small", { role: "status" }, summary);
    this.#list.replaceChildren(sentence, ...objects.map(objectButton));
  }
}

function objectButton({ code, summary, cells, count }) {
  const disc = new Disc(element("canvas", { "aria-hidden": "true" }));
  disc.showStill(cells, store.state.plane, store.geometry);
  const onclick = async () => {
    if (await command("copy_object", { code })) takeUpCopy();
  };
  const times = count ? `${count.toLocaleString("en")} × ` : "";
  return element(
    "button",
    { class: "entry object", title: "Take it up, and then click on the plane", onclick },
    element("span", { class: "portrait" }, disc.canvas),
    element("span", {}, times, summary, element("small", {}, code)),
  );
}

function hasOtherRules(state, before) {
  return state.revision !== before.revision;
}

/** Tells whether the work or the selection has changed. Running or moving the view is neither. */
function hasOtherCells(state, before) {
  if (state.historyEntry !== before.historyEntry) return true;
  if (state.counts.selected !== before.counts.selected) return true;
  // The selected tiles are numbered from the middle of the view.
  return state.view === before.view && !isSameData(state.selected, before.selected);
}

export function setUpObjects() {
  new Findings("identify_cells", "Identifying…", byId("identify"), byId("identity"), hasOtherCells);
  const census = byId("census");
  new Findings("take_census", CENSUS_SIGN, census, byId("census-objects"), hasOtherRules);
}
