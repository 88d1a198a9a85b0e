// Closing the header's menus. Each is a <details> element, which opens by itself.

function openMenus() {
  return [...document.querySelectorAll(".menu[open]")];
}

/** Closes any open menu, and returns whether there was one. */
export function closeMenus() {
  const menus = openMenus();
  for (const menu of menus) menu.open = false;
  return menus.length > 0;
}

export function setUpMenus() {
  document.addEventListener("click", (event) => {
    for (const menu of openMenus()) {
      // A click on its own title is about to close it.
      if (event.target !== menu.querySelector("summary")) menu.open = false;
    }
  });
}
