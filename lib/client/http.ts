import { toBase64 } from "../values/bytes.ts";
import { type Awaitable, own } from "../values/collections.ts";
import {
  AccessError,
  CommitInDoubt,
  ConcurrencyError,
  ERROR_KIND_HEADER,
  InputError,
  MissingError,
  Refusal,
  UserError,
  UserWarning,
  ValidationError,
} from "../values/errors.ts";
import { REGION_PARAMETER } from "../values/region.ts";
import { fromWire, taggedBigint, toWire, WITH_TAGGED_BIGINTS } from "../wire/json.ts";
import { Client } from "./client.ts";
import { Connection, type Transport } from "./connection.ts";

/** Where a server is. */
export interface Address {
  /** The server's address with the database's name, such as `http://localhost:8000/main`. */
  readonly url: string | URL;
  /** On Supabase, where the function is to run: the database's region, such as `eu-west-1`. */
  readonly region?: string;
  /** The global `fetch`, unless given. */
  readonly fetch?: (request: Request) => Awaitable<Response>;
}

/** A server, and who calls it. With neither `token` nor `session`, the browser's cookie does. */
export interface ConnectOptions extends Address {
  /** An API key or a Supabase Auth token. A function is asked anew for each call. */
  readonly token?: string | (() => Awaitable<string>);
  /** The `session` of an earlier login. */
  readonly session?: string;
}

/** A client that has logged in with a password. */
export interface LoggedIn extends Client {
  /** The user's id. */
  readonly user: number;
  /** The secret that `connect` takes up this login with. */
  readonly session: string;
  /** Ends the login on the server. */
  logOut(): Promise<void>;
}

/** A client for a user who has a token or a login already. It makes no call yet. */
export function connect(options: ConnectOptions): Client {
  return new Client(new Connection(transportTo(options)));
}

/** Logs in with a password. */
export async function logIn(address: Address, login: string, password: string): Promise<LoggedIn> {
  const answer = await transportTo(address)("common.db.login", [login, { password }]);
  const [user, token] = answer as [number, string];
  const session = toBase64(new TextEncoder().encode(`${login}:${user}:${token}`));
  const client = connect({ ...address, session });
  const logOut = async (): Promise<void> => void await client.call("common.db.logout");
  return Object.assign(client, { user, session, logOut });
}

function transportTo(
  { url, region, token, session, fetch: send = fetch }: ConnectOptions,
): Transport {
  const query = region ? `?${REGION_PARAMETER}=${encodeURIComponent(region)}` : "";
  const route = `${String(url).replace(/\/$/, "")}/rpc/${query}`;
  return async (method, params) => {
    const headers = new Headers({
      "content-type": "application/json",
      accept: WITH_TAGGED_BIGINTS,
    });
    const bearer = typeof token === "function" ? await token() : token;
    if (bearer) headers.set("authorization", `Bearer ${bearer}`);
    else if (session) headers.set("authorization", `Session ${session}`);
    const body = JSON.stringify(toWire({ id: 1, method, params }), sendable);
    const response = await send(new Request(route, { method: "POST", headers, body }));
    // A gateway in between may answer with anything.
    const answer = await response.json().catch(() => undefined);
    if (response.ok && answer && "result" in answer) return fromWire(answer.result);
    throw errorOf(response, answer?.error);
  };
}

function sendable(key: string, value: unknown): unknown {
  if (typeof value === "bigint") return taggedBigint(value);
  // JSON would send null for NaN, which empties a field.
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw new InputError(`The value of "${key}" is ${value}, which is not a number to send.`);
}

const USER_ERRORS = { AccessError, InputError, MissingError, ValidationError };

function errorOf({ ok, status, headers }: Response, fault?: [string, string[]]): Error {
  const [name, [first, second, third] = []] = Array.isArray(fault) ? fault : [];
  if (!ok || !name) {
    const retryAfterSeconds = Number(headers.get("retry-after")) || undefined;
    const message = first ?? `The server gave no answer of the protocol, but status ${status}.`;
    return new Refusal(status, message, retryAfterSeconds);
  }
  if (name === "UserWarning") return new UserWarning(first, second, third);
  if (name === "ConcurrencyException") return new ConcurrencyError(first);
  const kind = headers.get(ERROR_KIND_HEADER) ?? "";
  if (kind === "CommitInDoubt") return new CommitInDoubt();
  return new (own(USER_ERRORS, kind) ?? UserError)(first, second);
}
