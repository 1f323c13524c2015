// What the user has chosen so far. The server keeps it, so that it survives a reload.
import { call } from "./api.js";

export const draft = await call("GET", "draft");
export const forms = await call("GET", "analyses");
const tabs = new BroadcastChannel("draft");
let saving = Promise.resolve(), checked = {}, saved = JSON.stringify(draft);

export function change(values) {
  if (saved === (saved = JSON.stringify(Object.assign(draft, values)))) return saving.catch(() => {});
  tabs.postMessage(saved);
  return (saving = saving.catch(() => {}).then(() => call("PUT", "draft", draft)));
}

// All tabs share one draft, so that none saves an old one over it.
export function onChangeElsewhere(react) {
  tabs.onmessage = ({ data }) => (Object.assign(draft, JSON.parse((saved = data))), react());
}

export function reset() {
  return change({ model: null, data: [], encoding: "", crs: "", analysis: "assess", values: {} });
}

export function inputs(options = {}) {
  return { model: draft.model.id, data: draft.data.map(({ id }) => id), options: { ...(draft.encoding && { encoding: draft.encoding }), ...(draft.crs && { crs: draft.crs }), ...options } };
}

// The validation of the present files: `page` if they can be used, and else `problems`.
export function check() {
  if (!draft.model) return Promise.resolve({});
  const key = JSON.stringify(inputs());
  if (checked.key !== key) {
    const outcome = call("POST", "check", inputs()).then((page) => ({ page }), ({ problems, status }) => {
      if (status !== 422) checked = {};
      return { problems };
    });
    checked = { key, outcome };
  }
  return checked.outcome;
}

export function question(analysis) {
  return forms.find(({ name }) => name === analysis)?.question ?? "Did my change help?";
}
