import type { Context } from "../typing/context.ts";
import type { Dictionary } from "../values/collections.ts";

/** Carries one call of the protocol to a server, and gives its result or throws its error. */
export type Transport = (method: string, params: unknown[]) => Promise<unknown>;

/** What a form needs to know of a field. */
export interface Definition {
  readonly name: string;
  readonly type: string;
  readonly string: string;
  readonly readonly: boolean;
  readonly relation?: string;
  readonly relation_field?: string;
  readonly on_change: readonly string[];
  readonly on_change_with: readonly string[];
}

export type Definitions = Readonly<Record<string, Definition>>;

/** A transport, and the context that its calls carry. */
export class Connection {
  constructor(
    readonly transport: Transport,
    readonly context: Context = {},
    private readonly known: Map<string, Definitions> = new Map(),
  ) {}

  withContext(context: Context): Connection {
    return new Connection(this.transport, { ...this.context, ...context }, this.known);
  }

  call<T = Dictionary>(method: string, ...params: unknown[]): Promise<T> {
    return this.transport(method, [...params, this.context]) as Promise<T>;
  }

  async definitions(model: string): Promise<Definitions> {
    if (!this.known.has(model)) {
      this.known.set(model, await this.call(`model.${model}.fields_get`, null));
    }
    return this.known.get(model)!;
  }
}
