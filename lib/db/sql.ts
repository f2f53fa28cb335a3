import { toHex } from "../values/bytes.ts";
import { isDictionary } from "../values/collections.ts";
import { Decimal } from "../values/decimal.ts";
import * as expect from "../values/expect.ts";
import { secondsOf, Temporal } from "../values/temporal.ts";
import { sha256 } from "../values/text.ts";
import { encodeWire } from "../wire/json.ts";

export const SCHEMA = "littoral";

/** The PostgreSQL types in use, each with its own OID and its array's. */
export const SQL_TYPES = {
  boolean: [16, 1000],
  integer: [23, 1007],
  bigint: [20, 1016],
  "double precision": [701, 1022],
  numeric: [1700, 1231],
  text: [25, 1009],
  bytea: [17, 1001],
  date: [1082, 1182],
  time: [1083, 1183],
  timestamp: [1114, 1115],
  interval: [1186, 1187],
  jsonb: [3802, 3807],
} as const;

export type SqlType = keyof typeof SQL_TYPES;

type Literal = string | null;

/** A value in PostgreSQL's text form. It has a type, because asking for one costs a round trip. */
export class Parameter {
  constructor(readonly type: SqlType, readonly value: Literal | readonly Literal[]) {}
}

/** Bytes that are too many for one message, as `pieces.ts` sends them. Its value is unused. */
export class Parcel extends Parameter {
  constructor(readonly bytes: Uint8Array) {
    super("integer", []);
  }
}

/** A multiple of three, so that base64 needs no padding. */
export const PIECE_BYTES = 3 * 2 ** 16;

/** A part of a statement that takes a query of its own to write. */
type Pending = () => Promise<Sql>;

/** A piece of SQL. Its values stay apart from its text. */
export class Sql {
  constructor(readonly parts: readonly (string | Parameter | Sql | Pending)[]) {}
}

/** Writes SQL. Other pieces are spliced in; any other value becomes a parameter. */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  // At its final size, since one that grows takes room for many more.
  const parts = new Array<string | Sql>(2 * values.length + 1);
  parts[0] = strings[0];
  for (let at = 0; at < values.length; at++) {
    parts[2 * at + 1] = partOf(values[at]);
    parts[2 * at + 2] = strings[at + 1];
  }
  return new Sql(parts);
}

function partOf(value: unknown): string | Sql {
  if (value instanceof Sql) return value;
  if (value === null) return "null";
  if (!Array.isArray(value)) return typed(value, typeOf(value));
  return typedList(value, typeOf(value.find((item) => item !== null) ?? 0));
}

function typeOf(value: unknown): SqlType {
  if (typeof value === "string") return "text";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "bigint") return "bigint";
  if (typeof value === "number") return (value | 0) === value ? "integer" : "double precision";
  if (value instanceof Decimal) return "numeric";
  if (value instanceof Uint8Array) return "bytea";
  if (value instanceof Temporal.PlainDate) return "date";
  if (value instanceof Temporal.PlainDateTime) return "timestamp";
  if (value instanceof Temporal.PlainTime) return "time";
  if (value instanceof Temporal.Duration) return "interval";
  if (isDictionary(value)) return "jsonb";
  throw new TypeError(`SQL cannot take ${Object.prototype.toString.call(value)} as a value.`);
}

export function literal(value: unknown, type: SqlType): Literal {
  if (value === null || value === undefined) return null;
  if (type === "jsonb") return encodeWire(value);
  if (typeof value === "string") return expect.text(value);
  if (value instanceof Uint8Array) return `\\x${toHex(value)}`;
  if (value instanceof Temporal.Duration) return `${secondsOf(value).toFixed(6)} seconds`;
  return String(value);
}

function isLong(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && value.length > PIECE_BYTES;
}

function inPieces(bytes: Uint8Array): Sql {
  return new Sql([
    `(select string_agg(decode(current_setting('littoral.piece_' || n), 'base64'), '' order by n) from unnest(`,
    new Parcel(bytes),
    ") n)",
  ]);
}

