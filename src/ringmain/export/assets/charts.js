// Curves, drawn by Plotly. No text of the user's reaches it, since it reads markup in labels.
import { el } from "./dom.js";

export function drawChart(host, { x, series, xLabel, yLabel, log, marker }, palette) {
  if (series.every(({ y }) => y.every((value) => value === null))) {
    host.append(el("p", { class: "bar" }, "There are no values to draw; see the notices."));
    return;
  }
  const traces = series.map(({ name, y }, i) => ({
    x, y, name, mode: "lines+markers", line: { color: palette.series[i] },
    marker: { symbol: ["circle", "square", "triangle-up", "diamond"][i], size: 6 },
  }));
  const axis = (text) => ({
    title: { text }, type: log ? "log" : "linear", gridcolor: "#e6eaed", zerolinecolor: "#b9c2c9", hoverformat: ".4~g",
    ...(log && { dtick: 1, tickformat: "~g" }),
  });
  const rule = { type: "line", x0: marker, x1: marker, yref: "paper", y0: 0, y1: 1, name: "This run", showlegend: true,
    line: { color: "#5b6973", dash: "dot", width: 1.5 } };
  const layout = {
    xaxis: axis(xLabel), yaxis: axis(yLabel), shapes: marker === null ? [] : [rule], hovermode: "x unified",
    legend: { orientation: "h", y: 1.14 }, margin: { l: 70, r: 20, t: 36, b: 52 }, paper_bgcolor: "#0000",
    font: { family: getComputedStyle(host).fontFamily, color: "#1b2830" },
  };
  Plotly.newPlot(host, traces, layout, { displayModeBar: false, responsive: true });
}
