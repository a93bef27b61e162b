// The sheets' cells, with the user's edits over them, a menu above each column and a refusal beside its cell.
import { choicesOn } from "./choices.js";
import { $, element, refusalBox } from "./common.js";
import { keyed, redraw, setText, view } from "./drawing.js";
import { drawMenu, menu } from "./menu.js";
import { actions, sourceNamed, state } from "./store.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export { isMeasurement } from "./menu.js";

// A cell of a finding is {source, place, row, column}, with the row counted from 1 and the column from 0.
const isOn = (sheet, { source, place }) => sheet.source === source && sheet.name === place[1];
export const sheetOf = (cell) => state.reading.sheets.find((sheet) => isOn(sheet, cell));
export const cellAt = (cell) => cellIn([...$("#sheets").children].find(({ item }) => isOn(item, cell)), cell);
const cellIn = (node, { row, column }) => node?.querySelector(`tr[data-row="${row}"]`)?.cells[column + 1];

// A sheet was read with the edits of its time. This is what the file itself holds.
export const originalOf = (sheet, name, text) => sheet?.originals[name] ?? text;

export function isInSheet() {
  const { refusal, sheets } = state.reading;
  return Boolean(refusal) && !refusal.missing?.length && !refusal.status && sheets.some(({ refused }) => refused?.row || refused?.letter);
}

export const revealRefusal = () => $("#sheets td.refused, #sheets th.refused select")?.focus();

// Scrolls a cell's own sheet to it, and leaves the page where it is. A sheet that the user is in stays too.
function reveal(cell) {
  const box = cell?.closest(".scroll");
  if (!box || box.matches(":hover") || box.contains(document.activeElement)) return;
  const hidden = box.querySelector("thead").offsetHeight;
  box.scrollTo(cell.offsetLeft + (cell.offsetWidth - box.clientWidth) / 2, cell.offsetTop - (box.clientHeight + hidden) / 2);
}

function sheetView() {
  const table = element("table", { role: "grid" }, element("thead", {}, element("tr", {}, element("td"))), element("tbody"));
  const node = element("div", { class: "sheet" }, element("h3"), element("div", { class: "problem" }), element("div", { class: "scroll" }, table), element("p", { class: "soft" }));
  navigable(node, table.tBodies[0]);
  return node;
}

function drawSheet(node, sheet) {
  const { refusal, findings, leftOut } = state.reading;
  const source = sourceNamed(sheet.source);
  drawMenus(node, sheet);
  const from = [sheet, source?.choices, state.moves, refusal, findings, leftOut];
  if (node.from?.every((each, at) => each === from[at])) return;
  node.from = from;

  const place = isInSheet() && sheet.refused;
  const edits = new Map(choicesOn(state, source, sheet, "edit").map((edit) => [edit.cell, edit]));
  const marks = new Map([...edits.values()].map(({ cell, before }) => [cell, ["corrected", `Changed from ${before || "nothing"}`]]));
  const mark = (cells, ...own) => cells.forEach((cell) => isOn(sheet, cell) && cell.content === sheet.content && marks.set(cell.name, own));
  mark(leftOut, "left-out", "Left out");
  for (const { severity, message, cells } of findings.toReversed()) mark(cells, severity, message);

  function drawCell(cell, { letter, name, original, row }) {
    if (!cell.firstElementChild) setText(cell, edits.get(name)?.text ?? original);
    const isRefused = place?.row === row && (place.letter ?? letter) === letter;
    const [kind, title] = marks.get(name) ?? [];
    cell.classList.toggle("refused", isRefused);
    for (const [attribute, value] of [["data-mark", kind], ["title", title], ["aria-describedby", isRefused && "refusal-of-cell"]]) {
      if (value) cell.setAttribute(attribute, value);
      else cell.removeAttribute(attribute);
    }
  }
  function drawRow(line, [row, texts]) {
    if (!texts) return line.cells[1].setAttribute("colspan", sheet.letters.length);
    const cells = sheet.letters.map((letter, at) => {
      const name = sheet.cell_names[row]?.[at] ?? letter + row;
      return { letter, name, row, original: originalOf(sheet, name, texts[at] ?? "") };
    });
    keyed(line, cells, ({ letter }) => letter, () => element("td", { tabindex: -1 }), drawCell);
  }
  const box = () => Object.assign(refusalBox(refusal), { id: "refusal-of-cell" });
  const newRow = ([row, texts]) =>
    texts ? element("tr", { "data-row": row }, element("th", { scope: "row" }, String(row))) : element("tr", { class: "beside" }, element("th"), element("td", {}, box()));
  const rows = sheet.rows.flatMap((row) => (place?.row === row[0] ? [row, [refusal.message]] : [row]));
  keyed(node.querySelector("tbody"), rows, ([row]) => row, newRow, drawRow);

  node.querySelector(".problem").replaceChildren(place && rows.length === sheet.rows.length ? box() : "");
  setText(node.querySelector("h3"), (node.querySelector("table").ariaLabel = sheet.label));
  setText(node.lastElementChild, sheet.rows.length < sheet.length ? `${sheet.rows.length} of ${sheet.length} rows are shown. All are read.` : "");
  if (!node.querySelector("tbody [tabindex='0']")) node.querySelector("tbody td")?.setAttribute("tabindex", 0);
}

