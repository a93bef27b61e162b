// Searching for compounds, and the ordered list of a mixture's components.
import { ask, button, debounced, element } from "./common.js";
import { keyed, view } from "./drawing.js";
import { actions, state } from "./store.js";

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
      pick(name);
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

// `names` gives the list, and `set` changes it. Returns the function that draws it.
export function componentList(root, names, set) {
  const input = root.querySelector(".search input");
  const definition = root.querySelector(".definition");

  function update(others) {
    input.focus();
    set(others);
  }

  function item([at, name]) {
    const earlier = () => update(names().toSpliced(at - 1, 2, name, names()[at - 1]));
    return element(
      "li",
      {},
      `${at + 1}. ${name}`,
      at > 0 && button("←", `Move ${name} earlier`, earlier),
      button("×", `Remove ${name}`, () => update(names().toSpliced(at, 1))),
    );
  }

  function add() {
    const parts = [input.value.trim(), definition?.value.trim()];
    if (!parts[0]) return;
    input.value = "";
    if (definition) definition.value = "";
    update([...names(), parts.filter(Boolean).join("=")]);
  }

  compoundSearch(root.querySelector(".search"), add);
  root.querySelector(".add").addEventListener("click", add);
  root.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    add();
  });
  return () => keyed(root.querySelector(".chosen"), [...names().entries()], (entry) => entry, item);
}

export function tabComponents(form, tab) {
  const set = (component) => actions.setFields(tab, { component });
  view(componentList(form.querySelector(".components"), () => state.forms[tab].component ?? [], set));
}

// Takes in the components that are typed but not yet added.
export const addTyped = (form) => form.querySelectorAll(".add").forEach((each) => each.click());
