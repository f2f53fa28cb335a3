import type { Asked } from "../../lib/rest/operation.ts";
import { fromBase64 } from "../../lib/values/bytes.ts";
import type { Dictionary } from "../../lib/values/collections.ts";
import { locating } from "../../lib/values/errors.ts";
import * as expect from "../../lib/values/expect.ts";
import { REGION_PARAMETER } from "../../lib/values/region.ts";
import { parseJson } from "../../lib/wire/json.ts";
import { parseBody, textOf } from "../body.ts";
import type { RouteContext } from "../context.ts";

/** Base64 never holds a bracket, so the two spellings cannot be confused. */
function jsonIn(text: string): unknown {
  return parseJson(/^\s*[[{]/.test(text) ? text : textOf(fromBase64(text)));
}

function countIn(text: string): number {
  return expect.count(/^\d+$/.test(text) ? Number(text) : text);
}

export function queryOf(
  c: RouteContext,
): Pick<Asked, "fields" | "domain" | "order" | "size" | "offset"> {
  const parameter = <T>(name: string, parse: (text: string) => T): T | undefined => {
    const text = c.req.query(name);
    return text ? locating(() => `Parameter ${name}`, () => parse(text)) : undefined;
  };
  return {
    fields: c.req.queries("f") ?? [],
    domain: parameter("d", jsonIn),
    order: parameter("o", jsonIn),
    size: parameter("s", countIn),
    offset: parameter("p", countIn),
  };
}

/** The options of an import or an export. The region is the host's, which may pass it on. */
export function optionsOf(c: RouteContext): Record<string, string> {
  const query = new URL(c.req.url).searchParams;
  query.delete(REGION_PARAMETER);
  return Object.fromEntries(query);
}

export function contextOf(c: RouteContext): Dictionary {
  const text = c.req.header("x-tryton-context") || "{}";
  return locating(() => "X-Tryton-Context", () => expect.dictionary(jsonIn(text)));
}

export function bodyOf(sent: Uint8Array): Dictionary {
  if (!sent.length) return {};
  return locating(
    () => "The body",
    () => expect.dictionary(parseBody(sent, (bytes) => parseJson(textOf(bytes)))),
  );
}

export function listIn(header: string | undefined): string[] {
  return header?.split(",").map((item) => item.trim()) ?? [];
}

/** The versions that `If-Match` names. A weak tag counts, since gateways that compress weaken tags. */
export function versionsOf(c: RouteContext): string[] | undefined {
  const header = c.req.header("if-match");
  if (header === undefined || header === "*") return undefined;
  return listIn(header).map((tag) => tag.replace(/^(?:W\/)?"(.*)"$/, "$1"));
}

export function acceptedLanguages(c: RouteContext): string[] {
  const wishes = listIn(c.req.header("accept-language")).map((item) => {
    const [tag, weight = "1"] = item.split(/\s*;\s*q=/i);
    return { tag, weight: Number(weight) };
  });
  return wishes.filter(({ weight }) => weight > 0).sort((left, right) => right.weight - left.weight)
    .map(({ tag }) => tag);
}
