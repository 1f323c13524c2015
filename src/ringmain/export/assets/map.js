// The zoomable map. While the view moves it shows its last picture, shifted, and redraws on coming to rest.
import { choices, details, el } from "./dom.js";
import { Impacts } from "./impacts.js";
import { Shapes } from "./shapes.js";

const MAX_ZOOM = 5000, VALVE = "#009e73";

export class NetworkMap {
  constructor(host, { geometry, tables, layers, impacts, palette }) {
    this.shapes = new Shapes(geometry);
    this.palette = palette;
    this.tables = Object.fromEntries(tables.filter((table) => table.element).map((table) => [table.element, table]));
    this.impacts = new Impacts(impacts, tables, palette, () => this.showOutage(null));
    this.view = { x: 0, y: 0, zoom: 1 };
    this.picture = el("canvas");
    this.canvas = el("canvas", { tabindex: 0, role: "img", "aria-label": "Map of the network. Arrow keys move it; plus and minus zoom." });
    this.tooltip = el("div", { class: "tooltip", role: "tooltip", hidden: "" });
    this.legend = el("div", { class: "bar legend" });
    const button = (text, label, onclick) => el("button", { type: "button", title: label, "aria-label": label, onclick }, text);
    const zoom = el("div", { class: "zoom" },
      button("+", "Zoom in", () => this.zoomBy(2)), button("−", "Zoom out", () => this.zoomBy(0.5)),
      button("Fit", "Show the whole network", () => this.moveTo({ x: 0, y: 0, zoom: 1 })));
    const bar = el("div", { class: "bar" });
    host.classList.add("card");
    host.append(layers[0].title ? bar : "", el("div", { class: "stage" }, this.canvas, zoom, this.impacts.panel, this.tooltip), this.legend);
    bar.append(...choices(layers.map((layer) => layer.title), (i) => this.showLayer(layers[i])));
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  showLayer(layer) {
    this.layer = layer;
    this.impacts.select(null);
    this.groups = layer.colours.map(() => []);
    layer.classes.forEach((shade, i) => shade >= 0 && this.groups[shade].push(i));
    const ticks = layer.ticks.map(([at, text]) => el("span", { style: { left: `${at * 100}%` } }, text));
    this.legend.replaceChildren(
      el("div", { class: "scale", hidden: layer.title ? null : "" }, layer.label,
        el("div", { class: "ramp", style: { background: `linear-gradient(to right, ${layer.colours})` } }),
        el("div", { class: "ticks" }, ...ticks)),
      el("span", { class: "key none" }, layer.element === "link" && layer.title ? "None" : "Link"),
      ...layer.marks.map(([text, background]) => el("span", { class: "mark" }, el("i", { style: { background } }), text)),
      el("span", { class: "key source" }, "Source"), el("span", { class: "key tank" }, "Tank"),
      el("span", { class: "end" }, `Scroll to zoom, drag to move, point for details${this.impacts.has(layer.outages) ? `, click a link ${layer.click}` : layer.hint ? `, ${layer.hint}` : ""}`));
    this.draw();
  }

  // A function that shows a row of the table on the map, if its rows can be shown.
  locator({ name, element }) {
    if (!this.impacts.has(name)) return element && ((index) => this.locate(element, index));
    return (index) => {
      const { links, nodes } = this.impacts.select(name, index), { x, y, width, height } = this.shapes.bounds(links, nodes.flat());
      const fit = (0.6 * Math.min(this.width / (width || 1e-9), this.height / (height || 1e-9)) * this.view.zoom) / this.scale;
      this.view = fit < 1 ? { x: 0, y: 0, zoom: 1 } : { x, y, zoom: Math.min(fit, Math.max(1, Math.sqrt(this.shapes.links.length) / 8)) };
      this.point(null);
      this.draw();
      this.canvas.scrollIntoView({ block: "center" });
    };
  }

  // Hand each click to `take`, with the nearest element, `only` of one kind if that is given, and the model's coordinates.
  pickWith(take, only) {
    this.picker = take && { take, only };
    this.canvas.classList.toggle("picking", Boolean(take));
  }

  // Ring some nodes and links, and some points in the model's coordinates.
  pin(targets, points) {
    this.pins = { targets, points };
    this.draw();
  }

  // An outage that is in no table: its links, its nodes by grade, and the link and node of each valve to close.
  show(outage) {
    this.impacts.selected = outage;
    const keys = outage?.links.length ? [["Out of service", this.palette.out], ...this.palette.grades] : [];
    if (outage?.valves.length) keys.push(["Valve to close", VALVE]);
    this.legend.querySelectorAll(".mark").forEach((key) => key.remove());
    this.legend.lastChild.before(...keys.map(([text, background]) => el("span", { class: "mark dot" }, el("i", { style: { background } }), text)));
    this.draw();
  }

  showOutage(link) {
    if (link === null) this.impacts.select(null);
    else this.impacts.selectLink(this.layer.outages, link);
    this.point(null);
    this.draw();
  }

  locate(element, index) {
    const [x, y] = this.shapes.middle({ element, index });
    this.view = { x, y, zoom: Math.max(this.view.zoom, Math.sqrt(this.shapes.links.length) / 8) };
    this.draw();
    this.canvas.scrollIntoView({ block: "center" });
    this.point({ element, index }, this.width / 2, this.height / 2);
  }

  // Pixels for each unit of the shapes.
  get scale() {
    return this.view.zoom * 0.93 * Math.min(this.width / (this.shapes.width || 1e-9), this.height / (this.shapes.height || 1e-9), 1e4);
  }

  moveTo(view) {
    this.view = view;
    this.point(null);
    clearTimeout(this.rest);
    this.rest = setTimeout(() => this.draw(), this.drawTime < 10 ? 0 : 140);
  }

  zoomBy(factor, offsetX = 0, offsetY = 0) {
    const { x, y, zoom } = this.view, next = Math.max(1, Math.min(MAX_ZOOM, zoom * factor));
    const shift = (1 - zoom / next) / this.scale;
    this.moveTo({ x: x + offsetX * shift, y: y + offsetY * shift, zoom: next });
  }

  panBy(dx, dy) {
    this.moveTo({ ...this.view, x: this.view.x - dx / this.scale, y: this.view.y - dy / this.scale });
  }

  listen() {
    const canvas = this.canvas, held = new Map();
    let pressed = null;
    const place = ({ offsetX, offsetY }) => [this.view.x + (offsetX - this.width / 2) / this.scale, this.view.y + (offsetY - this.height / 2) / this.scale];
    const kinds = this.tables.node.columns.find(({ name }) => name === "kind").values;
    const under = (event, preferred) => {
      const node = this.shapes.nearest(...place(event), 9 / this.scale, "node", "node"), only = this.picker?.only;
      if (this.picker && only !== "link" && node && kinds[node.index] !== "junction") return node; // a tank's symbol covers its links
      return this.shapes.nearest(...place(event), 12 / this.scale, only ?? preferred, only);
    };
    const hover = (event) => this.point(under(event, this.layer.element), event.offsetX, event.offsetY);
    canvas.addEventListener("click", (event) => {
      if (Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4) return;
      const target = under(event, "link");
      if (this.picker) return this.picker.take(target, this.shapes.toModel(...place(event)));
      if (!this.impacts.has(this.layer.outages)) return;
      this.showOutage(target?.element === "link" ? target.index : null);
    });
    canvas.addEventListener("wheel", (event) => {
      if (event.deltaY > 0 && this.view.zoom === 1) return; // nothing to zoom out of, so let the page scroll
      event.preventDefault();
      const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.0025));
      this.zoomBy(factor, event.offsetX - this.width / 2, event.offsetY - this.height / 2);
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      held.set(event.pointerId, (pressed = event));
      canvas.setPointerCapture(event.pointerId);
      hover(event);
    });
    canvas.addEventListener("pointermove", (event) => {
      const last = held.get(event.pointerId);
      if (!last) return hover(event);
      held.set(event.pointerId, event);
      const other = [...held.values()].find((pointer) => pointer !== event);
      const apart = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
      if (other) this.zoomBy(apart(event) / apart(last));
      else this.panBy(event.clientX - last.clientX, event.clientY - last.clientY);
    });
    for (const name of ["pointerup", "pointercancel"]) canvas.addEventListener(name, (event) => held.delete(event.pointerId));
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.point(null));
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.key === "Escape" && !this.picker) this.showOutage(null);
      if (step) this.panBy(...step);
      if (factor) this.zoomBy(factor);
      if (step || factor) event.preventDefault();
    });
  }

  // Highlight a node or link and describe it at a place on the canvas; null clears both.
  point(target, left, top) {
    this.target = target;
    this.tooltip.hidden = !target;
    if (target) {
      const table = this.tables[target.element], [{ heading, values: ids }] = table.columns;
      this.tooltip.replaceChildren(el("b", {}, `${heading} ${ids[target.index]}`), ...details(table, target.index));
      Object.assign(this.tooltip.style, { left: 0, top: 0 });
      const { offsetWidth: width, offsetHeight: height } = this.tooltip;
      this.tooltip.style.left = `${Math.max(0, left + width + 20 < this.width ? left + 16 : left - width - 16)}px`;
      this.tooltip.style.top = `${Math.max(0, Math.min(top + 12, this.height - height - 6))}px`;
    }
    this.frame ??= requestAnimationFrame(() => this.present());
  }

  // A function that traces links or nodes on a context, leaving out what lies outside the view.
  tracer(context) {
    const { scale, width, height } = this, left = width / 2 - this.view.x * scale, top = height / 2 - this.view.y * scale;
    const side = (x, y) => (x < -20) | ((x > width + 20) << 1) | ((y < -20) << 2) | ((y > height + 20) << 3);
    const trace = {
      link: (index) => {
        const line = this.shapes.links[index];
        let outside = 15;
        for (let i = 0; i < line.length; i += 2) outside &= side(left + line[i] * scale, top + line[i + 1] * scale);
        if (outside) return;
        context.moveTo(left + line[0] * scale, top + line[1] * scale);
        for (let i = 2; i < line.length; i += 2) context.lineTo(left + line[i] * scale, top + line[i + 1] * scale);
      },
      node: (index, ...shape) => trace.point(...this.shapes.node(index), ...shape),
      point: (across, down, radius, corners = 0, turn = 0) => {
        const x = left + across * scale, y = top + down * scale;
        if (side(x, y)) return;
        context.moveTo(x + radius * Math.cos(turn), y + radius * Math.sin(turn));
        if (!corners) return context.arc(x, y, radius, 0, 2 * Math.PI);
        for (let i = 1; i <= corners + 1; i++) {
          const angle = turn + (2 * Math.PI * i) / corners;
          context.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
        }
      },
    };
    return trace;
  }

  draw() {
    const began = performance.now(), ratio = window.devicePixelRatio || 1;
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (!this.width) return;
    for (const canvas of [this.canvas, this.picture]) [canvas.width, canvas.height] = [this.width * ratio, this.height * ratio];
    const context = this.picture.getContext("2d"), trace = this.tracer(context);
    context.scale(ratio, ratio);
    context.lineCap = context.lineJoin = "round";
    // Short paths rasterise far faster than one long one.
    const paint = (indices, each, colour, width) => {
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width || 1 });
      for (let first = 0; first < indices.length; first += 40) {
        context.beginPath();
        indices.slice(first, first + 40).forEach((index) => each(index));
        if (width) context.stroke();
        else context.fill();
      }
    };
    const size = Math.max(0.7, Math.min(2.2, (32 * this.view.zoom ** 0.7) / Math.sqrt(this.shapes.links.length)));
    paint([...this.shapes.links.keys()], trace.link, this.layer.title ? this.palette.neutral : "#8496a3", size);
    const outage = this.impacts.selected;
    this.legend.firstChild.style.visibility = outage ? "hidden" : "";
    outage?.nodes.forEach((group, grade) => paint(group, (i) => trace.node(i, size * 2.4), this.palette.grades[grade][1]));
    const mark = () => (outage ? [["", this.palette.out, outage.links]] : this.layer.marks).forEach(([, colour, links]) => {
      paint(links, trace.link, "#fff", 10);
      paint(links, trace.link, colour, 6);
    });
    const { weights } = this.layer, underNodes = !outage && this.layer.element === "node";
    if (underNodes) mark();
    if (!outage) [...weights.keys()].sort((a, b) => weights[a] - weights[b]).forEach((shade) => {
      const group = this.groups[shade], colour = this.layer.colours[shade], weight = weights[shade];
      if (this.layer.element === "link") paint(group, trace.link, colour, size * (1.3 + 1.8 * weight));
      else paint(group, (index) => trace.node(index, this.layer.large ? 15 : size * (2 + 0.6 * weight)), colour);
    });
    if (!underNodes) mark();
    const values = (name) => this.tables.node.columns.find((column) => column.name === name).values;
    const source = values("is_source"), kind = values("kind"), all = [...kind.keys()], blue = this.palette.series[0];
    paint(all.filter((i) => kind[i] === "tank" && !source[i]), (i) => trace.node(i, 8, 4), blue, 2);
    paint(all.filter((i) => source[i]), (i) => trace.node(i, 8.5, 4, Math.PI / 4), blue);
    const valves = (outage?.valves ?? []).map(([link, node]) => this.shapes.beside(link, node, 14 / this.scale));
    for (const [radius, colour] of [[8.5, "#fff"], [6.5, VALVE]]) paint(valves, (point) => trace.point(...point, radius, 4), colour);
    const { targets = [], points = [] } = this.pins ?? {}, pinned = (kind) => targets.filter(({ element }) => element === kind).map(({ index }) => index);
    paint(pinned("link"), trace.link, this.palette.out, 6);
    paint(pinned("node"), (i) => trace.node(i, 11), this.palette.out, 3);
    for (const radius of [3, 10, 17]) paint(points, (point) => trace.point(...this.shapes.fromModel(point), radius), this.palette.series[1], 2.5);
    Object.assign(context, { font: "600 13px system-ui, sans-serif", strokeStyle: "#fff", fillStyle: "#1b2830", lineWidth: 4 });
    for (const [index, text] of this.layer.labels) {
      const [x, y] = this.shapes.middle({ element: this.layer.element, index });
      const at = [this.width / 2 + (x - this.view.x) * this.scale + 6, this.height / 2 + (y - this.view.y) * this.scale - 6];
      context.strokeText(text, ...at);
      context.fillText(text, ...at);
    }
    this.drawn = { ...this.view };
    this.present();
    this.drawTime = performance.now() - began;
  }

  present() {
    this.frame = null;
    if (!this.drawn) return;
    const context = this.canvas.getContext("2d"), ratio = this.canvas.width / this.width;
    const { width, height, scale, view, drawn } = this, grown = view.zoom / drawn.zoom;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);
    context.drawImage(this.picture, (width * (1 - grown)) / 2 + (drawn.x - view.x) * scale,
      (height * (1 - grown)) / 2 + (drawn.y - view.y) * scale, width * grown, height * grown);
    if (!this.target) return;
    Object.assign(context, { strokeStyle: "#00a0e8aa", lineCap: "round", lineWidth: this.target.element === "link" ? 10 : 3 });
    context.beginPath();
    this.tracer(context)[this.target.element](this.target.index, 9);
    context.stroke();
  }
}
