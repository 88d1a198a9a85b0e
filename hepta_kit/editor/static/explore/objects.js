// The objects of the Explore tab: what the selection is, and what a census finds.
import { byId, element } from "../controls/dom.js";
import { Complaint, valuesOf } from "../controls/fields.js";
import { onTheme } from "../controls/theme.js";
import { Disc } from "../plane/disc.js";
import { pause } from "../plane/playback.js";
import { takeUpCopy } from "../plane/pointer.js";
import { slowQuery } from "../server/busy.js";
import { allCommandsDone, command, onState, store } from "../server/store.js";

/** A sentence and a list of objects, which are the answer to one request. */
class Findings {
  #request;
  #sign;
  #list;
  #complaint;
  #answer = null;

  constructor(request, sign, form, list) {
    this.#request = request;
    this.#sign = sign;
    this.#list = list;
    this.#complaint = new Complaint(form);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#ask(valuesOf(form));
    };
    onTheme(() => this.#show());
    // What was found under other rules no longer holds.
    onState((state, before) => state.revision !== before?.revision && this.#clear());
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

export function setUpObjects() {
  new Findings("identify_cells", "Identifying…", byId("identify"), byId("identity"));
  new Findings("take_census", "Running soups…", byId("census"), byId("census-objects"));
}