export function typed(value: unknown, type: SqlType): Sql {
  if (type === "bytea" && isLong(value)) return inPieces(value);
  return new Sql([new Parameter(type, literal(value, type))]);
}

export function typedList(values: readonly unknown[], type: SqlType): Sql {
  if (type === "bytea" && values.some(isLong)) {
    return sql`array[${join(values.map((value) => typed(value, type)))}]`;
  }
  return new Sql([new Parameter(type, values.map((value) => literal(value, type)))]);
}

/** Text that the code or the registry wrote. Never a user's. */
export function raw(text: string): Sql {
  return new Sql([text]);
}

export function identifier(name: string): Sql {
  return raw(`"${name.replaceAll('"', '""')}"`);
}

/** A string constant, for DDL, which takes no parameters, and for the registry's names. */
export function constant(text: string): Sql {
  return raw(`'${text.replaceAll("'", "''")}'`);
}

/** PostgreSQL cuts names at 63 bytes, which could make two of them one. */
export function shortName(name: string): string {
  return name.length <= 63 ? name : `${name.slice(0, 54)}_${sha256(name).slice(0, 8)}`;
}

export function tableName(model: string): string {
  return shortName(model.replaceAll(".", "_"));
}

export function inSchema(name: string): Sql {
  return new Sql([`${SCHEMA}.`, identifier(name)]);
}

export function join(pieces: readonly Sql[], separator: string = ", "): Sql {
  const parts: (string | Sql)[] = [];
  for (const piece of pieces) parts.push(parts.length ? separator : "", piece);
  return new Sql(parts);
}

export const TRUE: Sql = raw("true");
export const FALSE: Sql = raw("false");
export const NOTHING: Sql = raw("");
export const NOW: Sql = raw("(clock_timestamp() at time zone 'UTC')");

export function and(conditions: readonly Sql[]): Sql {
  return junction(conditions, " and ", TRUE);
}

export function or(conditions: readonly Sql[]): Sql {
  return junction(conditions, " or ", FALSE);
}

function junction(conditions: readonly Sql[], separator: string, neutral: Sql): Sql {
  const kept = conditions.filter((condition) => condition !== neutral);
  return kept.length > 1 ? sql`(${join(kept, separator)})` : kept[0] ?? neutral;
}

/** A piece that is written just before its statement is sent. */
export function later(write: Pending): Sql {
  return new Sql([write]);
}

/** A statement as it is sent. */
export interface Statement {
  text: string;
  readonly parameters: Parameter[];
}

/** Flattens a piece of SQL. It waits only if some part is pending. */
export function compile(piece: Sql): Statement | Promise<Statement> {
  const statement: Statement = { text: "", parameters: [] };
  return append(piece, statement) ? statement : settle(piece).then(compile);
}

function append({ parts }: Sql, statement: Statement): boolean {
  for (const part of parts) {
    if (typeof part === "string") statement.text += part;
    else if (part instanceof Parameter) statement.text += `$${statement.parameters.push(part)}`;
    else if (!(part instanceof Sql) || !append(part, statement)) return false;
  }
  return true;
}

/** Writes the pending parts, in order, so that the same call always gives the same text. */
export async function settle(piece: Sql): Promise<Sql> {
  const parts = [];
  for (const part of piece.parts) {
    const written = typeof part === "function" ? await part() : part;
    parts.push(written instanceof Sql && isPending(written) ? await settle(written) : written);
  }
  return new Sql(parts);
}

export function isPending({ parts }: Sql): boolean {
  return parts.some((part) => typeof part === "function" || part instanceof Sql && isPending(part));
}

/** The text of a piece that has no pending part. */
export function spelled(piece: Sql): string {
  return (compile(piece) as Statement).text;
}

/** A query of the given ids. */
export function selectIds(ids: readonly number[]): Sql {
  return sql`select unnest(${typedList(ids, "integer")})`;
}
