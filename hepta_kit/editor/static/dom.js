// Building elements. Text is only ever added as text nodes, so names from files cannot be markup.

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(node.style, value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(
    ...children.flat().filter((child) => child != null && child !== false && child !== ""),
  );
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

let toastTimer;
export function toast(message, isProblem = false) {
  byId("toast").textContent = message;
  byId("toast").className = isProblem ? "problem" : "";
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), isProblem ? 9000 : 4000);
}

// A modal form. It resolves to the fields' values and the button pressed, or to null if cancelled.
export function ask(title, body, buttons = ["OK"], cancel = "Cancel") {
  const form = element(
    "form",
    { method: "dialog" },
    element("h3", {}, title),
    body,
    element(
      "div",
      { class: "buttons" },
      buttons.map((name, index) =>
        element("button", { value: name, class: index ? "" : "primary" }, name),
      ),
      element("button", { value: "", formnovalidate: true }, cancel),
    ),
  );
  const dialog = document.body.appendChild(element("dialog", {}, form));
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      const values = Object.fromEntries(new FormData(form));
      resolve(dialog.returnValue ? { ...values, button: dialog.returnValue } : null);
    }),
  );
}

export function field(label, name, value = "", choices = null) {
  const options = choices?.map((choice) =>
    element("option", { selected: choice === value }, String(choice)),
  );
  const input = options
    ? element("select", { name }, options)
    : element("input", { name, value, autocomplete: "off" });
  return element("label", {}, label, input);
}
