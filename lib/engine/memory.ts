import type { Catalog } from "../call/catalog.ts";
import type { Registry } from "../registry/registry.ts";
import { Lru } from "../values/lru.ts";
import { randomToken } from "../values/secrets.ts";
import type { Caller } from "./callers.ts";
import type { Verified } from "./passwords.ts";
import type { TokenAuthority } from "./supabase-auth.ts";

export const REMEMBERED = 5_000;

/**
 * What an engine keeps between calls. Engines with the same modules, settings and database may share
 * one. It must hold no connection and no promise, since on some hosts those belong to one request.
 */
export class EngineMemory {
  catalog: Catalog | undefined;
  built: { key: string; registry: Registry; fingerprint: string } | undefined;
  /** Its fetched keys are kept for as long as this object is. */
  authority: TokenAuthority | undefined;
  readonly callers = new WeakMap<Catalog, Lru<string, Caller>>();
  /** Passwords that passed, so that repeated Basic calls do not each pay for scrypt. */
  readonly passwords = new Lru<string, Verified>(REMEMBERED);
  readonly salt: string = randomToken();
}
