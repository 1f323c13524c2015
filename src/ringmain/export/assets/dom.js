// Builds elements. Text only ever enters the page as text nodes, so no ID can become markup.

/**
 * Returns a new element. Each child is an element or a text; an empty text stands for no child.
 * An attribute whose name starts with "on" is a listener, `style` is an object of properties, and
 * an attribute whose value is null is left out.
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      element.addEventListener(name.slice("on".length), value);
    } else if (name === "style") {
      Object.assign(element.style, value);
    } else if (value !== null) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children);
  return element;
}

/** Returns the value for `el` that turns an attribute such as `hidden` or `checked` on or off. */
export function presentIf(condition) {
  return condition ? "" : null;
}

/**
 * Returns a row of buttons, of which one is pressed at a time. `onChoose` gets the index of that
 * button: at once for `first`, and then on each click.
 */
export function toggleButtons(labels, onChoose, first = 0) {
  const buttons = labels.map((label, index) =>
    el("button", { type: "button", onclick: () => press(index) }, label),
  );
  function press(chosen) {
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === chosen));
    onChoose(chosen);
  }
  press(first);
  return buttons;
}

/** Returns an entry of a legend: a patch of colour, and its meaning. */
export function legendEntry(text, colour, className = null) {
  const patch = el("i", { style: { background: colour } });
  return el("span", { class: className }, patch, text);
}

/** Makes a table's row call `locate` on a click or on Enter, to show itself on the map. */
export function makeLocatable(row, locate) {
  row.classList.add("locatable");
  row.tabIndex = 0;
  row.title = "Show on the map";
  row.addEventListener("click", locate);
  row.addEventListener("keydown", (event) => {
    if (event.key === "Enter") locate();
  });
}

/** Clears a canvas, and returns its context, which takes CSS pixels and is sharp on any screen. */
export function resetCanvas(canvas, width, height) {
  const pixelRatio = window.devicePixelRatio || 1;
  canvas.width = width * pixelRatio;
  canvas.height = height * pixelRatio;
  const context = canvas.getContext("2d");
  context.scale(pixelRatio, pixelRatio);
  return context;
}
