// A result: its report and its downloads.
import { ask, element, showRefusal, working } from "./common.js";

export function resultPanel(root) {
  const shape = root.querySelector(".shape");
  const progress = root.querySelector(".progress");
  let url;
  const query = () => new URLSearchParams(new FormData(shape));

  function showReport() {
    const address = `${url}/report?speed_symbol=${shape.elements.speed_symbol.value}`;
    // A new frame, since a new address in the old one would enter the browser's history.
    const old = root.querySelector("iframe");
    const frame = Object.assign(old.cloneNode(), { src: address, onload: () => (progress.textContent = "") });
    progress.textContent = "Drawing the report…";
    old.replaceWith(frame);
    root.querySelector(".full").href = address;
  }

  async function download(form) {
    const response = await ask(`${url}/download/${form}?${query()}`);
    const name = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    progress.textContent = `${name} is in your downloads.`;
  }

  for (const control of root.querySelectorAll("[data-form]")) {
    control.addEventListener("click", () => working(control, root, () => download(control.dataset.form)));
  }
  shape.elements.speed_symbol.addEventListener("change", showReport);

  return {
    // A report never stays beside an input that it was not made from.
    hide: () => (root.hidden = true),
    show(result) {
      url = result.url;
      const ticked = query().getAll("column");
      const tick = (key) => {
        const box = element("input", { type: "checkbox", name: "column", value: key });
        box.checked = ticked.includes(key);
        return element("label", { class: "tick" }, box, key.replaceAll("_", " "));
      };
      root.querySelector(".keys").replaceChildren(...result.keys.map(tick));
      showRefusal(root, null);
      root.hidden = false;
      showReport();
      root.querySelector("h2").focus({ preventScroll: true });
      root.scrollIntoView();
    },
  };
}
