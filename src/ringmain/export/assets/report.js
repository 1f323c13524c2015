// Puts the report together from the data in the page.
import { drawChart } from "./charts.js";
import { activate } from "./dom.js";
import { NetworkMap } from "./map.js";
import { Tables } from "./table.js";

const data = JSON.parse(document.getElementById("data").textContent);
const map = data.layers.length ? new NetworkMap(document.getElementById("map"), data) : null;
new Tables(document.getElementById("tables"), data.tables, map && ((element, index) => map.locate(element, index)));
for (const row of document.querySelectorAll(".ranking tbody tr")) {
  const { element } = data.tables.find((table) => table.name === row.dataset.table);
  if (map && element) activate(row, () => map.locate(element, Number(row.dataset.row)));
}
document.querySelectorAll(".chart").forEach((host, i) => drawChart(host, data.charts[i], data.palette));
