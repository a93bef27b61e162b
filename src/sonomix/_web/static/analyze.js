// From the user's files to a report. Whenever the state asks for something else, the input is read and checked again.
import { pairOf, placeOf, placesOf } from "./choices.js";
import { $, debounced, onSubmit, withProgress } from "./common.js";
import { addTyped } from "./components.js";
import { analysisRequest, answerTo, filesCopied, readingRequest } from "./requests.js";
import { resultPanel } from "./result.js";
import { revealRefusal } from "./sheet.js";
import { actions, sources, state, subscribe } from "./store.js";
import "./findings.js";
import "./settings.js";
import "./sources.js";

const review = $("#review");
const result = resultPanel("analyze", analysisRequest);
const refreshSoon = debounced(refresh, 300);
const now = () => JSON.stringify(readingRequest());
let [wanted, checking] = ["", Promise.resolve()];

// Returns a choice that was made on an earlier version of its file, and whose place in the present one is not known.
function unplaced({ content, choices }) {
  const isKnown = (choice) => placesOf(choice).every((place) => state.moves[pairOf(choice.basis, content)]?.[placeOf(...place)] !== undefined);
  return choices.find((choice) => choice.basis !== content && !isKnown(choice));
}

async function follow(source) {
  const [{ name, content, choices }, { basis }] = [source, unplaced(source)];
  const places = choices.filter((choice) => choice.basis === basis).flatMap(placesOf);
  const files = [basis, content].map((own) => ["file", { name, content: own }]);
  const { cells } = await answerTo("/follow", [...files, ...places.flatMap(([sheet, cell]) => [["sheet", sheet], ["cell", cell]])]);
  actions.followed(pairOf(basis, content), Object.fromEntries(places.map((place, at) => [placeOf(...place), cells[at]])));
}

// An answer counts the files as they were sent. The state knows them by their names and contents.
const owned = (sent, things) => things.map((each) => ({ ...each, source: sent[each.file].name, content: sent[each.file].content }));

// Reads the input, unless it changes meanwhile. A request that fails leaves the cells as they are.
async function refresh() {
  let asked = now();
  try {
    while (sources().some(unplaced)) await follow(sources().find(unplaced));
    refreshSoon.cancel();
    asked = now();
    const sent = sources().map(({ name, content }) => ({ name, content }));
    if (!sent.length) return actions.readNothing(asked);
    const { sheets, studies, refusal } = await withProgress(review, "Reading", () => answerTo("/preview", readingRequest()));
    if (asked !== now()) return;
    // The sheets may show that a chosen column is gone, which changes the request.
    if (state.reading.checked !== asked || refusal) actions.read({ sheets: owned(sent, sheets), checked: "" });
    if (asked !== now()) return;
    actions.read({ studies, refusal, read: asked, ...(refusal && { findings: [], leftOut: [], verdict: "", checked: asked }) });
    if (!refusal) checking = checking.then(() => check(asked, sent));
  } catch (refusal) {
    if (asked === now()) actions.read({ refusal, read: asked, checked: "" });
  }
}

async function check(asked, sent) {
  if (asked !== now() || asked === state.reading.checked) return;
  const answer = await withProgress($("#checks"), "Checking your data", () => answerTo("/check", readingRequest())).catch(() => null);
  if (asked !== now()) return;
  if (!answer) return actions.read({ findings: [], leftOut: [], verdict: "The checks could not be made.", checked: asked });
  actions.read({
    sheets: owned(sent, answer.sheets),
    findings: answer.findings.map((finding) => ({ ...finding, cells: owned(sent, finding.cells) })),
    leftOut: owned(sent, answer.left_out),
    contents: Object.fromEntries(sent.map(({ name, content }) => [name, content])),
    verdict: answer.findings.length ? "" : "The checks found nothing to correct in the values that were read.",
    checked: asked,
  });
}

async function makeReport() {
  addTyped($("#settings"));
  await filesCopied();
  do await refresh();
  while (state.reading.read !== now());
  await new Promise((resolve) => setTimeout(resolve)); // the views draw first
  const question = $("[data-asks]:not([hidden])");
  if (question) question.scrollIntoView({ block: "center" });
  if (question) return $(question.dataset.field)?.focus({ preventScroll: true });
  if (state.reading.refusal) return revealRefusal();
  const request = analysisRequest();
  result.show(await answerTo("/analyze", request), request);
}

subscribe(() => {
  if (wanted === now() && (state.reading.read || state.reading.sheets.length)) return;
  wanted = now();
  refreshSoon();
});
$("#next").addEventListener("click", () => {
  ($("[data-asks]:not([hidden]), #sheets .refusal") ?? $("#review :is(li.warning, li.error, li.unused)") ?? review).scrollIntoView({ block: "center" });
});
onSubmit($("#settings"), makeReport, review);
