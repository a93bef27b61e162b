// The menus above a column, which say what it holds on its own sheet.
import { choicesOn } from "./choices.js";
import { $, element } from "./common.js";
import { keyed, setText } from "./drawing.js";
import { actions, sourceNamed, state } from "./store.js";

const MORE = "more";

const [usual, every] = ["#usual", "#menu"].map((template) => $(template).content.firstElementChild);
const option = (list, value) => [...list.options].find((each) => each.value === value);
const isShare = ({ key }) => /^(composition|(x|w|phi|φ)\d+)$/.test(key);
export const isMeasurement = (column) => column.key && !isShare(column) && !["temperature", "pressure", "sample"].includes(column.key);
let menus = 0;

const meaningOn = (sheet, name) => choicesOn(state, sourceNamed(sheet.source), sheet, "column").findLast((each) => each.name === name)?.meaning ?? "";
const partsOf = (meaning) => meaning.match(/^(.*?)(?:\[(.*)\])?$/).slice(1).map((part) => part ?? "");

// Returns the other sheets that have such a column, and not yet this meaning for it.
const alike = ({ sheet, column: { name } }, meaning) =>
  state.reading.sheets.filter((other) => other !== sheet && other.columns.some((each) => each.name === name) && meaningOn(other, name) !== meaning);

export function menu({ column }) {
  const about = `column ${column.letter}, ${column.header}`;
  const declare = (meaning, sheets = [node.item.sheet]) => actions.declare(sheets, column.name, meaning);
  const now = () => meaningOn(node.item.sheet, column.name);
  const reading = element("div", { id: `reading-${++menus}` });
  const kinds = Object.assign(usual.cloneNode(true), { ariaLabel: `Quantity in ${about}` });
  kinds.setAttribute("aria-describedby", reading.id);
  kinds.addEventListener("change", () => {
    if (kinds.value !== MORE) return declare(kinds.value);
    kinds.replaceChildren(...every.cloneNode(true).children);
    [kinds.value] = partsOf(now());
    if (navigator.userActivation?.isActive) kinds.showPicker?.();
  });
  const units = element("select", { "aria-label": `Unit of ${about}`, onchange: () => declare(kinds.value + (units.value && `[${units.value}]`)) });
  const others = element("button", { type: "button", onclick: () => (declare(now(), alike(node.item, now())), kinds.focus()) });
  const node = element("div", { class: "menu" }, element("div", { class: "header" }, column.header), kinds, units, reading, element("div", { class: "soft" }), others);
  return node;
}

export function drawMenu(node, { sheet, column }) {
  const [, kinds, units, reading, remark, others] = node.children;
  const meaning = meaningOn(sheet, column.name);
  const count = meaning ? alike({ sheet, column }, meaning).length : 0;
  others.hidden = !count;
  setText(others, count ? `Use on the other ${count === 1 ? "sheet" : `${count} sheets`} too` : "");
  if (node.from?.[0] === column && node.from[1] === meaning) return;
  // A menu that is open shows what the user points at, until that is chosen.
  if (node.from?.[1] !== meaning) {
    const [key, unit] = partsOf(meaning);
    if (!option(kinds, key)) kinds.replaceChildren(...every.cloneNode(true).children);
    kinds.value = key;
    const choices = kinds.selectedOptions[0]?.dataset.units?.split("|").filter(Boolean) ?? [];
    keyed(units, ["", ...choices], String, (each) => new Option({ "": "Automatic unit", 1: "no unit" }[each] ?? each, each));
    Object.assign(units, { value: unit, hidden: !choices.length });
  }
  node.from = [column, meaning];

  // The remark on a composition already names it, and its component.
  const name = option(every, column.key)?.text ?? column.key;
  const [title, more] = name && !isShare(column) ? [name, column.remark] : [column.remark, ""];
  reading.className = name ? "reading" : "reading unused";
  setText(reading, [title, column.unit].filter(Boolean).join(", "));
  setText(remark, more);
}
