// Calls to the server's JSON routes.

/** What a failed call throws: one sentence for each fault, and the HTTP status or 0 for none. */
export class Refusal extends Error {
  constructor(problems, status) {
    super(problems.join(" "));
    this.problems = problems;
    this.status = status;
  }
}

/** Sends a request to a path under /api/v1, and returns its response. A Blob is sent as it is. */
export async function send(method, path, body) {
  const isFile = body instanceof Blob;
  const request = {
    method,
    headers: {
      "Content-Type": isFile ? "application/octet-stream" : "application/json",
      // The server then gives an error's status as X-Status, so that the browser logs no fault.
      "X-Soft-Errors": "1",
    },
    body: isFile ? body : JSON.stringify(body),
  };

  let response;
  try {
    response = await fetch(`/api/v1/${path}`, request);
  } catch {
    throw new Refusal(["Ringmain does not answer. Is `ringmain serve` still running?"], 0);
  }

  const status = Number(response.headers.get("X-Status") ?? response.status);
  if (status < 400) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(answer.problems ?? [`The server answered ${status}.`], status);
}

/** Sends a request, and returns the JSON of its answer, or null if that has no content. */
export async function call(method, path, body) {
  const response = await send(method, path, body);
  return response.status === 204 ? null : response.json();
}

/** Stores a file of the user's in the workspace, and returns its `id`, `name` and `size`. */
export function upload(file) {
  return call("POST", `files?name=${encodeURIComponent(file.name)}`, file);
}
