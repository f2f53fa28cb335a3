import type { Env } from "../typing/env.ts";

type HttpMethod = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

interface ParameterTypes {
  text: string;
  integer: number;
  bigInteger: bigint;
}

/** What a path's `{name:type}` may name as its type. */
export type ParameterType = keyof ParameterTypes;

type Placeholders<Path> = Path extends `${string}{${infer Inside}}${infer Rest}`
  ? Inside | Placeholders<Rest>
  : never;

type ParamsOf<Path> = {
  readonly [P in Placeholders<Path> as P extends `${infer Name}:${string}` ? Name : P]: P extends
    `${string}:${infer Type}` ? Type extends ParameterType ? ParameterTypes[Type] : never
    : string;
};

/** What a route's handler knows of its request. Each attempt gets one of its own. */
export interface RouteRequest<Params = Readonly<Record<string, unknown>>> {
  /** The values of the path's placeholders. */
  readonly params: Params;
  readonly query: URLSearchParams;
  readonly headers: Headers;
  /** The very bytes that were sent, as a signature needs them. */
  readonly body: Uint8Array;
  /** The body as UTF-8. */
  text(): string;
  /** The body as JSON, in which a number that no double holds is a `Decimal`. */
  json(): unknown;
}

/** Answers with a `Response`, with values to send as plain JSON, or with nothing for 204. */
type RouteHandler<Params> = (request: RouteRequest<Params>, env: Env) => unknown;

interface RouteOptions {
  /** Lets anybody call it. Its `env.user` is then nobody, even for a caller who has a login. */
  readonly public?: boolean;
}

/** An HTTP route of a module. */
export interface Route {
  readonly method: HttpMethod;
  readonly path: string;
  readonly isPublic: boolean;
  readonly handle: RouteHandler<never>;
}

/**
 * A route under `/<database>`, such as `/shop/orders/{id:integer}`. It runs in one transaction,
 * which for GET only reads, and it needs a login unless it is `public`.
 */
export function route<Path extends `/${string}`>(
  method: HttpMethod,
  path: Path,
  handle: RouteHandler<ParamsOf<Path>>,
  options: RouteOptions = {},
): Route {
  return { method, path, isPublic: options.public === true, handle };
}
