// The zoomable map: its state, its legend and its tooltip.
//
// A large network is slow to paint, so the map is painted on a hidden picture. While the view
// moves, the canvas shows that picture shifted and stretched. It is painted again at rest.
import { COLOURS } from "./colours.js";
import { el, legendEntry, presentIf, resetCanvas, toggleButtons } from "./dom.js";
import { columnValues, rowDetails, rowTitle } from "./format.js";
import { MapGeometry } from "./geometry.js";
import { paintHighlight, paintMap } from "./map-drawing.js";
import { listenToInput } from "./map-input.js";
import { OutagePanel } from "./outage-panel.js";

// A view is the point at the centre, in map coordinates, and a zoom from 1 upwards.
const WHOLE_NETWORK = { x: 0, y: 0, zoom: 1 };
const MAX_ZOOM = 5000;

// In pixels: how far from the pointer a tank's symbol, or any node or link, is still found.
const SYMBOL_REACH = 9;
const POINTER_REACH = 12;

// In milliseconds. A map that paints slower than the first waits for a pause as long as the second.
const FAST_PAINT_TIME = 10;
const REST_TIME = 140;

/** A map of a network with one or more layers of colour, which fills an element of the page. */
export class NetworkMap {
  /** `data` is the page's data. A layer without a title is a plain network, with no colours. */
  constructor(host, data) {
    this.geometry = new MapGeometry(data.geometry);
    this.palette = data.palette;
    this.tables = {}; // the table of nodes as `node`, and that of links as `link`
    for (const table of data.tables) {
      if (table.element) this.tables[table.element] = table;
    }

    // What is shown
    this.layer = null;
    this.rowsByClass = []; // for each colour of the layer, the rows that have it
    this.view = WHOLE_NETWORK;
    this.outage = null; // replaces the layer's colours
    this.pins = { targets: [], points: [] };
    this.highlighted = null; // the target that the tooltip describes
    this.picker = null; // takes the clicks; see `pickWith`

    // The last painting
    this.width = 0;
    this.height = 0;
    this.picture = el("canvas");
    this.pictureView = null;
    this.paintTime = Infinity;
    this.repaintTimer = null;
    this.frameRequest = null;

    this.outagePanel = new OutagePanel(data, () => this.clearOutage());
    this.canvas = el("canvas", {
      tabindex: 0,
      role: "img",
      "aria-label": "Map of the network. Arrow keys move it; plus and minus zoom.",
    });
    this.tooltip = el("div", { class: "tooltip", role: "tooltip", hidden: "" });
    this.legend = el("div", { class: "bar legend" });
    this.#fill(host, data.layers);

    listenToInput(this);
    new ResizeObserver(() => this.#repaint()).observe(this.canvas);
  }

  /** The pixels for each unit of map coordinates. */
  get scale() {
    const maxScale = 1e4; // for a network that is a single point
    const fitted = Math.min(this.#scaleToFit(this.geometry), maxScale);
    return this.view.zoom * 0.93 * fitted;
  }

  /** Returns a function that shows a row of this table on the map, or null if it cannot. */
  locatorFor(table) {
    if (this.outagePanel.hasOutages(table.name)) {
      return (row) => this.#locateOutage(table.name, row);
    }
    if (table.element) {
      return (index) => this.#locateTarget({ element: table.element, index });
    }
    return null;
  }

  /**
   * Hands each click to `onPick`, with the nearest target or null, and the point in the model's
   * coordinates. If `only` is "node" or "link", no other kind is found. Null stops the picking.
   */
  pickWith(onPick, only) {
    this.picker = onPick ? { onPick, only } : null;
    this.canvas.classList.toggle("picking", Boolean(onPick));
  }

  /** Marks some targets, and some points in the model's coordinates, in place of earlier ones. */
  pin(targets, points) {
    this.pins = { targets, points };
    this.#repaint();
  }

  /**
   * Shows an outage that is in no table, or none for null. Besides its `links` and its `nodes` by
   * grade it has `valves`: the link and the node of each valve to close.
   */
  showOutage(outage) {
    this.outage = outage;
    const entries = [];
    if (outage?.links.length) {
      entries.push(["Out of service", this.palette.out], ...this.palette.grades);
    }
    if (outage?.valves.length) {
      entries.push(["Valve to close", COLOURS.valve]);
    }
    for (const earlier of this.legend.querySelectorAll(".mark")) {
      earlier.remove();
    }
    const hint = this.legend.lastChild;
    hint.before(...entries.map(([text, colour]) => legendEntry(text, colour, "mark dot")));
    this.#repaint();
  }

  /** Goes back from an outage to the layer's own colours. */
  clearOutage() {
    this.outagePanel.close();
    this.outage = null;
    this.clearHighlight();
    this.#repaint();
  }

  /** Zooms about a point that lies so many pixels from the centre, and keeps that point still. */
  zoomBy(factor, offsetX = 0, offsetY = 0) {
    const { x, y, zoom } = this.view;
    const newZoom = Math.max(1, Math.min(MAX_ZOOM, zoom * factor));
    const shift = (1 - zoom / newZoom) / this.scale;
    this.#moveTo({ x: x + offsetX * shift, y: y + offsetY * shift, zoom: newZoom });
  }

  /** Moves the network by so many pixels. */
  panBy(dx, dy) {
    const { x, y, zoom } = this.view;
    this.#moveTo({ x: x - dx / this.scale, y: y - dy / this.scale, zoom });
  }

  /** Highlights and describes what lies at a pixel of the canvas. */
  hoverAt(left, top) {
    const target = this.#targetAt(left, top, this.layer.element);
    if (target) {
      this.#highlight(target, left, top);
    } else {
      this.clearHighlight();
    }
  }

  /** Acts on a click at a pixel of the canvas: it goes to the picker, or shows a link's outage. */
  clickAt(left, top) {
    const target = this.#targetAt(left, top, "link");
    if (this.picker) {
      const [x, y] = this.#pointAt(left, top);
      this.picker.onPick(target, this.geometry.toModel(x, y));
      return;
    }

    const tableName = this.layer.outages;
    if (!this.outagePanel.hasOutages(tableName)) return;
    const isLink = target?.element === "link";
    const row = isLink ? this.outagePanel.rowOfLink(tableName, target.index) : null;
    if (row === null) {
      this.clearOutage();
      return;
    }
    this.outage = this.outagePanel.open(tableName, row);
    this.clearHighlight();
    this.#repaint();
  }

  /** Removes the halo and the tooltip. */
  clearHighlight() {
    this.highlighted = null;
    this.tooltip.hidden = true;
    this.#requestFrame();
  }

  #fill(host, layers) {
    const zoomButtons = el(
      "div",
      { class: "zoom" },
      zoomButton("+", "Zoom in", () => this.zoomBy(2)),
      zoomButton("−", "Zoom out", () => this.zoomBy(0.5)),
      zoomButton("Fit", "Show the whole network", () => this.#moveTo(WHOLE_NETWORK)),
    );
    const stage = el("div", { class: "stage" });
    stage.append(this.canvas, zoomButtons, this.outagePanel.element, this.tooltip);

    const layerBar = el("div", { class: "bar" });
    host.classList.add("card");
    if (layers[0].title) host.append(layerBar);
    host.append(stage, this.legend);

    // This shows the first layer, so the canvas must be in the page by now.
    const titles = layers.map((layer) => layer.title);
    layerBar.append(...toggleButtons(titles, (index) => this.#showLayer(layers[index])));
  }

  #showLayer(layer) {
    this.layer = layer;
    this.outagePanel.close();
    this.outage = null;
    this.rowsByClass = layer.colours.map(() => []);
    layer.classes.forEach((colourClass, row) => {
      if (colourClass >= 0) this.rowsByClass[colourClass].push(row);
    });

    const coloursLinks = layer.element === "link" && layer.title;
    this.legend.replaceChildren(
      colourRamp(layer),
      el("span", { class: "key none" }, coloursLinks ? "None" : "Link"),
      ...layer.marks.map(([text, colour]) => legendEntry(text, colour, "mark")),
      el("span", { class: "key source" }, "Source"),
      el("span", { class: "key tank" }, "Tank"),
      el("span", { class: "end" }, this.#usageHint()),
    );
    this.#repaint();
  }

  #usageHint() {
    const { outages, click, hint } = this.layer;
    const usual = "Scroll to zoom, drag to move, point for details";
    if (this.outagePanel.hasOutages(outages)) return `${usual}, click a link ${click}`;
    return hint ? `${usual}, ${hint}` : usual;
  }

  #locateOutage(tableName, row) {
    this.outage = this.outagePanel.open(tableName, row);
    const box = this.geometry.boxAround(this.outage.links, this.outage.nodes.flat());
    const zoomToFit = (0.6 * this.#scaleToFit(box) * this.view.zoom) / this.scale;
    if (zoomToFit < 1) {
      this.view = WHOLE_NETWORK;
    } else {
      const zoom = Math.min(zoomToFit, Math.max(1, this.#closeUpZoom()));
      this.view = { x: box.x, y: box.y, zoom };
    }
    this.clearHighlight();
    this.#repaint();
    this.canvas.scrollIntoView({ block: "center" });
  }

  #locateTarget(target) {
    const [x, y] = this.geometry.middle(target);
    this.view = { x, y, zoom: Math.max(this.view.zoom, this.#closeUpZoom()) };
    this.#repaint();
    this.canvas.scrollIntoView({ block: "center" });
    this.#highlight(target, this.width / 2, this.height / 2);
  }

  // The zoom at which about eight links lie across the map.
  #closeUpZoom() {
    return Math.sqrt(this.geometry.links.length) / 8;
  }

  // The scale at which a box just fits on the canvas. A side of the box may have no length.
  #scaleToFit(box) {
    const tiny = 1e-9;
    return Math.min(this.width / (box.width || tiny), this.height / (box.height || tiny));
  }

  #moveTo(view) {
    this.view = view;
    this.clearHighlight();
    clearTimeout(this.repaintTimer);
    const delay = this.paintTime < FAST_PAINT_TIME ? 0 : REST_TIME;
    this.repaintTimer = setTimeout(() => this.#repaint(), delay);
  }

  // Converts a pixel of the canvas to map coordinates.
  #pointAt(left, top) {
    const x = this.view.x + (left - this.width / 2) / this.scale;
    const y = this.view.y + (top - this.height / 2) / this.scale;
    return [x, y];
  }

  #targetAt(left, top, preferred) {
    const [x, y] = this.#pointAt(left, top);
    const only = this.picker?.only;
    if (this.picker && only !== "link") {
      // The symbol of a tank or a reservoir covers its links, so it wins over them.
      const node = this.geometry.nearest(x, y, SYMBOL_REACH / this.scale, "node", "node");
      const kinds = columnValues(this.tables.node, "kind");
      if (node && kinds[node.index] !== "junction") return node;
    }
    return this.geometry.nearest(x, y, POINTER_REACH / this.scale, only ?? preferred, only);
  }

  // Gives a target a halo, and a tooltip beside a pixel of the canvas.
  #highlight(target, left, top) {
    const table = this.tables[target.element];
    const { tooltip } = this;
    this.highlighted = target;
    tooltip.hidden = false;
    tooltip.replaceChildren(rowTitle(table, target.index), ...rowDetails(table, target.index));

    // It is measured in the corner, where no edge squeezes it.
    tooltip.style.left = 0;
    tooltip.style.top = 0;
    const { offsetWidth: width, offsetHeight: height } = tooltip;
    const fitsOnTheRight = left + width + 20 < this.width;
    const tooltipLeft = fitsOnTheRight ? left + 16 : left - width - 16;
    const tooltipTop = Math.min(top + 12, this.height - height - 6);
    tooltip.style.left = `${Math.max(0, tooltipLeft)}px`;
    tooltip.style.top = `${Math.max(0, tooltipTop)}px`;
    this.#requestFrame();
  }

  // Paints the picture anew for the present view, and shows it.
  #repaint() {
    const started = performance.now();
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    if (this.width === 0) return; // the map is hidden, or not yet in the page

    resetCanvas(this.canvas, this.width, this.height);
    paintMap(resetCanvas(this.picture, this.width, this.height), this);
    this.pictureView = this.view;
    const ramp = this.legend.firstChild;
    ramp.style.visibility = this.outage ? "hidden" : "";
    this.#showFrame();
    this.paintTime = performance.now() - started;
  }

