// Writes values and rows of a table as text. Numbers look as they do in `core/words.py`.
//
// A table comes from `page_data.py`. It is stored by column, and its first column holds the IDs.
import { el } from "./dom.js";

/** Returns a value of a column as text. The value is already in the reader's units. */
export function formatValue(value, kind) {
  if (value === null) return "";
  if (kind === "text") return value;
  if (kind === "flag") return value ? "yes" : "no";
  if (kind === "share") return formatPercent(value);
  if (kind === "probability" && value > 0.99 && value < 1) return formatNearOne(value, 0);
  return formatNumber(value, 4);
}

/** Returns a whole number with separators between its thousands. */
export function formatCount(count) {
  return count.toLocaleString("en-US");
}

/** Returns the IDs of a table's rows. */
export function rowIds(table) {
  return table.columns[0].values;
}

/** Returns the values of a table's column, which must exist. */
export function columnValues(table, name) {
  return table.columns.find((column) => column.name === name).values;
}

/** Returns the name of a row in bold, such as "Link P1". */
export function rowTitle(table, row) {
  const idColumn = table.columns[0];
  return el("b", {}, `${idColumn.heading} ${idColumn.values[row]}`);
}

/** Returns a line of heading and value for each of a row's brief columns that is not empty. */
export function rowDetails(table, row) {
  const lines = [];
  for (const column of table.columns) {
    const value = column.values[row];
    if (table.brief.includes(column.name) && value !== null && value !== "") {
      const text = formatValue(value, column.kind);
      lines.push(el("div", {}, el("span", {}, column.heading), el("span", {}, text)));
    }
  }
  return lines;
}

// Rounds to significant digits, but never rounds the whole part. Only extremes get an exponent.
function formatNumber(value, digits) {
  const size = Math.abs(value);
  if (value !== 0 && (size < 1e-3 || size >= 1e12)) {
    const rounded = Number(value.toPrecision(3));
    return rounded.toExponential().replace("+", "");
  }
  if (size >= 10 ** digits) {
    return value.toLocaleString("en-US", { maximumFractionDigits: 0 });
  }
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

function formatPercent(share) {
  const isNearOne = share > 0.99 && share < 1 - 1e-12;
  const number = isNearOne ? formatNearOne(share, 2) : formatNumber(share * 100, 2);
  return `${number} %`;
}

// Keeps two digits of the complement, so that 0.99987 does not read as 1. The decimal point moves
// `shift` places to the right.
function formatNearOne(value, shift) {
  const decimals = Math.min(15, 1 - Math.floor(Math.log10(1 - value)));
  const text = (value * 10 ** shift).toFixed(decimals - shift);
  return String(Number(text)); // which drops trailing zeros
}
