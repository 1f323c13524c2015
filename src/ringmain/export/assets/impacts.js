// The outage that the map shows: the links that it closes, the nodes that lose water, and a panel with its figures.
import { details, el } from "./dom.js";

export class Impacts {
  constructor(impacts, tables, palette, clear) {
    Object.assign(this, { impacts, palette, clear, tables: Object.fromEntries(tables.map((table) => [table.name, table])) });
    this.panel = el("div", { class: "outage", role: "status", hidden: "" });
  }

  has(name) {
    return name in this.impacts;
  }

  // The outage of the link itself, or the row that it names: its "segment" among the "segments", for instance.
  selectLink(name, link) {
    if (name === "links") return this.select(name, link);
    const id = this.tables.links.columns.find((column) => `${column.name}s` === name).values[link];
    return this.select(id === null ? null : name, this.tables[name].columns[0].values.indexOf(id));
  }

  select(name, row) {
    this.panel.hidden = !name;
    if (!name) return (this.selected = null);
    const { nodes, runs, links, first_run: firstRun, first_link: firstLink } = this.impacts[name];
    const graded = this.palette.grades.map(() => []), table = this.tables[name], [{ heading, values: ids }] = table.columns;
    for (let i = 3 * firstRun[row]; i < 3 * firstRun[row + 1]; i += 3) {
      for (let k = 0; k < runs[i + 1]; k++) graded[runs[i + 2]].push(nodes[runs[i] + k]);
    }
    const keys = [[runs.length ? "Out of service" : "Its links", this.palette.out], ...this.palette.grades.filter((_, grade) => graded[grade].length)];
    this.panel.replaceChildren(
      el("div", {}, el("b", {}, `${heading} ${ids[row]}`), el("button", { type: "button", onclick: this.clear }, "Clear")),
      ...details(table, row),
      el("p", {}, ...keys.map(([text, background]) => el("span", {}, el("i", { style: { background } }), text))));
    return (this.selected = { links: links.slice(firstLink[row], firstLink[row + 1]), nodes: graded });
  }
}
