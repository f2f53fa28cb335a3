// What a page needs to call a server on another origin.
import { SetupError } from "../values/errors.ts";
import { isRegion, REGION_PARAMETER } from "../values/region.ts";
import { escapeXml } from "../values/text.ts";

/** The server of a static page. */
export interface Remote {
  /** Without the database's name, and without a last slash. */
  readonly api: string;
  readonly region?: string;
}

const EXAMPLE = "such as https://PROJECT.supabase.co/functions/v1/littoral";

/** The messages never repeat the address, which may hold a password. */
export function remoteAt(address: string, region?: string): Remote {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !["http:", "https:"].includes(url.protocol)) {
    throw new SetupError(`--api takes the server's http:// or https:// address, ${EXAMPLE}.`);
  }
  if (url.username || url.password) {
    throw new SetupError("--api must hold no login or password: every visitor can read it.");
  }
  // A content security policy can name no other address.
  if (
    url.search || url.hash || !/^[\w.-]+$/.test(url.hostname) || /[^\w./~%-]/.test(url.pathname)
  ) {
    throw new SetupError(`--api takes only a host's name, a port and a plain path, ${EXAMPLE}.`);
  }
  if (region !== undefined && !isRegion(region)) {
    throw new SetupError("--region takes one of Supabase's regions, such as eu-west-1.");
  }
  return { api: url.origin + url.pathname.replace(/\/+$/, ""), region };
}

/** The tags that name a page's server, and hold the page to its own files and that server. */
export function headFor(remote?: Remote): string {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    // Both programs set styles on their elements.
    "style-src 'self' 'unsafe-inline'",
    "font-src 'self'",
    // Pictures, previews and downloads come as bytes in an answer.
    "img-src 'self' blob: data:",
    "media-src 'self' blob:",
    "frame-src blob:",
    "object-src blob:",
    `connect-src 'self'${remote ? ` ${remote.api}/` : ""}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const named = Object.entries(remote ?? {}).filter(([, value]) => value);
  return [
    `<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">`,
    ...named.map(([name, value]) => `<meta name="${name}" content="${escapeXml(value)}">`),
  ].join("\n");
}

/** A script's `server`. Its `api` is undefined on a page that the server itself gave. */
export const SERVER_SCRIPT = `
const server = {
  api: document.querySelector("meta[name=api]")?.content,
  region: document.querySelector("meta[name=region]")?.content,

  url(path) {
    const url = new URL(path, this.api ? this.api + "/" : new URL("..", location));
    if (this.region) url.searchParams.set("${REGION_PARAMETER}", this.region);
    // Or each method would need a preflight of its own.
    url.hash = "";
    return url.href;
  },

  authorization(login, user, token) {
    const bytes = new TextEncoder().encode([login, user, token].join(":"));
    return "Session " + btoa(String.fromCharCode(...bytes));
  },

  // The web client's login. Kept by address, since one origin may hold the pages of several servers.
  get login() {
    return JSON.parse(localStorage.getItem("littoral " + this.api));
  },
  set login(login) {
    if (login) localStorage.setItem("littoral " + this.api, JSON.stringify(login));
    else localStorage.removeItem("littoral " + this.api);
  },

  // A browser tells a script nothing of why a call failed. One that reads no answer needs no leave.
  async trouble(status) {
    const address = this.api ?? location.origin;
    if (status) return address + " answers with status " + status + ", not as Littoral does.";
    const isThere = await fetch(this.url("health"), { method: "HEAD", mode: "no-cors" })
      .then(() => true, () => false);
    return isThere && this.api
      ? address + " does not let this page call it. Add " + location.origin +
        " to the server's CORS_ORIGINS, and check that this is its address."
      : address + " cannot be reached.";
  },
};
`;
