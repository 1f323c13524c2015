// Adds the map, the tables and the charts to the sections of a result, in the report and the app.
import { drawChart3d } from "./charts-3d.js";
import { drawChart } from "./charts.js";
import { el, makeLocatable } from "./dom.js";
import { NetworkMap } from "./map.js";
import { TableBrowser } from "./table.js";

/** Draws `data`, which comes from `page_data.py`, into `root`, which holds `sections.html`. */
export function mount(root, data) {
  applyStyles(root);
  linkToNotices(root);

  const hasMap = data.layers.length > 0;
  const map = hasMap ? new NetworkMap(root.querySelector("#map"), data) : null;
  new TableBrowser(root.querySelector("#tables"), data.tables, (table) => map?.locatorFor(table));
  if (map) linkRankingsToMap(root, data.tables, map);

  root.querySelectorAll(".chart").forEach((host, index) => {
    drawChart(host, data.charts[index], data.palette);
  });
  root.querySelectorAll(".solid").forEach((host, index) => {
    drawChart3d(host, data.solids[index]);
  });
  for (const figure of root.querySelectorAll("figure")) {
    addEnlargeButton(figure);
  }
}

// The app's content security policy forbids style attributes, so templates write `data-style`.
function applyStyles(root) {
  for (const element of root.querySelectorAll("[data-style]")) {
    element.style.cssText = element.dataset.style;
  }
}

// The link scrolls without changing the address, whose fragment chooses the app's screen.
function linkToNotices(root) {
  const link = root.querySelector(".caution a");
  link?.addEventListener("click", (event) => {
    event.preventDefault();
    root.querySelector("#notices").scrollIntoView();
  });
}

function linkRankingsToMap(root, tables, map) {
  for (const row of root.querySelectorAll(".ranking tbody tr")) {
    const table = tables.find(({ name }) => name === row.dataset.table);
    const locate = table ? map.locatorFor(table) : null;
    if (locate) makeLocatable(row, () => locate(Number(row.dataset.row)));
  }
}

function addEnlargeButton(figure) {
  const toggle = el("button", { type: "button", class: "enlarge" }, "Enlarge");
  toggle.addEventListener("click", () => {
    const isEnlarged = figure.classList.toggle("enlarged");
    toggle.textContent = isEnlarged ? "Shrink" : "Enlarge";
    for (const chart of figure.querySelectorAll(".js-plotly-plot")) {
      Plotly.Plots.resize(chart);
    }
    figure.scrollIntoView({ block: "nearest" });
  });
  figure.append(toggle);
}