function drawMenus(node, sheet) {
  const place = isInSheet() && sheet.refused;
  const head = (letter) => element("th", { scope: "col" }, element("span", { class: "letter" }, letter));
  keyed(node.querySelector("thead tr"), sheet.letters, String, head, (cell, letter) => {
    const columns = sheet.columns.filter((column) => column.letter === letter).map((column) => ({ sheet, column }));
    keyed(cell, columns, ({ column }) => [column.name, column.header], menu, drawMenu);
    cell.classList.toggle("refused", place?.letter === letter && !place.row);
  });
}

// The cells are one stop for the Tab key. The arrow keys move among them, and Enter or typing edits one.
function navigable(node, body) {
  const isCell = (target) => target.matches("tr[data-row] > td");
  body.addEventListener("focusin", ({ target }) => {
    if (!isCell(target)) return;
    body.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    target.tabIndex = 0;
  });
  body.addEventListener("dblclick", ({ target }) => isCell(target) && edit(node, target));
  body.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!isCell(target) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (/^\S$/.test(key)) return edit(node, target); // the key then goes to the editor, in place of its text
    if (!STEPS[key] && !["Enter", "F2"].includes(key)) return;
    event.preventDefault();
    if (!STEPS[key]) return edit(node, target);
    const rows = [...body.querySelectorAll("tr[data-row]")];
    rows[rows.indexOf(target.parentNode) + STEPS[key][0]]?.cells[target.cellIndex + STEPS[key][1]]?.focus();
  });
}

// An editor is about the cell that it was opened on, whatever is read meanwhile.
function edit(node, cell) {
  const [sheet, { name, original }, shown] = [node.item, cell.item, cell.textContent];
  if (cell.firstElementChild || !name) return;
  const input = element("input", { class: "editor", "aria-label": `Cell ${name}`, value: shown, size: 1 });
  let isOpen = true;
  function finish() {
    if (!isOpen) return;
    isOpen = false;
    cell.textContent = input.value;
    node.from = null;
    if (input.value === shown) redraw();
    else actions.edit(sheet, name, original, input.value);
  }
  input.addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Escape") input.value = shown;
    if ((key === "Escape" || key === "Enter") && !isComposing) cell.focus();
  });
  // A look at another window, in the middle of a number, leaves the editor open.
  input.addEventListener("blur", () => document.activeElement !== input && finish());
  input.addEventListener("finish", finish);
  cell.replaceChildren(input);
  input.focus();
  input.select();
}

let revealed = {};

view(() => {
  const { sheets, refusal, findings } = state.reading;
  keyed($("#sheets"), sheets, ({ source, name }) => [source, name], sheetView, drawSheet);
  $("#cells").hidden = !$("#sheets").children.length;
  if (refusal !== revealed.refusal) reveal($("#sheets td.refused"));
  if (findings !== revealed.findings) reveal(findings.flatMap(({ cells }) => cells).map(cellAt).find(Boolean));
  revealed = { refusal, findings };
});
