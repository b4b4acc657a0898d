// Puts a plaything in an element, on a page or in a notebook.
import { html } from "./drawing.js";
import { exchange } from "./exchange.js";
import { graph } from "./graph.js";
import { queue } from "./queue.js";

export function mount(element, scene) {
  const { title, parts, update, stepBy } = { queue, exchange, graph }[scene.kind](scene);
  const attributes = {
    class: `plaything ${scene.kind} tex2jax_ignore mathjax_ignore`, // a `$` in an id is not maths
    role: "group",
    "aria-label": title,
  };
  const shown = parts.map((part) =>
    typeof part === "string" ? html("p", { class: "help" }, part) : part
  );
  element.append(Object.assign(html("div", attributes, shown), { stepBy }));
  for (const control of element.querySelectorAll("[tabindex], button, input, select, summary")) {
    control.dataset.lmSuppressShortcuts = true; // or JupyterLab captures the key presses
  }
  update();
}

export default { render: ({ model, el }) => mount(el, model.get("scene")) };
