// Curves, drawn by Plotly. It reads markup in labels, so names are escaped.
import { el } from "./dom.js";

export function drawChart(host, { series, style, xLabel, yLabel, log, marker }, palette) {
  if (series.every(({ y }) => y.every((value) => value === null))) {
    host.append(el("p", { class: "bar" }, "There are no values to draw; see the notices."));
    return;
  }
  const mode = { curve: "lines+markers", points: "markers" }[style] ?? "lines";
  const traces = series.map(({ name, x, y }, i) => ({
    x, y, mode, name: name.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`), showlegend: style !== "points",
    line: { color: palette.series[i], shape: style === "steps" ? "hv" : "linear", dash: mode === "lines" ? ["solid", "dash", "dashdot"][i % 3] : "solid" },
    marker: { symbol: ["circle", "square", "triangle-up", "diamond"][i % 4], size: 6, color: palette.series[i], opacity: style === "points" ? 0.6 : 1 },
  }));
  const axis = (text) => ({
    title: { text }, type: log ? "log" : "linear", gridcolor: "#e6eaed", zerolinecolor: "#b9c2c9", hoverformat: ".4~g",
    ...(log && { dtick: 1, tickformat: "~g" }),
  });
  const rule = { type: "line", x0: marker, x1: marker, yref: "paper", y0: 0, y1: 1, name: "This run", showlegend: true,
    line: { color: "#5b6973", dash: "dot", width: 1.5 } };
  const layout = {
    xaxis: axis(xLabel), yaxis: axis(yLabel), shapes: marker === null ? [] : [rule], hovermode: style === "points" ? "closest" : "x unified",
    legend: { orientation: "h", y: 1.14 }, margin: { l: 70, r: 20, t: 36, b: 52 }, paper_bgcolor: "#0000",
    font: { family: getComputedStyle(host).fontFamily, color: "#1b2830" },
  };
  Plotly.newPlot(host, traces, layout, { displayModeBar: false, responsive: true });
}
