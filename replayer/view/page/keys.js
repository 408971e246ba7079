// The keys that work anywhere on the page, and the list of them.
import {$, fill, make} from "./dom.js";

// Each of `bindings` is [keys, what they do, action]. The action gets the key's index. One without
// an action only documents keys that an element handles by itself.
export function bindKeys(bindings) {
  const dialog = $("#keys");
  fill(dialog, make("table", {}, bindings.map(([keys, meaning]) => make("tr", {},
    make("td", {}, keys.map((key) => make("kbd", {}, key.replace("Arrow", "")))), make("td", {}, meaning)))));
  $("#show-keys").onclick = () => dialog.showModal();
  dialog.onclick = () => dialog.close();
  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || dialog.open) return;
    if (event.target.matches("input:not([type=checkbox]), select")) {
      if (event.key === "Escape") event.target.blur();
      return;
    }
    const [keys, , action] = bindings.find(([own, , act]) => act && own.includes(event.key)) ?? [];
    if (!action) return;
    event.preventDefault();
    action(keys.indexOf(event.key));
  });
}
