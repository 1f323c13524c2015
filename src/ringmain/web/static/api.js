// Calls to the server. A refusal is thrown as a Refusal, with one sentence for each fault.

export class Refusal extends Error {
  constructor(problems, status) {
    super(problems.join(" "));
    Object.assign(this, { problems, status });
  }
}

export async function send(method, path, body) {
  const raw = body instanceof Blob, headers = { "Content-Type": raw ? "application/octet-stream" : "application/json", "X-Soft-Errors": "1" };
  const response = await fetch(`/api/v1/${path}`, { method, headers, body: raw ? body : JSON.stringify(body) })
    .catch(() => Promise.reject(new Refusal(["Ringmain does not answer. Is `ringmain serve` still running?"], 0)));
  const status = Number(response.headers.get("X-Status") ?? response.status);
  if (status < 400) return response;
  throw new Refusal((await response.json().catch(() => ({}))).problems ?? [`The server answered ${status}.`], status);
}

export async function call(method, path, body) {
  const response = await send(method, path, body);
  return response.status === 204 ? null : response.json();
}

export function upload(file) {
  return call("POST", `files?name=${encodeURIComponent(file.name)}`, file);
}
