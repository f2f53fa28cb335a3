import type { Policy } from "../access/policy.ts";
import type { Registry } from "../registry/registry.ts";
import { SetupError } from "../values/errors.ts";
import { Languages } from "../values/language.ts";
import { Lru } from "../values/lru.ts";
import type { MailSettings } from "../values/mail.ts";
import type { Learnt } from "./standing.ts";

/** The settings that calls depend on. */
export interface CallSettings {
  readonly timeZone: string;
  readonly statementSeconds: number;
  readonly sessionHours: number;
  readonly queueBatchSize: number;
  readonly logDays: number | undefined;
  readonly mail?: MailSettings;
  readonly queueRetrySeconds?: number;
  readonly webhookAllowsPrivate?: boolean;
  /** Any of the app's variables, unless it is unset or empty. */
  variable(name: string): string | undefined;
}

export interface DeclaredId {
  readonly model: string;
  readonly id: number;
  /** Whether the name is a second id, or that of another module's change to the record. */
  readonly isSecondary?: boolean;
}

/** What a change to records must know of a row of `ir.trigger`. */
export interface Trigger {
  readonly id: number;
  readonly model: string;
  /** Encoded PYSON. */
  readonly condition: string;
  readonly on_create_: boolean;
  readonly on_write_: boolean;
  readonly on_delete_: boolean;
}

/** All that a server keeps in memory of one database. It holds for one epoch, and no record data. */
export class Catalog {
  /** Views, actions and the like, as they are first asked for. */
  readonly memory = new Lru<string, unknown>(2_000);
  /** By user. */
  readonly standings = new Lru<number, Learnt>(5_000);

  constructor(
    readonly epoch: bigint,
    readonly registry: Registry,
    readonly policy: Policy,
    /** By `module.id`. */
    readonly declared: Map<string, DeclaredId>,
    readonly settings: CallSettings,
    readonly languages: Languages = new Languages(),
    /** Whether an administrator has reworded a text of the source language. */
    readonly rewordsSource: boolean = false,
    /** The active ones, by model. */
    readonly triggers: ReadonlyMap<string, readonly Trigger[]> = new Map(),
  ) {}

  /** The `module.id` under which a record is declared, if it is. */
  nameOf(model: string, id: number): string | undefined {
    for (const [name, each] of this.declared) {
      if (each.id === id && each.model === model && !each.isSecondary) return name;
    }
  }

  ref(name: string): number {
    const found = this.declared.get(name);
    if (found) return found.id;
    throw new SetupError(`No record is declared as "${name}". Write it as module.id, and migrate.`);
  }
}
