import { getCookie } from "hono/cookie";
import type { Credentials } from "../lib/engine/callers.ts";
import { fromBase64 } from "../lib/values/bytes.ts";
import { Refusal } from "../lib/values/errors.ts";
import * as expect from "../lib/values/expect.ts";
import { addressOf, mediaType, type RouteContext } from "./context.ts";

export const SESSION_COOKIE = "tryton_session";

/**
 * Who the request says it is. The Authorization header wins over the cookie. With `mayBeTyped`, the
 * cookie also counts where the user typed the address or opened a bookmark.
 */
export function credentialsOf(
  c: RouteContext,
  { mayBeTyped = false } = {},
): Credentials | undefined {
  const header = c.req.header("authorization");
  if (header) return fromHeader(c, header);
  const cookie = getCookie(c, SESSION_COOKIE);
  if (!cookie) return undefined;
  if (!mayBeTyped || c.req.header("sec-fetch-site") !== "none") requireSameOriginJson(c);
  return sessionIn(cookie);
}

function fromHeader(c: RouteContext, header: string): Credentials {
  const [, scheme = "", value = ""] = /^(\w+) +(.+)$/.exec(header) ?? [];
  switch (scheme.toLowerCase()) {
    case "session":
      return sessionIn(decodedAsAscii(value));
    case "basic": {
      const [, login, password] = /^([^:]*):(.*)$/s.exec(decoded(value)) ?? malformed();
      return { kind: "password", login, password, address: addressOf(c) };
    }
    case "bearer":
      return { kind: "bearer", token: value };
    default:
      return malformed();
  }
}

/** `login:id:token`. The login may hold colons, and proves nothing. */
function sessionIn(text: string): Credentials {
  const [id, token] = text.split(":").slice(-2);
  return /^\d{1,9}$/.test(id) && token ? { kind: "session", user: Number(id), token } : malformed();
}

/** Much quicker, and enough where only ASCII counts. */
function decodedAsAscii(base64: string): string {
  try {
    return atob(base64);
  } catch {
    return decoded(base64);
  }
}

function decoded(base64: string): string {
  try {
    return expect.text(new TextDecoder().decode(fromBase64(base64)));
  } catch {
    return malformed();
  }
}

function malformed(): never {
  throw new Refusal(401, "The credentials are malformed.");
}

/** Whether a page of another origin has made the request. */
export function isForeign(c: RouteContext): boolean {
  const site = c.req.header("sec-fetch-site");
  const origin = c.req.header("origin");
  const host = c.req.header("x-forwarded-host") ?? new URL(c.req.url).host;
  return site
    ? site !== "same-origin"
    : origin !== undefined && origin.replace(/^https?:\/\//, "") !== host;
}

/** A browser sends a cookie with whatever request another site makes it send. */
export function requireSameOriginJson(c: RouteContext): void {
  if (isForeign(c) || c.req.method !== "GET" && mediaType(c) !== "application/json") {
    throw new Refusal(403, "A call with the session cookie must be JSON from the same origin.");
  }
}
