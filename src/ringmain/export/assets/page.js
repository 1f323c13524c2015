// Brings the sections of a result to life, in the report and in the app.
import { drawChart } from "./charts.js";
import { activate, el } from "./dom.js";
import { NetworkMap } from "./map.js";
import { drawSolid } from "./solids.js";
import { Tables } from "./table.js";

function letEnlarge(figure) {
  const toggle = el("button", { type: "button", class: "enlarge", onclick: () => {
    toggle.textContent = figure.classList.toggle("enlarged") ? "Shrink" : "Enlarge";
    figure.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.Plots.resize(chart));
    figure.scrollIntoView({ block: "nearest" });
  } }, "Enlarge");
  figure.append(toggle);
}

export function mount(root, data) {
  const all = (selector) => root.querySelectorAll(selector);
  all("[data-style]").forEach((element) => (element.style.cssText = element.dataset.style)); // the app allows no style attribute
  root.querySelector(".caution a")?.addEventListener("click", (event) => (event.preventDefault(), root.querySelector("#notices").scrollIntoView()));
  const map = data.layers.length ? new NetworkMap(root.querySelector("#map"), data) : null;
  new Tables(root.querySelector("#tables"), data.tables, (table) => map?.locator(table));
  for (const row of all(".ranking tbody tr")) {
    const table = data.tables.find(({ name }) => name === row.dataset.table), locate = table && map?.locator(table);
    if (locate) activate(row, () => locate(Number(row.dataset.row)));
  }
  all(".chart").forEach((host, i) => drawChart(host, data.charts[i], data.palette));
  all(".solid").forEach((host, i) => drawSolid(host, data.solids[i]));
  all("figure").forEach(letEnlarge);
}
