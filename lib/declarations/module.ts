import type { Context } from "../typing/context.ts";
import type { Env } from "../typing/env.ts";
import type { ModelName } from "../typing/models.ts";
import type { Awaitable } from "../values/collections.ts";
import type { Data } from "./data.ts";
import type { AnyModelDeclaration } from "./model.ts";
import type { ReportExtension } from "./report.ts";
import type { Route } from "./route.ts";
import { markListed } from "./unlisted.ts";
import type { AnyWizardDeclaration } from "./wizard.ts";

/** A set of models, wizards and data. `Provided` is every model that it and its dependencies have. */
export interface Module<Provided extends string = string> {
  readonly name: string;
  readonly depends: readonly Module[];
  /** Holds clients to what the screen shows, and shuts the models that have no access row. */
  readonly strict?: boolean;
  /** Says that its models are meant to be open to every user, so that migration need not warn. */
  readonly open?: boolean;
  readonly models?: readonly AnyModelDeclaration[];
  readonly wizards?: readonly AnyWizardDeclaration[];
  /** Fonts for the characters that the one of PDF reports lacks. */
  readonly fonts?: readonly FontFiles[];
  /** Layouts of reports, and names that it adds to their templates. */
  readonly reports?: readonly ReportExtension[];
  /** HTTP routes, which answer while it is active. */
  readonly routes?: readonly Route[];
  /** Commands of the command line, by name. Where several modules have one name, each runs. */
  readonly commands?: Readonly<Record<string, ModuleCommand>>;
  /** Views, actions, menus and other records that migration keeps in the database. */
  readonly data?: Data;
  /** What it adds only while other modules are active too, which it neither imports nor activates. */
  readonly extras?: readonly Extra[];
  /**
   * Names that record rules may read with `Eval`, each worked out for the user on the server. One
   * that is also a key of `contextKeys` is that key's value while a rule is judged.
   */
  readonly ruleNames?: Readonly<Record<string, (env: Env) => Awaitable<unknown>>>;
  /** For keys of the context, the values that the user may send. Any other counts as none. */
  readonly contextKeys?: Readonly<
    Record<string, (env: Env) => Awaitable<readonly unknown[] | "any">>
  >;
  /** Gives the way to tell where today is from a context. Where that gives nothing, `TIMEZONE` does. */
  readonly timeZone?: (env: Env) => Awaitable<(context: Context) => string | null | undefined>;
  /** The folder of its catalogues, such as `fr.po`: `new URL("./locale/", import.meta.url)`. */
  readonly locale?: URL;
  /** Runs once, when the module is activated on a new database with `DEMO=1`. */
  readonly demo?: (env: Env) => Awaitable<unknown>;
  /** Steps that carry stored data over to this version of the module. */
  readonly migrations?: readonly MigrationStep[];
  /** Only a type: never set. */
  readonly provides?: Provided;
}

/** A part of a module that applies only while all of `depends` are active. */
export interface Extra<Models extends AnyModelDeclaration = AnyModelDeclaration>
  extends Pick<Module, "wizards" | "data"> {
  /** The names of modules. */
  readonly depends: readonly string[];
  readonly models?: readonly Models[];
}

/** Gives the TrueType or OpenType files of a font, when a document first needs them. */
export interface FontFiles {
  readonly regular: () => Awaitable<Uint8Array>;
  readonly bold?: () => Awaitable<Uint8Array>;
}

/** Work that is run from the command line, in one transaction. What it answers is printed. */
export interface ModuleCommand {
  readonly summary: string;
  readonly run: (env: Env) => Awaitable<string | void>;
}

/** Runs once per database, and not at all where the module is new. */
export interface MigrationStep {
  readonly name: string;
  /** Runs before the schema changes, so it can use only SQL. */
  readonly before?: (env: Env) => Awaitable<unknown>;
  /** Runs once the new columns and declared records exist, before anything is made required. */
  readonly after?: (env: Env) => Awaitable<unknown>;
}

type ProvidedBy<M> = M extends Module<infer Names> ? Names : never;

type DefinedBy<D> = D extends { isExtension: false; name: infer N extends string } ? N : never;

type TargetOf<F> = F extends { typing?: { target: infer N } } ? N : never;

type NeededBy<D> = D extends { name: infer N; fields: infer F } ? N | TargetOf<F[keyof F]> : never;

// `ir` and `res` need each other, so their models count as given.
type Lacking<Depends, Models> = Exclude<
  NeededBy<Models>,
  ProvidedBy<Depends> | DefinedBy<Models> | Extract<ModelName, `${"ir" | "res"}.${string}`>
>;

type Unknown<Models> = Exclude<NeededBy<Models>, ModelName | DefinedBy<Models>> & string;

// As the type of the module's name, it makes an error of one line.
type Mend<N> = N extends ModelName
  ? `Add the module of ${N & string} to depends, or the model to models`
  : `Add ${N & string} to the models of its module, or mend that name`;

/** Declares a module. It does not compile if it uses a model that no dependency declares. */
export function defineModule<
  Depends extends Module = never,
  Models extends AnyModelDeclaration = never,
  ExtraModels extends AnyModelDeclaration = never,
>(
  module:
    & Omit<Module, "depends" | "models" | "extras">
    & { readonly depends: readonly Depends[]; readonly models?: readonly Models[] }
    & { readonly extras?: readonly Extra<ExtraModels>[] }
    & NoInfer<
      [Unknown<ExtraModels>] extends [never] ? unknown
        : {
          readonly name: `Import the types of the module of ${Unknown<
            ExtraModels
          >}, or mend that name`;
        }
    >
    & NoInfer<
      [Lacking<Depends, Models>] extends [never] ? unknown
        : { readonly name: Mend<Lacking<Depends, Models>> }
    >,
): Module<ProvidedBy<Depends> | DefinedBy<Models>> {
  for (const { models, wizards } of [module, ...module.extras ?? []]) {
    markListed("model", models);
    markListed("wizard", wizards);
  }
  return module as Module<never>;
}
