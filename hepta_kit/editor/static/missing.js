// The cells that have no rule at this step, and the three ways to give them one.
import { ask, byId, counted, element, toast } from "./dom.js";
import { citation, picture, swatch } from "./pictures.js";
import { command, onState, query, report, store } from "./store.js";

export function answerFirst(letter) {
  // The rule is worked out in its turn, so that quick key presses answer one after another.
  return command("add_rules", () => ({
    rules: store.state.missing.slice(0, 1).map((x) => `${x.neighbourhood}:${letter}`),
  }));
}

export const acceptWitnesses = () => command("accept_witnesses");

export async function complete() {
  if (byId("complete").disabled) return;
  byId("complete").disabled = true;
  toast("Searching for rules…");
  const result = await query("complete").catch(report);
  byId("complete").disabled = false;
  if (!result) return;
  toast("");
  const list = element(
    "div",
    { class: "list" },
    result.rules.map(({ rule }) => citation({ rule }, 30)),
  );
  const answer = await ask(
    "Completion",
    [element("p", {}, result.summary), list],
    result.rules.length ? ["Add these rules"] : [],
    "Close",
  );
  if (answer)
    command("add_rules", {
      rules: result.rules.map(({ rule }) => rule),
      reason: "found by completion",
    });
}

function card({ neighbourhood, cells, nearest }, index) {
  const choices = store.state.states.map(({ letter }) =>
    element(
      "button",
      {
        "aria-label": `${neighbourhood} becomes ${letter}`,
        onclick: () => command("add_rules", { rules: [`${neighbourhood}:${letter}`] }),
      },
      swatch(letter),
    ),
  );
  const show = element(
    "a",
    {
      href: "#",
      onclick: (event) => (event.preventDefault(), command("show_missing", { neighbourhood })),
    },
    counted(cells, "cell"),
  );
  const details = [
    element("span", {}, element("code", {}, neighbourhood), " at ", show, " becomes"),
    element("span", { class: "choices" }, choices),
    nearest.slice(0, 2).map((rule) => citation(rule)),
  ];
  return element(
    "div",
    { class: index ? "lacking" : "lacking first" },
    picture(neighbourhood, 72),
    element("div", {}, ...details),
  );
}

export function setUpMissing() {
  byId("complete").onclick = complete;
  onState(({ missing, missingCount }) => {
    byId("missing").hidden = !missingCount;
    byId("missing").replaceChildren(
      element(
        "div",
        { class: "bar" },
        element("strong", {}, `${counted(missingCount, "rule")} missing`),
        element("span", { class: "spring" }),
        element("button", { title: "Enter", onclick: acceptWitnesses }, "All keep their state"),
        element("button", { title: "C", onclick: complete }, "Search"),
      ),
      element("small", {}, "Press a state's letter or number to answer the first."),
      ...missing.map(card),
    );
  });
}
