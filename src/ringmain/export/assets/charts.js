// Charts in two dimensions, drawn by Plotly. `Chart` in `results/presentation.py` lists the styles.
import { COLOURS } from "./colours.js";
import { el } from "./dom.js";

const PLOTLY_MODE_OF_STYLE = {
  curve: "lines+markers",
  line: "lines",
  steps: "lines",
  points: "markers",
  matrix: "markers",
};

// The series take these in turn, so that they differ in more than colour.
const DASHES = ["solid", "dash", "dashdot"];
const SYMBOLS = ["circle", "square", "triangle-up", "diamond"];

// The room that the name of a point needs, as a share of the extent of all points.
const NAME_WIDTH = 0.14;
const NAME_HEIGHT = 0.06;

/** Draws one of the page's `charts` into an element, or says that it has no values. */
export function drawChart(host, chart, palette) {
  const isEmpty = chart.series.every(({ y }) => y.every((value) => value === null));
  if (isEmpty) {
    host.append(el("p", { class: "bar" }, "There are no values to draw; see the notices."));
    return;
  }

  const layout = chartLayout(chart, getComputedStyle(host).fontFamily);
  let traces;
  if (chart.style === "spans") {
    traces = ganttTraces(chart, palette);
    const laneCount = new Set(chart.lanes).size;
    host.style.minHeight = `${Math.min(900, 70 + 16 * laneCount)}px`;
  } else {
    traces = chart.series.map((series, index) => seriesTrace(chart, series, index, palette));
  }
  Plotly.newPlot(host, traces, layout, { displayModeBar: false, responsive: true });
}

// Plotly reads markup in every label, so each text of the user's must pass through this.
function escapeMarkup(text) {
  return text.replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function seriesTrace(chart, series, index, palette) {
  const mode = PLOTLY_MODE_OF_STYLE[chart.style] ?? "lines";
  const color = palette.series[index];
  return {
    x: series.x,
    y: series.y,
    mode,
    name: escapeMarkup(series.name),
    showlegend: mode !== "markers" || chart.series.length > 1,
    hovertext: series.names.map(escapeMarkup),
    line: {
      color,
      shape: chart.style === "steps" ? "hv" : "linear",
      dash: mode === "lines" ? DASHES[index % DASHES.length] : "solid",
    },
    marker: {
      symbol: SYMBOLS[index % SYMBOLS.length],
      size: markerSize(chart.style, series.x.length),
      color,
      opacity: chart.style === "points" ? 0.7 : 1,
    },
  };
}

function markerSize(style, pointCount) {
  if (style === "points") return 7;
  if (style === "matrix" && pointCount > 500) return 2.5;
  return 6;
}

// The first series becomes bars from x to y, and any others become dots in the same lanes.
function ganttTraces(chart, palette) {
  const [{ x: starts, y: ends, names }, ...dotSeries] = chart.series;
  const lanes = chart.lanes.map(escapeMarkup);
  const barNames = names.map(escapeMarkup);
  const rounded = (value) => Number(value.toPrecision(4));
  const hovertext = lanes.map((lane, row) => {
    const name = barNames[row] ?? lane;
    return `${name}: ${rounded(starts[row])} to ${rounded(ends[row])}`;
  });

  const bars = {
    type: "bar",
    orientation: "h",
    y: lanes,
    base: starts,
    x: ends.map((end, row) => end - starts[row]),
    marker: { color: alternatingColours(chart.lanes, palette.spans) },
    width: 0.62,
    showlegend: false,
    text: barNames,
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
    hoverinfo: "text",
    hovertext,
  };
  const dots = dotSeries.map((series) => ({
    x: series.y,
    y: lanes,
    mode: "markers",
    name: escapeMarkup(series.name),
    marker: { color: COLOURS.ink },
    showlegend: false,
  }));
  return [bars, ...dots];
}

// Returns a colour for each bar that differs from that of the bar before it in its lane.
function alternatingColours(laneOfRow, colours) {
  const barsInLane = new Map();
  return laneOfRow.map((lane) => {
    const earlierBars = barsInLane.get(lane) ?? 0;
    barsInLane.set(lane, earlierBars + 1);
    return colours[earlierBars % colours.length];
  });
}

function chartLayout(chart, fontFamily) {
  const hoversOnePoint = ["points", "spans", "matrix"].includes(chart.style);
  const layout = {
    xaxis: axisLayout(chart.xLabel, chart.log.includes("x")),
    yaxis: axisLayout(chart.yLabel, chart.log.includes("y")),
    shapes: chart.marker === null ? [] : [thisRunRule(chart.marker)],
    hovermode: hoversOnePoint ? "closest" : "x unified",
    annotations: chart.named ? pointNames(chart) : [],
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    margin: { l: 70, r: 20, t: 36, b: 52 },
    paper_bgcolor: "#0000",
    font: { family: fontFamily, color: COLOURS.ink },
  };
  if (chart.floor !== null) {
    const highest = Math.max(1, ...chart.series.flatMap(({ y }) => y));
    layout.yaxis.range = [chart.floor - 0.02, 1.05 * highest];
  }
  if (chart.style === "matrix") {
    layout.yaxis.autorange = "reversed";
    layout.yaxis.zeroline = false;
  }
  if (chart.style === "spans") {
    layout.yaxis = {
      type: "category",
      autorange: "reversed",
      automargin: true,
      dtick: 1,
      tickfont: { size: 11 },
      showgrid: false,
    };
    layout.barmode = "overlay";
    layout.uniformtext = { mode: "hide", minsize: 9 };
    layout.margin.t = 8;
  }
  return layout;
}

function axisLayout(label, isLog) {
  const axis = {
    title: { text: escapeMarkup(label) },
    gridcolor: COLOURS.grid,
    zerolinecolor: COLOURS.zeroLine,
    hoverformat: ".4~g",
    type: "linear",
  };
  return isLog ? { ...axis, type: "log", dtick: 1, tickformat: "~g" } : axis;
}

function thisRunRule(x) {
  return {
    type: "line",
    x0: x,
    x1: x,
    yref: "paper",
    y0: 0,
    y1: 1,
    name: "This run",
    showlegend: true,
    line: { color: COLOURS.muted, dash: "dot", width: 1.5 },
  };
}

// Names the points of the table's first rows. A name that would cover an earlier one is left off.
function pointNames(chart) {
  const points = annotationPoints(chart);
  const width = extentOf(points.map((point) => point.x));
  const height = extentOf(points.map((point) => point.y));
  const areApart = (one, other) =>
    Math.abs(one.x - other.x) > NAME_WIDTH * width ||
    Math.abs(one.y - other.y) > NAME_HEIGHT * height;

  const candidates = points.filter((point) => point.row < chart.named);
  candidates.sort((a, b) => a.row - b.row);
  const named = [];
  for (const point of candidates) {
    if (named.every((earlier) => areApart(earlier, point))) named.push(point);
  }
  return named.map(({ x, y, name }) => ({
    x,
    y,
    text: escapeMarkup(name),
    showarrow: false,
    yshift: 11,
    font: { size: 11 },
  }));
}

// Returns every point as Plotly places an annotation, which on a log axis is by its logarithm.
function annotationPoints(chart) {
  const onAxis = (axis, value) => (chart.log.includes(axis) ? Math.log10(value) : value);
  const points = [];
  for (const { x, y, rows, names } of chart.series) {
    rows.forEach((row, i) => {
      points.push({ row, x: onAxis("x", x[i]), y: onAxis("y", y[i]), name: names[i] });
    });
  }
  return points;
}

// There may be too many values to spread into the arguments of Math.max.
function extentOf(values) {
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return most - least;
}
