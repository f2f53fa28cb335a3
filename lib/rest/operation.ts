import type { Job } from "../engine/job.ts";
import type { Registry } from "../registry/registry.ts";
import { findProcedure } from "../rpc/method-table.ts";
import type { Procedure } from "../rpc/procedure.ts";
import type { Dictionary } from "../values/collections.ts";
import { Refusal } from "../values/errors.ts";
import { shown } from "../values/expect.ts";

/** What a REST request asks for, once its address and its headers are decoded. */
export interface Asked {
  /** The model, the wizard or the report. */
  readonly name: string;
  readonly id: number;
  /** The button, or the wizard's state. */
  readonly action: string;
  readonly fields: readonly string[];
  readonly domain?: unknown;
  readonly order?: unknown;
  readonly size?: number;
  readonly offset?: number;
  /** The record must be at one of these versions. */
  readonly versions?: readonly string[];
  readonly body: Dictionary;
  /** The parameters of an import or an export. */
  readonly options?: Readonly<Record<string, string>>;
  /** The file to import. */
  readonly upload?: Uint8Array;
}

export interface Reply {
  readonly status: 200 | 201 | 204;
  /** Plain JSON data, and bigints. */
  readonly body?: unknown;
  readonly file?: { readonly name: string; readonly extension: string; readonly bytes: Uint8Array };
  /** The id of what was created. */
  readonly created?: number;
  /** The record's `_timestamp`. */
  readonly version?: string;
  readonly isReplayed?: boolean;
}

/** Plans the one transaction of a request. */
export type Operation = (registry: Registry, asked: Asked) => Job<Reply>;

export function notFound(kind: string, name: string): Refusal {
  return new Refusal(404, `There is no ${kind} ${shown(name)}.`);
}

/** The procedure that RPC offers as `kind.name.method`. */
export function procedureOf(
  registry: Registry,
  kind: "model" | "wizard" | "report",
  name: string,
  method: string,
): Procedure {
  const procedure = findProcedure(registry, `${kind}.${name}.${method}`);
  if (!procedure) throw notFound(kind, name);
  return procedure;
}
