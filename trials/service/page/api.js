// From the origin, since a browser refuses to fetch from an address that holds a password.
export const url = (path) => new URL(`api/v1/${path}`, location.origin + location.pathname).href;

const UNREACHABLE = "The server cannot be reached. Check that it is running, and try again.";

function refusal(status, text) {
  let detail = `The server answered with status ${status}.`;
  try {
    detail = JSON.parse(text).detail;
  } catch {} // a proxy's page
  return Object.assign(new Error(detail), { status });
}

export async function call(path, method = "GET") {
  const response = await fetch(url(path), { method }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

/** `onProgress` gets the share uploaded, which fetch cannot tell. */
export function send(path, form, onProgress = () => {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url(path));
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onload = () =>
      request.status === 200
        ? resolve(JSON.parse(request.responseText))
        : reject(refusal(request.status, request.responseText));
    request.onerror = () =>
      reject(new Error(`${UNREACHABLE} If a file changed since you chose it, choose it again.`));
    request.send(form);
  });
}
