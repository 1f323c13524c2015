// The outages that the rows of a result's tables stand for, and the panel that describes one.
//
// An outage is `{ links, nodes }`: the links that it closes, and for each grade of `palette.grades`
// the nodes that lose water so badly. `Impacts` in `results/content.py` explains how it is stored.
import { el, legendEntry } from "./dom.js";
import { columnValues, rowDetails, rowIds, rowTitle } from "./format.js";

const NUMBERS_PER_RUN = 3;

/** Finds the outage of a row, and shows its figures in `element`, which lies over the map. */
export class OutagePanel {
  /** Takes the page's data, and a function to call when the user presses Clear. */
  constructor({ impacts, tables, palette }, onClear) {
    this.impacts = impacts;
    this.tables = Object.fromEntries(tables.map((table) => [table.name, table]));
    this.palette = palette;
    this.onClear = onClear;
    this.element = el("div", { class: "outage", role: "status", hidden: "" });
  }

  /** Returns whether the rows of a table stand for outages. */
  hasOutages(tableName) {
    return tableName in this.impacts;
  }

  /**
   * Returns the row of a table that belongs to a link, or null if it has none. For a table called
   * "segments", the link's column "segment" holds the ID of that row.
   */
  rowOfLink(tableName, link) {
    if (tableName === "links") return link;
    const columnName = tableName.replace(/s$/, "");
    const id = columnValues(this.tables.links, columnName)[link];
    if (id === null) return null;
    return rowIds(this.tables[tableName]).indexOf(id);
  }

  /** Shows the figures of a row, and returns its outage. */
  open(tableName, row) {
    const table = this.tables[tableName];
    const impacts = this.impacts[tableName];
    const outage = decodeOutage(impacts, row, this.palette.grades.length);

    // A table without any runs only marks links; its rows are not failures.
    const linksLabel = impacts.runs.length > 0 ? "Out of service" : "Its links";
    const legend = el("p", {}, legendEntry(linksLabel, this.palette.out));
    this.palette.grades.forEach(([label, colour], grade) => {
      if (outage.nodes[grade].length > 0) legend.append(legendEntry(label, colour));
    });

    const clearButton = el("button", { type: "button", onclick: this.onClear }, "Clear");
    const header = el("div", {}, rowTitle(table, row), clearButton);
    this.element.replaceChildren(header, ...rowDetails(table, row), legend);
    this.element.hidden = false;
    return outage;
  }

  /** Hides the panel. */
  close() {
    this.element.hidden = true;
  }
}

function decodeOutage(impacts, row, gradeCount) {
  const nodes = Array.from({ length: gradeCount }, () => []);
  for (let run = impacts.first_run[row]; run < impacts.first_run[row + 1]; run++) {
    const offset = NUMBERS_PER_RUN * run;
    const [first, length, grade] = impacts.runs.slice(offset, offset + NUMBERS_PER_RUN);
    for (let position = first; position < first + length; position++) {
      nodes[grade].push(impacts.nodes[position]);
    }
  }
  const links = impacts.links.slice(impacts.first_link[row], impacts.first_link[row + 1]);
  return { links, nodes };
}
