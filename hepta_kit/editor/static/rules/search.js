// Searching for what the scenarios need, and the answer that is then on trial.

import { openDialog } from "../controls/dialogs.js";
import { byId, counted, element } from "../controls/dom.js";
import { withTypingSent } from "../controls/forms.js";
import { toast } from "../controls/messages.js";
import { citation } from "../controls/pictures.js";
import { showTab } from "../controls/tabs.js";
import { pause, play } from "../plane/playback.js";
import { slowQuery } from "../server/busy.js";
import { command, onRules, openScene, store } from "../server/store.js";

const PICTURE_SIZE = 26;

let isSearching = false;

/** Searches, and plays a scenario with the answer in it. */
export function search() {
  return withTypingSent(async () => {
    if (isSearching) return;
    isSearching = true;
    const { summary, isAnswer } = await slowQuery("Searching for rules…", "search").finally(() => {
      isSearching = false;
    });
    if (!isAnswer) {
      const body = element("p", {}, summary);
      const dialog = openDialog({ title: "Nothing was found to add", body, closeName: "Close" });
      if (!dialog) toast(summary);
      return;
    }
    pause();
    if (!(await openScene("the answer", "try_answer"))) return;
    showTab("scenarios");
    if (store.state.proposal.mended.length > 0) play();
  });
}

function showProposal({ proposal }) {
  byId("proposal").hidden = !proposal;
  byId("complete").disabled = Boolean(proposal);
  if (!proposal) return;
  const { summary, ruleCount, cellCount, rules } = proposal;
  const cells = cellCount > 0 ? `, and states for ${counted(cellCount, "unknown cell")}` : "";
  byId("proposal-summary").textContent = `${summary} Click a scenario to watch it.`;
  byId("proposal-count").textContent = `${counted(ruleCount, "new rule")}${cells}`;
  byId("proposal-rules").replaceChildren(...rules.map((rule) => citation(rule, PICTURE_SIZE)));
}

export function setUpSearch() {
  byId("complete").onclick = search;
  byId("search-missing").onclick = search;
  byId("accept").onclick = () => command("accept_answer");
  byId("reject").onclick = () => {
    pause();
    command("reject_answer");
  };
  onRules(showProposal);
}
