// Searching for compounds, and the ordered list of a mixture's components.
import { ask, button, debounced, element } from "./common.js";

export function compoundSearch(root, pick) {
  const input = root.querySelector("input");
  const found = root.querySelector(".found");
  const close = () => (found.hidden = true);

  function offer({ name, formula, molar_mass }) {
    const detail = element("span", { class: "soft" }, ` ${formula}, ${molar_mass.toFixed(2)} g/mol`);
    const onclick = () => {
      input.value = name;
      input.focus();
      close();
      pick();
    };
    // Safari gives a button no focus, so the list would close before the click.
    const onmousedown = (event) => event.preventDefault();
    return element("button", { type: "button", onclick, onmousedown }, name, detail);
  }

  async function search() {
    const name = input.value;
    const answer = await ask(`/compounds?${new URLSearchParams({ name })}`).catch(() => null);
    const compounds = answer ? (await answer.json()).compounds : [];
    if (name !== input.value || document.activeElement !== input) return;
    found.replaceChildren(...compounds.map(offer));
    found.hidden = !compounds.length;
  }

  input.addEventListener("input", debounced(search, 150));
  root.addEventListener("focusout", (event) => root.contains(event.relatedTarget) || close());
  root.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape" || (event.key === "Enter" && event.target === input)) {
      input.focus();
      close();
    } else if (step && !found.hidden) {
      event.preventDefault();
      const stops = [input, ...found.children];
      stops[stops.indexOf(event.target) + step]?.focus();
    }
  });
}

// Returns the names, which it keeps up to date, and a function that takes in what is typed but not yet added.
export function componentList(root, changed) {
  const names = [];
  const input = root.querySelector(".search input");
  const definition = root.querySelector(".definition");

  function update(change) {
    change();
    root.querySelector(".chosen").replaceChildren(...names.map(item));
    input.focus();
    changed();
  }

  function item(name, at) {
    const earlier = () => update(() => names.splice(at - 1, 2, name, names[at - 1]));
    return element(
      "li",
      {},
      `${at + 1}. ${name}`,
      at > 0 && button("←", `Move ${name} earlier`, earlier),
      button("×", `Remove ${name}`, () => update(() => names.splice(at, 1))),
    );
  }

  function add() {
    const parts = [input.value.trim(), definition?.value.trim()];
    if (!parts[0]) return;
    input.value = "";
    if (definition) definition.value = "";
    update(() => names.push(parts.filter(Boolean).join("=")));
  }

  compoundSearch(root.querySelector(".search"), add);
  root.querySelector(".add").addEventListener("click", add);
  root.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    add();
  });
  return { names, add };
}
