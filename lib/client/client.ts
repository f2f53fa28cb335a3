import type { AnyWizardDeclaration } from "../declarations/wizard.ts";
import type { Context } from "../typing/context.ts";
import type { ModelName } from "../typing/models.ts";
import type { Dictionary } from "../values/collections.ts";
import type { UserWarning } from "../values/errors.ts";
import type { Connection } from "./connection.ts";
import { type Ids, RemoteModel } from "./model.ts";
import { RemoteWizard } from "./wizard.ts";

/** A printed report. */
export interface Printout {
  /** The file's name, with its extension. */
  readonly name: string;
  readonly content: Uint8Array;
}

/** One user's way to a server. */
export class Client {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** The records of a model. */
  model<N extends ModelName>(name: N): RemoteModel<N> {
    return new RemoteModel<N>(this.#connection, name);
  }

  /** Starts a wizard, given as its declaration or its name, on some records or on none. */
  wizard<W extends AnyWizardDeclaration>(
    wizard: W | string,
    model?: ModelName,
    ids: Ids = [],
  ): Promise<RemoteWizard<W>> {
    const active_ids = [ids].flat();
    const active = { active_model: model, active_id: active_ids[0], active_ids };
    const name = typeof wizard === "string" ? wizard : wizard.name;
    return RemoteWizard.start(this.#connection.withContext(model ? active : {}), name);
  }

  /** Prints the report of that name for some records. */
  async report(name: string, ids: Ids, data: Dictionary = {}): Promise<Printout> {
    const [extension, content, , title] = await this.call<[string, Uint8Array, boolean, string]>(
      `report.${name}.execute`,
      [ids].flat(),
      data,
    );
    return { name: `${title}.${extension}`, content };
  }

  /** Says yes to a warning, so that the call that raised it goes through the next time. */
  async accept(warning: UserWarning): Promise<void> {
    await this.call("model.res.user.warning.skip", warning.key, false);
  }

  /** The same, with keys added to the context of every call. */
  withContext(context: Context): Client {
    return new Client(this.#connection.withContext(context));
  }

  /** Calls any method of the protocol. The context is added to its parameters. */
  call<Result = unknown>(method: string, ...params: unknown[]): Promise<Result> {
    return this.#connection.call(method, ...params);
  }
}
