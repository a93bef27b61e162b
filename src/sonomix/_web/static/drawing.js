// How the views draw from the store: in place, so that nothing that the user is working in is disturbed.
import { $, button, element } from "./common.js";
import { blobOf, copyOf, inTurn } from "./requests.js";
import { actions, state, subscribe } from "./store.js";

const views = [];
let [held, isDue] = [0, false];

export const view = (draw) => views.push(draw);

// Nothing moves while the pointer is down, or its click would land on something else.
export function redraw() {
  isDue = Boolean(held);
  if (!held) views.forEach((draw) => draw());
}

function release() {
  clearTimeout(held);
  held = 0;
  if (isDue) redraw();
}

subscribe(redraw);
addEventListener("pointerdown", ({ target }) => {
  if (target.closest("select")) return;
  clearTimeout(held);
  held = setTimeout(release, 1000);
}, true);
addEventListener("click", () => setTimeout(release));
addEventListener("click", () => (held = clearTimeout(held)), true);

// Gives a parent one child for each item. A child stays while its key does, and while it holds an open editor.
export function keyed(parent, items, keyOf, make, update = () => {}) {
  const old = new Map([...parent.children].filter((node) => node.key).map((node) => [node.key, node]));
  const seen = new Map();
  const nodes = items.map((item) => {
    const own = JSON.stringify(keyOf(item));
    seen.set(own, (seen.get(own) ?? 0) + 1);
    const key = `${own} ${seen.get(own)}`;
    const node = old.get(key) ?? Object.assign(make(item), { key });
    old.delete(key);
    update(node, (node.item = item));
    return node;
  });
  for (const node of old.values()) if (!node.querySelector(".editor")) node.remove();
  let next = null;
  for (const node of nodes.toReversed()) {
    const isLate = () => next?.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING && !node.querySelector(".editor");
    if (node.parentNode !== parent || isLate()) parent.insertBefore(node, next);
    next = node;
  }
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Keeps a form's named fields in the store. A value that the user did not type is brought into sight.
export function bindForm(form, tab) {
  form.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    if (target.type !== "file") return actions.setFields(tab, { [target.name]: target.value });
    // Some browsers empty the field when its dialog is cancelled.
    if (!target.files.length) return redraw();
    const files = [...target.files];
    inTurn(async () => actions.attach(tab, target.name, await Promise.all(files.map(copyOf))));
  });
  view(() => {
    for (const input of form.querySelectorAll("[name]")) {
      const value = state.forms[tab][input.name] ?? "";
      if (input.type === "file") drawFiles(input, value || [], () => actions.attach(tab, input.name, []));
      else if (input.value !== value) input.value = value;
      else continue;
      if (value.length && input.shown !== value) input.closest("details")?.setAttribute("open", "");
      input.shown = value;
    }
  });
}

function drawFiles(input, files, remove) {
  if (files.length !== input.files.length || (files.length && input.shown !== files)) {
    const list = new DataTransfer();
    for (const { name, content } of files) list.items.add(new File([blobOf(state.contents[content])], name));
    input.files = list.files;
  }
  const names = files.map(({ name }) => name).join(", ");
  keyed(input.parentNode, names ? [names] : [], String, () => button("Remove", `Remove ${names}`, remove));
}

// Shows what the page has to say of things that it put aside, each with the button that brings them back.
export function noticeList(list, where) {
  const item = ({ id, text, button: label }) =>
    element("li", {}, element("span", {}, text), label && button(label, `${label}: ${text}`, () => actions.accept(id)), button("×", "Close this notice", () => actions.dismiss(id)));
  view(() => keyed(list, state.notices.filter((notice) => notice.where === where), ({ id }) => id, item));
}

// An editor that is still open is closed, which keeps its text.
export const closeEditor = () => $("td .editor")?.dispatchEvent(new Event("finish"));
