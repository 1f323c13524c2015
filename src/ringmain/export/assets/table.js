// Sortable, searchable tables, shown a page at a time.
import { activate, choices, el, format } from "./dom.js";

const PAGE = 15;
const collator = new Intl.Collator("en", { numeric: true });

export class Tables {
  constructor(host, tables, locator) {
    this.locator = locator;
    this.search = el("input", { type: "search", class: "end", placeholder: "Search IDs", "aria-label": "Search", oninput: () => this.arrange() });
    this.grid = el("table");
    this.status = el("span", { "aria-live": "polite" });
    this.back = el("button", { type: "button", class: "end", onclick: () => this.turnTo(this.first - PAGE) }, "Previous");
    this.next = el("button", { type: "button", onclick: () => this.turnTo(this.first + PAGE) }, "Next");
    const tabs = choices(tables.map((table) => table.title), (i) => this.open(tables[i]));
    host.classList.add("card");
    host.append(el("div", { class: "bar" }, ...tabs, this.search), el("div", { class: "scroll" }, this.grid),
      el("div", { class: "bar" }, this.status, this.back, this.next));
  }

  open(table) {
    this.table = table;
    this.search.value = "";
    this.headings = table.columns.map((column) => el("th", { scope: "col", class: this.alignment(column), title: column.meaning },
      el("button", { type: "button", onclick: () => this.sortBy(column) }, column.heading)));
    this.body = el("tbody");
    this.grid.replaceChildren(el("thead", {}, el("tr", {}, ...this.headings)), this.body);
    this.sorted = null;
    this.sortBy(table.columns.find((column) => column.name === table.sortBy));
  }

  alignment(column) {
    return ["text", "flag"].includes(column.kind) ? null : "number";
  }

  sortBy(column) {
    this.descending = column === this.sorted ? !this.descending : column?.kind !== "text";
    this.sorted = column;
    this.order = [...this.table.columns[0].values.keys()];
    if (column) {
      const { values } = column, sign = this.descending ? -1 : 1;
      const compare = column.kind === "text" ? collator.compare : (a, b) => a - b;
      this.order.sort((i, j) => (values[i] === null) - (values[j] === null) || sign * compare(values[i], values[j]));
    }
    this.headings.forEach((heading, i) => {
      if (this.table.columns[i] === column) heading.setAttribute("aria-sort", this.descending ? "descending" : "ascending");
      else heading.removeAttribute("aria-sort");
    });
    this.arrange();
  }

  arrange() {
    const wanted = this.search.value.trim().toLowerCase(), texts = this.table.columns.filter((column) => column.kind === "text");
    const exact = (i) => String(this.table.columns[0].values[i]).toLowerCase() === wanted;
    const found = (i) => texts.some((column) => column.values[i]?.toLowerCase().includes(wanted));
    this.rows = wanted ? this.order.filter(found).sort((i, j) => exact(j) - exact(i)) : this.order;
    this.turnTo(0);
  }

  turnTo(first) {
    const { columns } = this.table, locate = this.locator(this.table), shown = this.rows.slice(first, first + PAGE), count = (n) => n.toLocaleString("en-US");
    this.first = first;
    this.body.replaceChildren(...shown.map((i) => {
      const row = el("tr", {}, ...columns.map((c) => el("td", { class: this.alignment(c) }, format(c.values[i], c.kind))));
      if (locate) activate(row, () => locate(i));
      return row;
    }));
    this.status.textContent = shown.length ? `Rows ${count(first + 1)} to ${count(first + shown.length)} of ${count(this.rows.length)}` : "No row matches";
    this.back.disabled = first === 0;
    this.next.disabled = first + PAGE >= this.rows.length;
  }
}
