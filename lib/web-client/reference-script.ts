import { SERVER_SCRIPT } from "./remote.ts";

/** The first pane, in Markdown. */
const OVERVIEW = `These are the calls of the REST API that you may use, grouped by model.

Choose one in the list to see what it takes and answers, and to try it. **A call that you try is
real, and has your rights.**

A program sends an API key as \`Authorization: Bearer YOUR_API_KEY\`. The header
\`X-Tryton-Context\` gives a call its context as JSON, such as \`{"language": "fr"}\`.`;

/** The script of the API's reference. A login that is typed there lasts only as long as the page. */
export const REFERENCE_SCRIPT = String.raw`
import "./rapidoc.js";
${SERVER_SCRIPT}
const element = (selector) => document.querySelector(selector);
let database;
// Without one, the web client's cookie counts.
let authorization = server.login?.authorization;
let isOwnSession = false;

async function ask(path, options) {
  const headers = { "content-type": "application/json", ...authorization && { authorization } };
  const response = await fetch(server.url(path), { headers, ...options }).catch(() => {});
  const answer = await response?.json().catch(() => {});
  if (response?.ok && answer && !answer.error) return answer;
  const message = answer?.detail ?? answer?.error?.[1]?.[0] ?? await server.trouble(response?.status);
  throw Object.assign(new Error(message), { status: response?.status });
}

async function call(path, method, ...params) {
  const body = JSON.stringify({ id: 1, method, params });
  return (await ask(path + "rpc/", { method: "POST", body })).result;
}

async function showReference() {
  const [description, { name }] = await Promise.all([
    ask(database + "/openapi.json"),
    call(database + "/", "model.res.user.get_preferences", false, {}),
  ]);
  const viewer = document.importNode(element("template").content, true).firstElementChild;
  viewer.addEventListener("before-try", ({ detail: { request } }) => {
    request.url = server.url(request.url);
    if (authorization) return request.headers.set("authorization", authorization);
    request.headers.delete("authorization");
    // The cookie counts only so, also for a file or for no body.
    if (request.method !== "GET") request.headers.set("content-type", "application/json");
  });
  show(viewer, name);
  const [url] = server.url(database + "/rest").split("?");
  const info = { ...description.info, description: ${JSON.stringify(OVERVIEW)} };
  await viewer.loadSpec({ ...description, info, servers: [{ url }] });
  // The viewer shows each call as a command for curl, which is no place for the real secret.
  viewer.setApiKey("bearer", "YOUR_API_KEY");
}

function show(viewer, reader = "") {
  element("main").replaceChildren(viewer ?? "");
  element("#reader").textContent = reader;
  element("#login").hidden = Boolean(viewer);
  element("#change").hidden = !viewer;
}

function telling(work) {
  element("#problem").textContent = "";
  return work().catch(({ message }) => element("#problem").textContent = message);
}

function onSubmit(form, authorize) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    telling(async () => {
      authorization = undefined;
      authorization = await authorize(Object.fromEntries(new FormData(form)));
      await showReference();
      form.reset();
    });
  });
}

onSubmit(element("#by-key"), ({ key }) => "Bearer " + key.trim());

onSubmit(element("#by-password"), async ({ login, password }) => {
  const [user, token] = await call(database + "/", "common.db.login", login, { password });
  isOwnSession = true;
  return server.authorization(login, user, token);
});

element("#change").addEventListener("click", () => {
  // The web client's login is not this page's to end.
  if (isOwnSession) call(database + "/", "common.db.logout").catch(() => {});
  isOwnSession = false;
  show();
});

await telling(async () => {
  [database] = await call("", "common.db.list");
  if (server.api && !authorization) return show();
  await showReference().catch((error) => {
    show();
    if (error.status !== 401) throw error;
  });
});
`;
