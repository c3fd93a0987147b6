// Talking to the service. The key is kept for this tab only.

const KEY = "shakeq key";

export const hasKey = () => sessionStorage.getItem(KEY) !== null;
export const setKey = (key) => sessionStorage.setItem(KEY, key);
export const isRunning = (job) => job.status === "queued" || job.status === "running";

async function request(method, path, body, headers = {}) {
  if (hasKey()) headers.Authorization = `Bearer ${String.fromCharCode(...new TextEncoder().encode(sessionStorage.getItem(KEY)))}`;
  if (body && !(body instanceof FormData)) [body, headers["Content-Type"]] = [JSON.stringify(body), "application/json"];
  const response = await fetch(`v1/${path}`, { method, body, headers }).catch(() => {
    throw new Error("The service does not answer. Is shakeq serve still running?");
  });
  if (response.ok) return response;
  if (response.status === 401) {
    sessionStorage.removeItem(KEY);
    dispatchEvent(new Event("hashchange"));
    throw new Error("The service did not accept that key.");
  }
  throw new Error((await response.json().catch(() => ({}))).detail ?? `The service answered ${response.status}.`);
}

export const get = async (path) => (await request("GET", path)).json();
export const post = async (path, body, headers) => (await request("POST", path, body, headers)).json();
export const remove = (path) => request("DELETE", path);

// For what a read-only link does not reach.
export async function save(path, name) {
  const href = URL.createObjectURL(await (await request("GET", path)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The signed-in user, asked for once for each key.
let known = {};
export function me() {
  const key = sessionStorage.getItem(KEY);
  if (known.key !== key) known = { key, user: get("users/me").catch((error) => ((known = {}), Promise.reject(error))) };
  return known.user;
}

export function upload(path, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) body.append(name, value);
  return post(path, body);
}

export async function allRecords() {
  const records = [];
  for (let page = { next_cursor: undefined }; page.next_cursor !== null; ) {
    page = await get(`records?limit=500${page.next_cursor ? `&cursor=${page.next_cursor}` : ""}`);
    records.push(...page.records);
  }
  const { name } = await me();
  return records.reverse().map((record) => ({ ...record, isOwn: record.owner === name }));
}

// A vertical channel, or a teammate's record, is left out of a job unless it is ticked.
export const isChosen = (record) => (sessionStorage.getItem(record.id) ?? String(record.isOwn && !record.vertical)) === "true";
export const setChosen = (record, chosen) => sessionStorage.setItem(record.id, chosen);
