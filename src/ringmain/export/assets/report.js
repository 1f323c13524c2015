// Puts the report together from the data in the page.
import { drawChart } from "./charts.js";
import { activate } from "./dom.js";
import { NetworkMap } from "./map.js";
import { drawSolid } from "./solids.js";
import { Tables } from "./table.js";

const data = JSON.parse(document.getElementById("data").textContent);
const map = data.layers.length ? new NetworkMap(document.getElementById("map"), data) : null;
new Tables(document.getElementById("tables"), data.tables, (table) => map?.locator(table));
for (const row of document.querySelectorAll(".ranking tbody tr")) {
  const table = data.tables.find(({ name }) => name === row.dataset.table), locate = table && map?.locator(table);
  if (locate) activate(row, () => locate(Number(row.dataset.row)));
}
document.querySelectorAll(".chart").forEach((host, i) => drawChart(host, data.charts[i], data.palette));
document.querySelectorAll(".solid").forEach((host, i) => drawSolid(host, data.solids[i]));
