// The light and the dark theme. The system chooses, unless the user has.
import { byId } from "./dom.js";
import { preference, setPreference } from "./preferences.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const listeners = [];

export function isDark() {
  return document.documentElement.dataset.theme === "dark";
}

/** Returns a state's `colour`, and the `ink` to write on it with, in the present theme. */
export function lookOf(state) {
  return (isDark() ? state?.dark : state) ?? {};
}

/** Calls `listener()` when the theme has changed. */
export function onTheme(listener) {
  listeners.push(listener);
}

function applyTheme() {
  const ofSystem = systemIsDark.matches ? "dark" : "light";
  document.documentElement.dataset.theme = preference("theme") ?? ofSystem;
  byId("theme").ariaPressed = isDark();
  for (const listener of listeners) listener();
}

export function setUpTheme() {
  byId("theme").onclick = () => {
    setPreference("theme", isDark() ? "light" : "dark");
    applyTheme();
  };
  systemIsDark.onchange = applyTheme;
  applyTheme();
}
