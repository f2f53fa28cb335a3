import { headFor, type Remote } from "./remote.ts";

/** The API's reference. Its paths hold from `/<database>/docs` and from a folder `docs/`. */
export function referencePage(remote?: Remote): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
${headFor(remote)}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Littoral's API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../docs/reference.css">
<script type="module" src="../docs/reference.js"></script>
</head>
<body>
<header>
  <h1>Littoral's API</h1>
  <span id="reader"></span>
  <button id="change" hidden>Use another login</button>
</header>
<p id="problem" role="alert"></p>
<section id="login" hidden>
  <p>The reference shows what you may use. A call that you try is real, and has your rights.</p>
  <form id="by-password">
    <label>Login <input name="login" autocomplete="username" required></label>
    <label>Password <input name="password" type="password" autocomplete="current-password" required></label>
    <button>Log in</button>
  </form>
  <form id="by-key">
    <label>Or an API key <input name="key" type="password" autocomplete="off" required></label>
    <button>Use the key</button>
  </form>
</section>
<template>
  <rapi-doc render-style="focused" color-scheme="light" primary-color="#267f82" sort-tags="true"
    sort-endpoints-by="none" show-header="false" show-method-in-nav-bar="as-colored-text"
    allow-authentication="false" allow-server-selection="false" schema-expand-level="1"></rapi-doc>
</template>
<main></main>
</body>
</html>
`;
}

export const REFERENCE_STYLE = `
body { display: flex; flex-direction: column; height: 100vh; margin: 0; font: 15px system-ui, sans-serif; }
header { display: flex; gap: 1em; align-items: center; padding: 0.5em 1em; color: white; background: #267f82; }
h1 { flex: 1; margin: 0; font-size: 1.2em; }
main { flex: 1; min-height: 0; }
rapi-doc { width: 100%; height: 100%; }
rapi-doc::part(section-navbar-header) { background: white; }
rapi-doc::part(section-navbar-tag), rapi-doc::part(heading-2) { text-transform: none; }
#login, #problem { box-sizing: border-box; width: min(26em, 90%); margin: 1em auto 0; }
#problem { padding: 0.75em; overflow-wrap: anywhere; color: #7a1c14; background: #fdeceb; }
#problem:empty { display: none; }
form, label { display: grid; gap: 0.25em; }
form { gap: 0.75em; margin: 2em 0; }
input, button { padding: 0.35em 0.75em; font: inherit; }
`;
