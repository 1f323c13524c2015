// Charts, drawn by Plotly. It reads markup in labels, so names are escaped.
import { el } from "./dom.js";

const plain = (name) => name.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function curveTraces({ series, style }, palette) {
  const mode = { curve: "lines+markers", points: "markers", matrix: "markers" }[style] ?? "lines";
  return series.map(({ name, x, y, names }, i) => ({
    x, y, mode, name: plain(name), showlegend: mode !== "markers" || series.length > 1, hovertext: names.map(plain),
    line: { color: palette.series[i], shape: style === "steps" ? "hv" : "linear", dash: mode === "lines" ? ["solid", "dash", "dashdot"][i % 3] : "solid" },
    marker: { symbol: ["circle", "square", "triangle-up", "diamond"][i % 4], size: { points: 7, matrix: x.length > 500 ? 2.5 : 6 }[style] ?? 6, color: palette.series[i], opacity: style === "points" ? 0.7 : 1 },
  }));
}

function spanTraces({ series: [{ x, y, names }, ...dots], lanes }, palette) {
  const seen = new Map(), lane = lanes.map(plain);
  const color = lanes.map((name) => palette.spans[seen.set(name, (seen.get(name) ?? -1) + 1).get(name) % 2]);
  const round = (value) => Number(value.toPrecision(4));
  return [
    { type: "bar", orientation: "h", y: lane, base: x, x: y.map((end, i) => end - x[i]), marker: { color }, width: 0.62, showlegend: false,
      text: names.map(plain), textposition: "inside", insidetextanchor: "middle", textangle: 0, hoverinfo: "text",
      hovertext: lane.map((name, i) => `${names.length ? plain(names[i]) : name}: ${round(x[i])} to ${round(y[i])}`) },
    ...dots.map((dot) => ({ x: dot.y, y: lane, mode: "markers", name: plain(dot.name), marker: { color: "#1b2830" }, showlegend: false })),
  ];
}

// Names for the first points, but for those that would cover an earlier one.
function pointNames({ series, named, log }) {
  const at = (value, axis) => (log.includes(axis) ? Math.log10(value) : value);
  const points = series.flatMap(({ x, y, rows, names }) => rows.map((row, i) => ({ row, x: at(x[i], "x"), y: at(y[i], "y"), text: names[i] })));
  const span = (axis) => points.reduce((most, p) => Math.max(most, p[axis]), -Infinity) - points.reduce((least, p) => Math.min(least, p[axis]), Infinity);
  const [width, height] = [span("x"), span("y")], shown = [];
  for (const point of points.filter(({ row }) => row < named).sort((a, b) => a.row - b.row)) {
    if (shown.every(({ x, y }) => Math.abs(x - point.x) > 0.14 * width || Math.abs(y - point.y) > 0.06 * height)) shown.push(point);
  }
  return shown.map(({ x, y, text }) => ({ x, y, text: plain(text), showarrow: false, yshift: 11, font: { size: 11 } }));
}

export function drawChart(host, chart, palette) {
  const { series, style, xLabel, yLabel, log, marker, lanes } = chart;
  if (series.every(({ y }) => y.every((value) => value === null))) {
    host.append(el("p", { class: "bar" }, "There are no values to draw; see the notices."));
    return;
  }
  const axis = (name, text) => ({
    title: { text: plain(text) }, gridcolor: "#e6eaed", zerolinecolor: "#b9c2c9", hoverformat: ".4~g", type: "linear",
    ...(log.includes(name) && { type: "log", dtick: 1, tickformat: "~g" }),
  });
  const rule = { type: "line", x0: marker, x1: marker, yref: "paper", y0: 0, y1: 1, name: "This run", showlegend: true,
    line: { color: "#5b6973", dash: "dot", width: 1.5 } };
  const layout = {
    xaxis: axis("x", xLabel), yaxis: axis("y", yLabel), shapes: marker === null ? [] : [rule],
    hovermode: ["points", "spans", "matrix"].includes(style) ? "closest" : "x unified", annotations: chart.named ? pointNames(chart) : [],
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" }, margin: { l: 70, r: 20, t: 36, b: 52 }, paper_bgcolor: "#0000",
    font: { family: getComputedStyle(host).fontFamily, color: "#1b2830" },
  };
  if (chart.floor !== null) layout.yaxis.range = [chart.floor - 0.02, 1.05 * Math.max(1, ...series.flatMap(({ y }) => y))];
  if (style === "matrix") Object.assign(layout.yaxis, { autorange: "reversed", zeroline: false });
  if (style === "spans") {
    layout.yaxis = { type: "category", autorange: "reversed", automargin: true, dtick: 1, tickfont: { size: 11 }, showgrid: false };
    Object.assign(layout, { barmode: "overlay", uniformtext: { mode: "hide", minsize: 9 } });
    layout.margin.t = 8;
    host.style.minHeight = `${Math.min(900, 70 + 16 * new Set(lanes).size)}px`;
  }
  Plotly.newPlot(host, (style === "spans" ? spanTraces : curveTraces)(chart, palette), layout, { displayModeBar: false, responsive: true });
}
