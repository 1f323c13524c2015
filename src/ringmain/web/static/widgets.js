// The small pieces that several screens use.
import { el, presentIf } from "./dom.js";
import { resetDraft } from "./state.js";

const STAGES = [
  { name: "Files", href: "#files" },
  { name: "Options", href: "#options" },
  { name: "Results" },
];

/** Shows a screen, such as "files" or "run/ID". The one that is showing is drawn again. */
export function goTo(route) {
  if (location.hash === `#${route}`) {
    dispatchEvent(new HashChangeEvent("hashchange"));
  } else {
    location.hash = route;
  }
}

/** Returns a button. Its class may be "primary", "quiet" or empty. */
export function button(text, onclick, className = "", attributes = {}) {
  return el("button", { type: "button", class: className, onclick, ...attributes }, text);
}

/** Returns the button that empties the draft and goes back to the first stage. */
export function resetButton() {
  return button("Reset", async () => {
    await resetDraft();
    goTo("files");
  });
}

/** Returns the row of buttons that stays at the foot of a screen. */
export function footer(...buttons) {
  return el("div", { class: "actions foot" }, ...buttons);
}

/** Returns a screen's title, which can take the focus, with a line of text under it. */
export function heading(title, text) {
  return el("div", { class: "heading" }, el("h1", { tabindex: -1 }, title), el("p", {}, text));
}

/** Returns the list of the three stages, at the one of this name. Earlier ones are links. */
export function stageList(currentName) {
  const current = STAGES.findIndex((stage) => stage.name === currentName);
  const items = STAGES.map(({ name, href }, index) => {
    if (index < current) return el("li", { class: "past" }, el("a", { href }, name));
    return el("li", { "aria-current": index === current ? "step" : null }, name);
  });
  return el("ol", { class: "steps", "aria-label": "Stages" }, ...items);
}

/**
 * Returns a box of sentences under a title, or an empty text if there are none. Its kind is
 * "errors", "notices" or "read".
 */
export function messageBox(kind, title, sentences) {
  if (sentences.length === 0) return "";
  const list = el("ul", {}, ...sentences.map((sentence) => el("li", {}, sentence)));
  const role = kind === "errors" ? "alert" : null;
  return el("div", { class: `messages ${kind}`, role }, el("h2", {}, title), list);
}

/** Returns a line of text with a spinner. */
export function spinner(text) {
  return el("p", { class: "waiting", role: "status" }, text);
}

/** Returns a card that shows the command line, which is a `code` element, and any buttons. */
export function commandCard(code, ...buttons) {
  return el("div", { class: "card command" }, el("span", {}, "From a terminal"), code, ...buttons);
}

/** Returns a button that lets the user choose files, and passes a list of them to `onFiles`. */
export function filePicker(text, onFiles, { multiple, className = "" }) {
  const input = el("input", { type: "file", hidden: "", multiple: presentIf(multiple) });
  input.addEventListener("change", async () => {
    try {
      await onFiles([...input.files]);
    } finally {
      input.value = ""; // so that the same file can be chosen again
    }
  });
  const opener = button(text, () => input.click(), className);
  return el("span", {}, opener, input);
}

/** Returns a small label for one item of a list, with a button that calls `onRemove`. */
export function chip(text, onRemove) {
  const removeButton = button("×", onRemove, "", { "aria-label": `Remove ${text}` });
  return el("span", { class: "chip" }, el("span", {}, text), removeButton);
}
