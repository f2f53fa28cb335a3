import type { FieldDeclaration, Ordering } from "../fields/field.ts";
import type { Mode } from "../typing/env.ts";
import type { Constraint } from "./constraints.ts";

export type Fields = Readonly<Record<string, FieldDeclaration>>;

/** What an extension may add to a model. `Own` is a field that it may name. */
export interface ModelExtension<F extends Fields = Fields, Own extends string = string> {
  readonly fields?: F;
  readonly string?: string;
  /** The field that names a record. `name` if there is one; or compute `rec_name`. */
  readonly recName?: Own;
  /** More fields that a search by name looks in, such as `code` or `barcodes.code`. */
  readonly foundBy?: readonly (Own | `${Own}.${string}`)[];
  /** Indexes `rec_name` and the texts of `foundBy`, for searches by name among many records. */
  readonly nameIndex?: boolean;
  /** Whether the client's search box finds its records by name. */
  readonly globalSearch?: boolean;
  /** Whether every version of its records is kept. */
  readonly history?: boolean;
  /** Whether users can chat about its records, and follow them. */
  readonly chat?: boolean;
  /** False keeps its records out of the event log. */
  readonly log?: boolean;
  /** The order of searches that give none. */
  readonly order?: Ordering;
  readonly constraints?: Readonly<Record<string, Constraint<Own>>>;
  /** The states of a selection field, and the moves between them that buttons may make. */
  readonly workflow?: {
    readonly field: Own;
    readonly transitions: readonly (readonly [from: string, to: string])[];
    /** The states in which a record and its lines can be neither changed nor deleted. */
    readonly frozen?: readonly string[];
    /** The fields that may change even then. A dotted name is a field of its lines. */
    readonly unfrozen?: readonly (Own | `${Own}.${string}`)[];
  };
}

/** A new model. */
export interface ModelDefinition<F extends Fields = Fields, Own extends string = string>
  extends ModelExtension<F, Own> {
  readonly string: string;
  /** A `form` keeps no records. A `singleton` has exactly one. A `query` works them out from others. */
  readonly kind?: "stored" | "form" | "singleton" | "query";
  /** The many2one to its parent. No record may be its own ancestor. */
  readonly tree?: Own;
  /** Shut to all but administrators, unless an access row opens it. */
  readonly restricted?: boolean;
  /** All that any client may do with its records, administrators too. Module code does the rest. */
  readonly permits?: readonly Mode[];
  /** A many2one or reference: to read a record one must read its target; to change it, write. */
  readonly accessFrom?: Own;
  /** With a reference as `accessFrom`: its records may have attachments of their own. */
  readonly takesAttachments?: boolean;
  /** Whoever reads a link to one of its records may see that record's name. */
  readonly publicName?: boolean;
  /** Servers keep its records in memory, so each change makes them all reload. */
  readonly cached?: boolean;
  /** Each record comes and goes with one of that model, whose id and links it shares. */
  readonly sharesIdWith?: string;
  /** The model's former name: migration renames the table. */
  readonly renamedFrom?: string;
}
