// The full tables of a result: one at a time, sortable, searchable, and shown in pages.
import { el, makeLocatable, toggleButtons } from "./dom.js";
import { formatCount, formatValue, rowIds } from "./format.js";

const ROWS_PER_PAGE = 15;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true }); // P2 comes before P10

/** A browser for several tables, which fills an element of the page. */
export class TableBrowser {
  /** `locatorFor` takes a table. It returns a function that shows a row on the map, or nothing. */
  constructor(host, tables, locatorFor) {
    this.locatorFor = locatorFor;
    this.table = null;
    this.sortColumn = null;
    this.descending = false;
    this.sortedRows = []; // indices of all rows, in order
    this.matchingRows = []; // those of them that the search finds
    this.pageStart = 0; // a position in `matchingRows`

    this.searchBox = el("input", {
      type: "search",
      class: "end",
      placeholder: "Search IDs",
      "aria-label": "Search",
      oninput: () => this.#applySearch(),
    });
    this.grid = el("table");
    this.headings = [];
    this.body = null;
    this.status = el("span", { "aria-live": "polite" });
    const turnBack = () => this.#showPage(this.pageStart - ROWS_PER_PAGE);
    const turnOn = () => this.#showPage(this.pageStart + ROWS_PER_PAGE);
    this.backButton = el("button", { type: "button", class: "end", onclick: turnBack }, "Previous");
    this.nextButton = el("button", { type: "button", onclick: turnOn }, "Next");

    const titles = tables.map((table) => table.title);
    const tabs = toggleButtons(titles, (index) => this.#open(tables[index]));
    host.classList.add("card");
    host.append(
      el("div", { class: "bar" }, ...tabs, this.searchBox),
      el("div", { class: "scroll" }, this.grid),
      el("div", { class: "bar" }, this.status, this.backButton, this.nextButton),
    );
  }

  #open(table) {
    this.table = table;
    this.searchBox.value = "";
    this.headings = table.columns.map((column) => this.#heading(column));
    this.body = el("tbody");
    const head = el("thead", {}, el("tr", {}, ...this.headings));
    this.grid.replaceChildren(head, this.body);
    this.sortColumn = null;
    this.#sortBy(table.columns.find((column) => column.name === table.sortBy));
  }

  #heading(column) {
    const onclick = () => this.#sortBy(column);
    const sortButton = el("button", { type: "button", onclick }, column.heading);
    return el("th", { scope: "col", class: alignment(column), title: column.meaning }, sortButton);
  }

  // Numbers start with the largest, and texts with the first. The same column again reverses that.
  // Without a column the rows keep the table's own order.
  #sortBy(column) {
    if (column === this.sortColumn) {
      this.descending = !this.descending;
    } else {
      this.descending = column?.kind !== "text";
    }
    this.sortColumn = column;
    this.sortedRows = [...rowIds(this.table).keys()];
    if (column) this.sortedRows.sort(rowComparer(column, this.descending));

    this.headings.forEach((heading, index) => {
      if (this.table.columns[index] === column) {
        heading.setAttribute("aria-sort", this.descending ? "descending" : "ascending");
      } else {
        heading.removeAttribute("aria-sort");
      }
    });
    this.#applySearch();
  }

  #applySearch() {
    const wanted = this.searchBox.value.trim().toLowerCase();
    this.matchingRows = wanted ? searchRows(this.table, this.sortedRows, wanted) : this.sortedRows;
    this.#showPage(0);
  }

  #showPage(start) {
    this.pageStart = start;
    const rows = this.matchingRows.slice(start, start + ROWS_PER_PAGE);
    const locate = this.locatorFor(this.table);
    this.body.replaceChildren(...rows.map((row) => tableRow(this.table, row, locate)));

    const total = this.matchingRows.length;
    if (rows.length > 0) {
      const first = formatCount(start + 1);
      const last = formatCount(start + rows.length);
      this.status.textContent = `Rows ${first} to ${last} of ${formatCount(total)}`;
    } else {
      this.status.textContent = "No row matches";
    }
    this.backButton.disabled = start === 0;
    this.nextButton.disabled = start + ROWS_PER_PAGE >= total;
  }
}

// The class of a column's cells.
function alignment(column) {
  return column.kind === "text" || column.kind === "flag" ? null : "number";
}

// Compares two rows by a column. Missing values come last in either direction.
function rowComparer({ values, kind }, descending) {
  const compare = kind === "text" ? NATURAL_ORDER.compare : (a, b) => a - b;
  return (row, otherRow) => {
    const value = values[row];
    const other = values[otherRow];
    if (value === null && other === null) return 0;
    if (value === null) return 1;
    if (other === null) return -1;
    return descending ? compare(other, value) : compare(value, other);
  };
}

// Returns the rows with a text that contains `wanted`. Those whose ID is exactly that come first.
function searchRows(table, rows, wanted) {
  const textColumns = table.columns.filter((column) => column.kind === "text");
  const ids = rowIds(table);
  const exact = [];
  const partial = [];
  for (const row of rows) {
    const matches = textColumns.some(({ values }) => values[row]?.toLowerCase().includes(wanted));
    if (!matches) continue;
    if (String(ids[row]).toLowerCase() === wanted) {
      exact.push(row);
    } else {
      partial.push(row);
    }
  }
  return exact.concat(partial);
}

function tableRow(table, row, locate) {
  const cells = table.columns.map((column) =>
    el("td", { class: alignment(column) }, formatValue(column.values[row], column.kind)),
  );
  const element = el("tr", {}, ...cells);
  if (locate) makeLocatable(element, () => locate(row));
  return element;
}
