// Building elements and formatting values. Text only ever enters the page as text nodes.

export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== null) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

// A row of buttons of which one is pressed. Calls `choose` with the index, at once for the first.
export function choices(labels, choose, first = 0) {
  const buttons = labels.map((label, i) => el("button", { type: "button", onclick: () => press(i) }, label));
  function press(chosen) {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === chosen));
    choose(chosen);
  }
  press(first);
  return buttons;
}

function significant(value, digits) {
  const size = Math.abs(value);
  if (value !== 0 && (size < 1e-3 || size >= 1e12)) return Number(value.toPrecision(3)).toExponential().replace("+", "");
  return value.toLocaleString("en-US", size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

// A probability near 1 keeps two digits of its complement.
function nearOne(value, shift) {
  return String(Number((value * 10 ** shift).toFixed(Math.min(15, 1 - Math.floor(Math.log10(1 - value))) - shift)));
}

export function format(value, kind) {
  if (value === null) return "";
  if (kind === "text") return value;
  if (kind === "flag") return value ? "yes" : "no";
  if (kind === "share") return `${value > 0.99 && value < 1 - 1e-12 ? nearOne(value, 2) : significant(value * 100, 2)} %`;
  if (kind === "probability" && value > 0.99 && value < 1) return nearOne(value, 0);
  return significant(value, 4);
}

// The brief columns of a table's row, as lines of a heading and a value.
export function details({ columns, brief }, index) {
  const rows = columns.filter(({ name, values }) => brief.includes(name) && values[index] !== null && values[index] !== "");
  return rows.map((c) => el("div", {}, el("span", {}, c.heading), el("span", {}, format(c.values[index], c.kind))));
}

// Make a table row act on a click or on Enter.
export function activate(row, action) {
  row.classList.add("locatable");
  row.tabIndex = 0;
  row.title = "Show on the map";
  row.addEventListener("click", action);
  row.addEventListener("keydown", (event) => event.key === "Enter" && action());
}
