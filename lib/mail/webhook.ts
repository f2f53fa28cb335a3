// Loaded on first use, with its library.
import { lookup } from "node:dns/promises";
import { request } from "node:http";
import { UserError } from "../values/errors.ts";
import { hmacSha256 } from "../values/secrets.ts";
import { msg } from "../values/words.ts";
import ipaddr from "ipaddr.js";

const PATIENCE_MILLISECONDS = 10_000;

/** Whether an IP address is one of the open Internet: not private, loopback, link-local or reserved. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  // Of IPv6, only 2000::/3 is given out.
  const isAssigned = parsed.kind() === "ipv4" || parsed.toByteArray()[0] >> 5 === 1;
  return isAssigned && parsed.range() === "unicast";
}

export interface Webhook {
  readonly url: string;
  readonly secret: string;
  /** The same at each attempt, so that the receiver can tell a repeat. */
  readonly id: string;
  readonly body: string;
}

/** Posts signed JSON, and throws unless the answer is 2xx. It follows no redirect. */
export async function postWebhook(
  { url, secret, id, body }: Webhook,
  allowsPrivate: boolean,
): Promise<void> {
  const target = new URL(url);
  const address = await addressOf(target.hostname.replace(/^\[|\]$/g, ""), allowsPrivate);
  const timestamp = String(Math.floor(Date.now() / 1000));
  const headers = {
    "content-type": "application/json",
    "x-littoral-delivery": id,
    "x-littoral-timestamp": timestamp,
    "x-littoral-signature": `sha256=${hmacSha256(secret, `${timestamp}.${body}`)}`,
  };
  const post = target.protocol === "https:" ? overTls : inPlain;
  const status = await post(target, headers, body, address);
  if (status < 200 || status > 299) {
    throw new UserError(msg("The webhook's receiver answered {status}.", { status }));
  }
}

async function addressOf(host: string, allowsPrivate: boolean): Promise<string> {
  const found = ipaddr.isValid(host) ? [{ address: host }] : await lookup(host, { all: true });
  if (!allowsPrivate && !found.every(({ address }) => isPublicAddress(address))) {
    throw new UserError(
      msg("{host} is not a public address. WEBHOOK_ALLOW_PRIVATE=1 allows it.", { host }),
    );
  }
  return (found.find(({ address }) => !address.includes(":")) ?? found[0]).address;
}

type Headers = Record<string, string>;

// The name is looked up again, but no private host has a certificate for a stranger's name.
async function overTls(target: URL, headers: Headers, body: string): Promise<number> {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const response = await fetch(target, {
    method: "POST",
    headers,
    body,
    redirect: "manual",
    signal,
  });
  await response.body?.cancel();
  return response.status;
}

// To the very address that was checked, since a second look-up could give another.
function inPlain(target: URL, headers: Headers, body: string, address: string): Promise<number> {
  const pinned = new URL(target);
  pinned.hostname = address.includes(":") ? `[${address}]` : address;
  return new Promise((resolve, reject) => {
    const sent = request(pinned, { method: "POST", headers: { ...headers, host: target.host } });
    const timer = setTimeout(() => {
      reject(new UserError("The webhook's receiver did not answer in time."));
      sent.destroy();
    }, PATIENCE_MILLISECONDS);
    sent.on("response", (response) => {
      clearTimeout(timer);
      resolve(response.statusCode!);
      response.on("error", () => {}).destroy();
    });
    sent.on("error", (error) => (clearTimeout(timer), reject(error)));
    sent.end(body);
  });
}
