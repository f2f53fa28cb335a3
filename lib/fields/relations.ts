import type { Dynamic } from "../pyson/statement.ts";
import type { Relation } from "../typing/fields.ts";
import type { Dictionary } from "../values/collections.ts";
import { idOf, idsOf } from "../values/identity.ts";
import { tooManyLines } from "./complaints.ts";
import {
  type Attributes,
  declare,
  type DynamicDomain,
  type FieldDeclaration,
  type FieldType,
  type OnDelete,
  type Options,
  type Ordering,
} from "./field.ts";

interface SearchOptions {
  /** The order and the context with which clients search for a target. */
  readonly searchOrder?: Dynamic<Ordering>;
  readonly searchContext?: Dynamic<Dictionary>;
  /** A datetime field of the same record, as of which the target is read. */
  readonly datetimeField?: string;
}

interface ListOptions extends Options<readonly number[]>, SearchOptions {
  /** The order of the targets. Their model's own, unless given. */
  readonly order?: Ordering;
  /** The most targets that it may hold. */
  readonly size?: Dynamic<number | null>;
  /** Only linked records that match belong to the field. */
  readonly filter?: readonly unknown[];
  /** Which existing records clients offer to add. */
  readonly addRemove?: DynamicDomain;
}

type Through = Attributes["through"];

const describeRelation: NonNullable<FieldType["describe"]> = (field, encode) => ({
  relation: field.target,
  datetime_field: field.datetimeField ?? null,
  search_context: encode(field.searchContext ?? {}),
  search_order: encode(field.searchOrder ?? null),
});

function toOne(name: string): FieldType {
  return {
    name,
    column: "integer",
    link: "one",
    parse: (value, { target }) => idOf(value, target),
    describe: describeRelation,
  };
}

function toMany(name: string, usualAddRemove: DynamicDomain | undefined): FieldType {
  return {
    name,
    link: "many",
    lazy: true,
    parse: (value, { target }) => idsOf(value, target),
    complain: (lines: unknown[], { size }) =>
      lines.length > (size ?? Infinity) ? tooManyLines(size!) : undefined,
    describe(field, encode) {
      const { addRemove = usualAddRemove, size, domain = [], filter } = field;
      return {
        ...describeRelation(field, encode),
        domain: encode(filter ? ["AND", domain, filter] : domain),
        add_remove: addRemove && encode(addRemove),
        size: size === undefined || size === null ? undefined : encode(size),
      };
    },
  };
}

const MANY2ONE = toOne("many2one");
const ONE2ONE = toOne("one2one");
const ONE2MANY = toMany("one2many", undefined);
const MANY2MANY = toMany("many2many", []);

/** A link to one record. When that is deleted the link is emptied, unless it is required. */
export function many2one<Target extends string, Required extends boolean = false>(
  target: Target,
  string: string,
  options?: Options<number, Required> & SearchOptions & { readonly ondelete?: OnDelete },
): FieldDeclaration<Relation<"one", NoInfer<Target>, NoInfer<Required>>> {
  return declare(MANY2ONE, { ...options, target, string });
}

/** The records whose many2one or reference `inverse` points here. Null on a form or computed. */
export function one2many<Target extends string>(
  target: Target,
  inverse: string | null,
  string: string,
  options?: ListOptions & {
    /** A new form starts with one line to fill in. `create` adds none. */
    readonly blankLine?: boolean;
  },
): FieldDeclaration<Relation<"many", NoInfer<Target>, true>> {
  return declare(ONE2MANY, { ...options, target, inverse: inverse ?? undefined, string });
}

/** Records linked `through` the rows of another model. A form or a computed field needs none. */
export function many2many<Target extends string>(
  target: Target,
  string: string,
  options?: ListOptions & { readonly through?: Through },
): FieldDeclaration<Relation<"many", NoInfer<Target>, true>> {
  return declare(MANY2MANY, { ...options, target, string });
}

/** One record, linked `through` another model, which should make each of its two ends unique. */
export function one2one<Target extends string, Required extends boolean = false>(
  target: Target,
  string: string,
  options: Options<number, Required> & SearchOptions & { readonly through: Through },
): FieldDeclaration<
  Relation<"one", NoInfer<Target>, NoInfer<Required>> & {
    readonly computed: true;
    readonly settable: true;
  }
> {
  return declare(ONE2ONE, { ...options, target, string });
}

export interface Showing<T> extends FieldDeclaration<T> {
  readonly showsTarget: true;
}

/** A many2one whose model also shows, read-only, each field of the target that it lacks itself. */
export function showing<T extends { shape: "one" }>(
  link: FieldDeclaration<T>,
): Showing<NoInfer<T>> {
  return { ...link, showsTarget: true };
}
