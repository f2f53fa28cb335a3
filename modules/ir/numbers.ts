import {
  type Env,
  type FieldName,
  type ModelName,
  msg,
  type Row,
  sql,
  ValidationError,
  type Values,
} from "littoral";
import { storedAmong } from "../../lib/system/numbering.ts";
import { fillPlaceholders } from "./placeholders.ts";

/** More about the numbers to draw. */
export interface NumberOptions {
  /** Of some numbers, those that are in use already. The sequence steps over them. */
  readonly taken?: (numbers: string[]) => Promise<readonly (string | null)[]>;
}

interface Drawn {
  readonly first: number;
  readonly step: number;
  readonly padding: number;
  readonly prefix: string | null;
  readonly suffix: string | null;
}

const MOST_AT_ONCE = 20_000;

/** The next numbers of a sequence. They have no gaps, so calls that draw from it take turns. */
export async function nextNumbers(
  env: Env,
  sequence: number | Row<"ir.sequence">,
  count: number = 1,
  { taken }: NumberOptions = {},
): Promise<string[]> {
  const id = typeof sequence === "number" ? sequence : sequence.id;
  const free: string[] = [];
  // Each round looks further ahead, so that a long run of taken numbers costs few of them.
  for (let ahead = 0; free.length < count; ahead = Math.min(ahead * 8 + 8, MOST_AT_ONCE)) {
    const numbers = await draw(env, id, count - free.length + ahead);
    const used = new Set(await taken?.(numbers));
    const chosen = numbers.filter((number) => !used.has(number)).slice(0, count - free.length);
    for (const number of chosen) free.push(number);
    const spare = free.length < count ? 0 : numbers.length - 1 - numbers.indexOf(free[count - 1]);
    if (spare) await draw(env, id, -spare);
  }
  return free;
}

/** A negative count gives numbers back. */
async function draw(env: Env, id: number, count: number): Promise<string[]> {
  const [drawn] = await env.execute<Drawn>(sql`
    update littoral.ir_sequence set number_next = number_next + number_increment * ${count}
    where id = ${id} and active
    returning number_next - number_increment * ${count} as first, number_increment as step, padding, prefix, suffix`);
  if (!drawn) {
    throw new ValidationError(msg("The sequence {id} does not exist, or is not active.", { id }));
  }
  const [prefix, suffix] = [
    fillPlaceholders(drawn.prefix, env),
    fillPlaceholders(drawn.suffix, env),
  ];
  return Array.from(
    { length: count },
    (_, at) => prefix + String(drawn.first + at * drawn.step).padStart(drawn.padding, "0") + suffix,
  );
}

/** New records' values, with a number that no record has for each that lacks one in `field`. An empty link numbers none. */
export async function withNumbers<N extends ModelName, Given extends Values<N>>(
  env: Env,
  model: N,
  field: FieldName<N> & keyof Given,
  sequence: number | { readonly id: number | null },
  records: readonly Given[],
): Promise<Given[]> {
  const id = typeof sequence === "number" ? sequence : sequence.id;
  if (id === null) return [...records];
  const given = records.flatMap((values) => values[field] ? [String(values[field])] : []);
  const numbers = (await nextNumbers(env, id, records.length - given.length, {
    taken: async (numbers) => [...given, ...await storedAmong(env, model, field, numbers)],
  })).values();
  return records.map((values) =>
    values[field] ? values : { ...values, [field]: numbers.next().value }
  );
}
