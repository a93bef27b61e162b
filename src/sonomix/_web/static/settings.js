// The form of components, conditions and options, with the fields that depend on what was read.
import { choicesOn } from "./choices.js";
import { $, element } from "./common.js";
import { componentList, tabComponents } from "./components.js";
import { bindForm, keyed, setText, view } from "./drawing.js";
import { isMeasurement } from "./sheet.js";
import { actions, sourceNamed, sources, state } from "./store.js";

const form = $("#settings");
const namesOn = (sheet) => choicesOn(state, sourceNamed(sheet.source), sheet, "components").at(-1)?.names ?? [];
let marked; // the refusal whose fields are marked

function sheetRow() {
  const row = $("#sheet-row").content.firstElementChild.cloneNode(true);
  row.drawNames = componentList(row, () => namesOn(row.item), (names) => actions.setSheetComponents(row.item, names));
  return row;
}

function drawSheets() {
  const tables = state.reading.sheets.filter((sheet) => sheet.columns.some(isMeasurement));
  const own = state.reading.sheets.filter((sheet) => (tables.length > 1 && tables.includes(sheet)) || namesOn(sheet).length);
  keyed($("#by-sheet"), own, ({ source, name }) => [source, name], sheetRow, (row, sheet) => {
    setText(row.querySelector("legend"), sheet.label);
    setText(row.querySelector(".state"), sheet.systems.length ? `Read as ${sheet.systems.join("; ")}.` : "Not read yet.");
    if (!sheet.systems.length && row.wasRead !== false) $("#by-sheet").open = true;
    row.wasRead = sheet.systems.length > 0;
    row.drawNames();
  });
  $("#by-sheet").hidden = !own.length;
}

function chemicalRow({ name }) {
  const field = (group, label) => element("label", { class: "field" }, `${label} of ${name}`, element("input", { name: `${group}.${name}`, spellcheck: "false" }));
  return element("div", { class: "row" }, field("sources", "Source"), field("purities", "Purity"), element("p", { class: "replaces", role: "status" }));
}

function drawChemicals() {
  const stated = state.reading.studies.flatMap((study) => study.chemicals);
  const names = [...new Set(stated.map(({ name }) => name))];
  keyed($("#chemical-rows"), names.map((name) => ({ name })), ({ name }) => name, chemicalRow, (row, { name }) => {
    const [first, second] = row.querySelectorAll("input");
    const replaced = [];
    for (const [input, part, example] of [[first, "source", "Merck"], [second, "purity", ">99.5 mass% (GC)"]]) {
      const own = [...new Set(stated.filter((each) => each.name === name && each[part]).map((each) => each[part]))];
      const typed = state.forms.analyze[input.name]?.trim();
      input.placeholder = own.length ? `${own.join(" or ")}, as in the file` : `such as ${example}`;
      if (typed) replaced.push(...own.filter((text) => text !== typed));
    }
    row.querySelector(".replaces").textContent = replaced.length ? `This replaces what the file has: ${replaced.join(", ")}.` : "";
  });
  $("#chemicals").hidden = !names.length;
}

// A saved result may have the uncertainty of a quantity that the form does not list.
function drawFurtherErrors() {
  for (const name of Object.keys(state.forms.analyze)) {
    const [, group, key] = name.match(/^(uncertainties|repeatabilities)\.(.*)/) ?? [];
    if (!group || form.elements[name]) continue;
    $(`#${group} .row`).append(element("label", { class: "field" }, key.replaceAll("_", " "), element("input", { name, "data-unit": "" })));
  }
}

// What is missing is asked for beside its field. Any other refusal marks the fields that it names.
function drawNeeds({ refusal }) {
  if (refusal === marked) return;
  marked = refusal;
  const missing = refusal?.missing ?? [];
  for (const question of document.querySelectorAll("[data-asks]")) question.hidden = !missing.includes(question.dataset.asks);
  for (const input of form.querySelectorAll("[data-option]")) {
    const named = !missing.length && (refusal?.options?.includes(input.dataset.option) ?? false) && !input.closest("#by-sheet");
    input.classList.toggle("wanted", named);
    if (named) input.closest("details")?.setAttribute("open", "");
  }
}

view(() => {
  const saved = sources().filter((source) => source.saved).length;
  const isSettled = saved > 0 && saved === sources().length;
  $("#conditions").hidden = isSettled || Boolean(sources()[0]?.isExample);
  $("#reopened").hidden = !isSettled;
  $("#joined").hidden = !saved || isSettled;
  drawSheets();
  drawChemicals();
  drawFurtherErrors();
  drawNeeds(state.reading);
});
tabComponents(form, "analyze");
bindForm(form, "analyze");
