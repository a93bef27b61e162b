// The box for the user's files and pasted cells.
import { $, ask, button, element, refuseOversized } from "./common.js";
import { keyed, noticeList, setText, view } from "./drawing.js";
import { answerTo, copyOf, inTurn } from "./requests.js";
import { actions, state } from "./store.js";

const pasted = $("#pasted");

// Returns what a saved result was made with, under the names of the form's fields.
function fieldsOf(saved) {
  const fields = { ...saved.fields, exclude: "", system: "" };
  for (const input of $("#settings").querySelectorAll("[data-unit]")) fields[input.name] = "";
  for (const group of ["uncertainties", "repeatabilities"]) {
    for (const [key, text] of Object.entries(saved[group])) {
      const unit = ` ${$("#settings").elements[`${group}.${key}`]?.dataset.unit}`;
      fields[`${group}.${key}`] = text.endsWith(unit) ? text.slice(0, -unit.length) : text;
    }
  }
  return fields;
}

// What is wrong with a saved result shows when it is read. Any other failure must not pass for "no options".
async function opened(file) {
  const copy = await copyOf(file);
  const { saved } = await answerTo("/saved", [["file", copy]]).catch((refusal) => {
    if (refusal.status !== 422) throw { message: `${file.name} was not added. ${refusal.message}` };
    return {};
  });
  return saved ? { ...copy, saved, fields: fieldsOf(saved) } : copy;
}

function addFiles(given) {
  inTurn(async () => {
    refuseOversized(given, state.files.filter((old) => !given.some(({ name }) => name === old.name)).length);
    const outcomes = await Promise.allSettled(given.map(opened));
    actions.addFiles(outcomes.map(({ value }) => value).filter(Boolean));
    const failed = outcomes.find(({ reason }) => reason);
    if (failed) throw failed.reason;
  });
}

async function addExample() {
  const { name, text } = await (await ask("/example")).json();
  actions.addFiles([{ name, content: { text }, isExample: true }]);
}

function item({ name, isExample }) {
  const remove = () => {
    actions.removeFile(name);
    $("#choose").focus();
  };
  return element("li", {}, name, element("span"), button("×", `Remove ${name}`, remove));
}

view(() => {
  keyed($("#sources"), state.files, ({ name, isExample }) => [name, isExample], item, (node, { isExample, choices }) => {
    const isEdited = choices.some(({ kind }) => kind === "edit");
    setText(node.firstElementChild, isExample ? " (the example, read alone until you remove it)" : isEdited ? " (with your changes)" : "");
  });
  const { text } = state.contents[state.pasted.content];
  if (pasted.value !== text) pasted.value = text;
});
noticeList($("#notices"), "sources");

$("#choose").addEventListener("click", () => $("#files").click());
$("#example").addEventListener("click", () => inTurn(addExample));
$("#again").addEventListener("click", () => actions.startAgain());
$("#files").addEventListener("change", ({ target }) => {
  addFiles([...target.files]);
  target.value = "";
});
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files") || event.target.type === "file") return;
    event.preventDefault();
    $("#drop").classList.toggle("over", name === "dragover");
    if (name !== "drop") return;
    location.hash = "analyze";
    addFiles([...event.dataTransfer.files]);
  });
}
pasted.addEventListener("input", () => actions.paste(pasted.value));
