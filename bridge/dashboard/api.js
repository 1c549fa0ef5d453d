// Calls to the control API, which docs/api.md describes.

const SECRET_KEY = "turtlegp.secret";

export class ApiError extends Error {
  /** `status` is 0 when the bridge did not answer at all. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Keep the secret from the link that `serve` printed, and take it out of the address bar. */
export function adoptSecret() {
  const secret = new URLSearchParams(location.hash.slice(1)).get("secret");
  if (!secret) return;
  localStorage.setItem(SECRET_KEY, secret);
  history.replaceState(null, "", location.pathname);
}

/** A Blob goes as it is, any other body as JSON. */
async function send(method, path, body) {
  const headers = { Authorization: `Bearer ${encodeURIComponent(localStorage.getItem(SECRET_KEY))}` };
  if (body && !(body instanceof Blob)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  let response;
  try {
    response = await fetch(`api/v1/${path}`, { method, headers, body });
  } catch {
    throw new ApiError("turtlegp does not answer. Is it still running?", 0);
  }
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new ApiError(reply.error ?? `The bridge answered ${response.status}.`, response.status);
}

export async function get(path) {
  return (await send("GET", path)).json();
}

export async function post(path, body) {
  return (await send("POST", path, body)).json();
}

export async function getFile(path) {
  return (await send("GET", path)).blob();
}

/** For `catch`: what the bridge no longer has is null. */
export const unlessGone = (error) => (error.status === 404 ? null : Promise.reject(error));

/** A scene with its tables unpacked, and a list of routes: one for each turtle. */
export function unpackScene({ blocks, land, dug, route, other_routes: others, ...rest }) {
  return {
    ...rest,
    blocks: unpack(blocks),
    land: land === null ? null : unpack(land),
    dug: unpack(dug),
    routes: (route ? [route, ...others] : []).map(({ poses, ticks, changes }) => ({
      poses: unpack(poses),
      ticks: unpack(ticks),
      changes: unpack(changes),
    })),
  };
}

function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Int32Array(bytes.buffer);
}

/** Each object of a stream of JSON lines, as it arrives. */
export async function* stream(path) {
  const reader = (await send("GET", path)).body.pipeThrough(new TextDecoderStream()).getReader();
  const lost = () => Promise.reject(new ApiError("The connection to the bridge was lost.", 0));
  let pending = "";
  for (;;) {
    const { value, done } = await reader.read().catch(lost);
    if (done) return;
    const lines = (pending + value).split("\n");
    pending = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}
