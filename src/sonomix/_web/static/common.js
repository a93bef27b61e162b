// Elements, requests and refusals. The user's text enters the page only as text nodes.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

export function button(text, label, onclick) {
  return element("button", { type: "button", "aria-label": label, title: label, onclick }, text);
}

// Returns the response, or throws a refusal: {message, hint, options}.
export async function ask(url, body) {
  const size = [...(body?.values() ?? [])].reduce((sum, part) => sum + (part.size ?? 0), 0);
  refuseOversized(size);
  const response = await fetch(url, body && { method: "POST", body }).catch(() => {
    throw { message: 'sonomix does not answer.\nStart it again with "sonomix serve".' };
  });
  if (!response.ok) throw (await response.json()).refusal;
  return response;
}

export function refuseOversized(size) {
  const { mostBytes, tooLarge } = document.body.dataset;
  if (size > Number(mostBytes)) throw { message: tooLarge };
}

export function refusalBox({ message, hint }) {
  return element("div", { class: "refusal" }, message, hint && element("p", { class: "soft" }, hint));
}

export function showRefusal(part, refusal) {
  part.querySelector(".problem").replaceChildren(...(refusal ? [refusalBox(refusal)] : []));
}

// Runs some work for a button, and shows its refusal in that part of the page.
export async function working(control, part, work) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  showRefusal(part, null);
  try {
    await work();
  } catch (refusal) {
    showRefusal(part, refusal);
  } finally {
    control.ariaBusy = "false";
  }
}

export function onSubmit(form, work) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    working(form.querySelector(".primary"), form, work);
  });
}

export function debounced(work, delay) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, delay);
  };
}
