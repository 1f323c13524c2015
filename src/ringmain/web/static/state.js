// What the user has chosen so far. The server keeps it, so that it survives a reload.
import { call } from "./api.js";

/**
 * The `Draft` of `records.py`. Its `values` hold the state of each form, where a name that starts
 * with $ is the page's own and not an option.
 */
export const draft = await call("GET", "draft");

/** The `Form` of every analysis. */
export const forms = await call("GET", "analyses");

// All tabs share one draft, so that none saves an old one over it.
const otherTabs = new BroadcastChannel("draft");

let savedJson = JSON.stringify(draft);
let lastSave = Promise.resolve();
let lastCheck = null; // the inputs that were last checked, as JSON, and a promise of the outcome

/**
 * Sets some fields of the draft, and saves it if anything differs, including changes that were made
 * in place. Saves go one after another. The promise settles when this one is done.
 */
export function saveDraft(changes = {}) {
  Object.assign(draft, changes);
  const earlierSaves = lastSave.catch(() => {}); // their own callers hear of their failure
  const json = JSON.stringify(draft);
  if (json === savedJson) return earlierSaves;

  savedJson = json;
  otherTabs.postMessage(json);
  lastSave = earlierSaves.then(() => call("PUT", "draft", draft));
  return lastSave;
}

/** Takes over each draft that another tab saves, and then calls `onChange`. */
export function followOtherTabs(onChange) {
  otherTabs.onmessage = (message) => {
    savedJson = message.data;
    Object.assign(draft, JSON.parse(savedJson));
    onChange();
  };
}

/** Forgets the files and all options. */
export function resetDraft() {
  const empty = { model: null, data: [], encoding: "", crs: "", analysis: "assess", values: {} };
  return saveDraft(empty);
}

/** Returns the part of the draft that holds one form's values, to be changed in place. */
export function formValues(name) {
  draft.values[name] ??= {};
  return draft.values[name];
}

/** Returns the `Inputs` of a request: the draft's files and how to read them, and more options. */
export function draftInputs(moreOptions = {}) {
  const options = {};
  if (draft.encoding) options.encoding = draft.encoding;
  if (draft.crs) options.crs = draft.crs;
  return {
    model: draft.model.id,
    data: draft.data.map((file) => file.id),
    options: { ...options, ...moreOptions },
  };
}

/**
 * Has the server check the draft's files, unless it has checked the same ones last. The outcome has
 * a `page` if they can be used, `problems` if they cannot, and neither if there is no model.
 */
export function checkFiles() {
  if (!draft.model) return Promise.resolve({});
  const inputs = draftInputs();
  const json = JSON.stringify(inputs);
  if (lastCheck?.json !== json) {
    lastCheck = { json, outcome: requestCheck(inputs) };
  }
  return lastCheck.outcome;
}

async function requestCheck(inputs) {
  try {
    return { page: await call("POST", "check", inputs) };
  } catch (refusal) {
    const filesAreAtFault = refusal.status === 422;
    if (!filesAreAtFault) lastCheck = null; // so that the next call tries again
    return { problems: refusal.problems };
  }
}

/** Returns the form of an analysis. A comparison has none. */
export function formOf(analysis) {
  return forms.find((form) => form.name === analysis);
}

/** Returns the question that an analysis or a comparison answers. */
export function questionOf(analysis) {
  return formOf(analysis)?.question ?? "Did my change help?";
}
