// The pieces that several screens use.
import { el } from "./dom.js";
import { NetworkMap } from "./map.js";

export function button(text, onclick, kind = "", more = {}) {
  return el("button", { type: "button", class: kind, onclick, ...more }, text);
}

export function heading(title, text) {
  return el("div", { class: "heading" }, el("h1", { tabindex: -1 }, title), el("p", {}, text));
}

export function steps(current) {
  const targets = ["#files", "#options"];
  return el("ol", { class: "steps", "aria-label": "Stages" }, ...["Files", "Options", "Results"].map((text, i) =>
    el("li", { class: i < current ? "past" : null, "aria-current": i === current ? "step" : null }, i < current ? el("a", { href: targets[i] }, text) : text)));
}

export function messages(kind, title, sentences) {
  const list = el("ul", {}, ...sentences.map((text) => el("li", {}, text)));
  return sentences.length ? el("div", { class: `messages ${kind}`, role: kind === "errors" ? "alert" : null }, el("h2", {}, title), list) : "";
}

export function waiting(text) {
  return el("p", { class: "waiting", role: "status" }, text);
}

export function go(route) {
  if (location.hash === `#${route}`) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = route;
}

export function filePicker(text, multiple, take, kind = "") {
  const input = el("input", { type: "file", hidden: "", multiple: multiple ? "" : null, onchange: () => take([...input.files]).finally(() => (input.value = "")) });
  return el("span", {}, button(text, () => input.click(), kind), input);
}

export function chip(text, remove) {
  return el("span", { class: "chip" }, el("span", {}, text), button("×", remove, "", { "aria-label": `Remove ${text}` }));
}

// The checked model as a map without colours, and the names of its nodes and links.
export class ModelMap extends NetworkMap {
  constructor(host, page, hint) {
    const layer = { title: "", element: "link", outages: null, hint, colours: [], classes: [], weights: [], ticks: [], marks: [], labels: [] };
    super(host, { ...page.data, layers: [layer], impacts: {} });
    this.ids = { link: this.tables.link.columns[0].values, node: this.tables.node.columns[0].values };
    this.places = Object.fromEntries(Object.entries(this.ids).map(([element, ids]) => [element, new Map(ids.map((id, i) => [id, i]))]));
  }

  label({ element, index }) {
    const id = this.ids[element][index];
    return element === "node" && this.places.link.has(id) ? `node:${id}` : id;
  }

  find(label, only) {
    const tries = only ? [[only, label]] : [["link", label], ["node", label], ["node", label.replace(/^node:/, "")]];
    const [element, id] = tries.find(([kind, name]) => this.places[kind].has(name)) ?? [];
    return element ? { element, index: this.places[element].get(id) } : null;
  }
}
