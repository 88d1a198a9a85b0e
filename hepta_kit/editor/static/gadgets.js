// Choosing a gadget, to stamp it or to send a locomotive into it.
import { byId, element, field } from "./dom.js";
import { swatch } from "./pictures.js";
import { command, latest, onRules, query } from "./store.js";
import { chooseTool, tools } from "./tools.js";

function details({ name, summary, parameters }) {
  const entries = element("div");
  const form = element(
    "form",
    { onsubmit: (event) => event.preventDefault() },
    parameters.map((p) => field(p.name, p.name, p.default, p.choices)),
  );
  for (const label of form.children) label.className = "bar";
  const update = latest(async () => {
    const gadget = (tools.gadget = {
      gadget: name,
      arguments: Object.fromEntries(new FormData(form)),
    });
    const send = (port, colour) =>
      element(
        "button",
        {
          "aria-label": `Send ${colour} into ${port}`,
          onclick: () => command("send", { ...gadget, port, colour }),
        },
        swatch(colour),
      );
    const rows = Object.entries((await query("inputs", gadget)).inputs).map(([port, colours]) =>
      element(
        "div",
        { class: "bar" },
        port,
        element(
          "span",
          { class: "choices" },
          [...colours].map((colour) => send(port, colour)),
        ),
      ),
    );
    entries.replaceChildren(rows.length ? element("h2", {}, "Send a locomotive in") : "", ...rows);
  });
  form.onchange = () => update();
  update();
  return [
    element("p", { class: "quiet" }, summary),
    form,
    element("button", { onclick: () => chooseTool("stamp") }, "Stamp it on the plane"),
    entries,
  ];
}

export function setUpGadgets() {
  onRules(
    latest(async () => {
      const { gadgets } = await query("gadgets");
      const about = element(
        "div",
        { class: "quiet" },
        "There are no gadgets yet. Paint one, mark its ports, and save it from the File menu.",
      );
      const options = gadgets.map(({ name }) =>
        element("option", { selected: name === tools.gadget?.gadget }, name),
      );
      const choice = element(
        "select",
        { "aria-label": "Gadget", hidden: !gadgets.length },
        options,
      );
      choice.onchange = () => about.replaceChildren(...details(gadgets[choice.selectedIndex]));
      byId("gadgets").replaceChildren(choice, about);
      tools.gadget = null;
      if (!gadgets.length) return;
      about.className = "";
      choice.onchange();
    }),
  );
}
