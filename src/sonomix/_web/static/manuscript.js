// The choices of tables, figures, theories and digits. They are named as results.json keeps them.
import { element } from "./common.js";
import { keyed, setText } from "./drawing.js";
import { actions, chosenFor, state } from "./store.js";

const MOST_DECIMALS = 10;

const isDecimals = (typed) => /^\d+$/.test(String(typed).trim()) && Number(typed) <= MOST_DECIMALS;
const toggled = (list, name, isIn) => [...list.filter((other) => other !== name), ...(isIn ? [name] : [])];

// Returns the choices that can be sent. Those on a quantity that this result lacks wait until it is back.
export function usableChoices(tab) {
  const [chosen, { keys }] = [chosenFor(tab), state.results[tab]];
  const digits = Object.entries(chosen.digits).filter(([key, typed]) => keys.includes(key) && isDecimals(typed));
  const table_columns = chosen.table_columns.filter((key) => keys.includes(key.split(".")[0]));
  return { ...chosen, table_columns, digits: Object.fromEntries(digits.map(([key, typed]) => [key, Number(typed)])) };
}

// Returns the refusal of a number of decimals that cannot be used, if there is one.
export function wrongDecimals(tab) {
  const [key, typed] = Object.entries(chosenFor(tab).digits).find(([own, text]) => state.results[tab].keys.includes(own) && !isDecimals(text)) ?? [];
  const name = key?.replaceAll("_", " ");
  return key && { key, message: `"${typed}" cannot be the number of decimals of the ${name}.\nUnder For the manuscript, type a whole number from 0 to ${MOST_DECIMALS}, or empty the field.` };
}

// Returns a function that draws the form, from what the server offers to choose from.
export function manuscriptForm(form, tab) {
  const controls = [...form.querySelectorAll("[name]")];
  const property = (control) => (control.type === "checkbox" ? "checked" : "value");
  const choose = (choices) => actions.useChoices(tab, choices);
  const isOut = ({ name, names = [name] }) => names.some((own) => chosenFor(tab).leave_out.includes(own));
  let items = [];

  function tick(onchange, ...label) {
    const box = element("input", { type: "checkbox", onchange: () => onchange(box.checked) });
    return element("label", { class: "tick" }, box, element("span", {}, ...label));
  }

  // A name that covered others too gives way to their own.
  function keep(item, isKept) {
    const { name, key = name, names = [name] } = item;
    const rest = chosenFor(tab).leave_out.filter((other) => !names.includes(other));
    const others = items.filter((other) => other.key !== key && isOut(other) && !other.names.some((own) => rest.includes(own)));
    choose({ leave_out: [...rest, ...others.map((other) => other.key), ...(isKept ? [] : [key])] });
  }

  function entryView(entry) {
    if (typeof entry === "string") return element("h4", {}, entry);
    // The server has escaped every text in it.
    const node = tick((checked) => keep(node.item, checked), Object.assign(element("span"), { innerHTML: entry.html }));
    return node;
  }

  function drawList(selector, groups) {
    const entries = [...groups].filter(([, own]) => own.length).flatMap(([title, own]) => [title, ...own]);
    keyed(form.querySelector(selector), entries, (entry) => [entry.key ?? entry.name ?? entry, entry.html], entryView, (node, entry) => {
      if (entry.html) node.firstElementChild.checked = !isOut(entry);
    });
  }

  function quantityRow({ key, name, unit }) {
    const digits = element("input", { inputmode: "numeric", class: "decimals", "data-key": key, "aria-label": `Decimals of the ${name}` });
    digits.addEventListener("input", () => {
      const { [key]: _, ...others } = chosenFor(tab).digits;
      choose({ digits: digits.value.trim() ? { ...others, [key]: digits.value } : others });
    });
    const onchange = (checked) => choose({ table_columns: toggled(chosenFor(tab).table_columns, key, checked) });
    return element("div", { class: "quantity" }, tick(onchange, name, unit && element("span", { class: "soft" }, ` ${unit}`)), digits);
  }

  function drawQuantity(row, { key, decimals }) {
    const [[box, digits], chosen] = [row.querySelectorAll("input"), chosenFor(tab)];
    const typed = String(chosen.digits[key] ?? "");
    box.checked = chosen.table_columns.includes(key);
    if (digits.value !== typed) digits.value = typed;
    Object.assign(digits, { placeholder: decimals, ariaInvalid: String(Boolean(typed) && !isDecimals(typed)) });
  }

  for (const control of controls) control.addEventListener("change", () => choose({ [control.name]: control[property(control)] }));
  form.addEventListener("submit", (event) => event.preventDefault());

  return (offer) => {
    const { theories = [], quantities = [] } = offer ?? {};
    items = offer?.items ?? [];
    for (const control of controls) control[property(control)] = chosenFor(tab)[control.name];
    for (const kind of ["table", "figure"]) {
      const own = (isMain) => items.filter((item) => item.kind === kind && item.is_main === isMain);
      drawList(`.${kind}s`, [["In the main text", own(true)], ["In the supporting information", own(false)]]);
    }
    drawList(".theories", new Map(theories.map(({ quantity }) => [`Of the ${quantity}`, theories.filter((each) => each.quantity === quantity)])));
    setText(form.querySelector(".no-theories"), offer && !theories.length ? "No theory can be tested on these data." : "");
    keyed(form.querySelector(".quantities"), quantities, ({ key }) => key, quantityRow, drawQuantity);
  };
}