  #requestFrame() {
    this.frameRequest ??= requestAnimationFrame(() => this.#showFrame());
  }

  // Copies the picture to where it belongs in the present view, and adds the halo.
  #showFrame() {
    this.frameRequest = null;
    if (!this.pictureView) return;
    const { width, height, scale, view, pictureView } = this;
    const context = this.canvas.getContext("2d");
    const pixelRatio = this.canvas.width / width;
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);

    const stretch = view.zoom / pictureView.zoom;
    const left = (width * (1 - stretch)) / 2 + (pictureView.x - view.x) * scale;
    const top = (height * (1 - stretch)) / 2 + (pictureView.y - view.y) * scale;
    context.drawImage(this.picture, left, top, width * stretch, height * stretch);
    if (this.highlighted) paintHighlight(context, this, this.highlighted);
  }
}

function zoomButton(text, label, onclick) {
  return el("button", { type: "button", title: label, "aria-label": label, onclick }, text);
}

// The legend of a layer's colours.
function colourRamp(layer) {
  const background = `linear-gradient(to right, ${layer.colours.join(",")})`;
  const ticks = layer.ticks.map(([position, text]) =>
    el("span", { style: { left: `${position * 100}%` } }, text),
  );
  return el(
    "div",
    { class: "scale", hidden: presentIf(!layer.title) },
    layer.label,
    el("div", { class: "ramp", style: { background } }),
    el("div", { class: "ticks" }, ...ticks),
  );
}
