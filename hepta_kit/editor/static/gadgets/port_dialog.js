// The dialog that marks the end of a track as a port, or changes the port that is there.
import { openDialog } from "../controls/dialogs.js";
import { element } from "../controls/dom.js";
import { field } from "../controls/fields.js";
import { reference } from "../plane/tools.js";
import { attempt, store } from "../server/store.js";

/** Suggests a way in for the first port and a way out after that, each under a free name. */
function suggestedPort(ports) {
  const direction = ports.some((port) => port.direction === "in") ? "out" : "in";
  let name = direction;
  for (let number = 2; ports.some((port) => port.name === name); number++) {
    name = `${direction}-${number}`;
  }
  return { name, direction, colours: "" };
}

export function editPort(tile) {
  const at = reference(tile);
  const { ports } = store.state;
  const existing = ports.find((port) => port.at === tile);
  const { name, direction, colours } = existing ?? suggestedPort(ports);
  const body = [
    field("Name", "name", name),
    field("Direction", "direction", direction, ["in", "out"]),
    field("Colours", "colours", colours),
    element("small", {}, "With no colours given, it takes every locomotive."),
  ];
  const mark = (values, overwrite) => attempt("set_port", { at, ...values, overwrite });
  const remove = () => attempt("set_port", { at, name, direction: "" });
  const actions = [{ name: "OK", run: mark, consent: "Move it here" }];
  if (existing) actions.push({ name: "Remove", run: remove });
  openDialog({ title: "Port", body, actions });
}
