import type { Env, ModelName, Records, Row, Values } from "littoral";
import { localeOf } from "../../lib/system/languages.ts";
/** Creates records whose translated fields `textsIn` gives, for each language that users may choose. */
export async function createInEachLanguage<N extends ModelName, Given extends Values<N>>(
  env: Env,
  model: N,
  records: readonly Given[],
  textsIn: (locale: string) => (record: Given) => Values<N>,
): Promise<Row<N>[]> {
  const recordsIn = (language: string): Records<N> => env.withContext({ language }).model(model);
  const english = textsIn("en");
  const rows = await recordsIn("en").create(records.map((each) => ({ ...each, ...english(each) })));
  const others = await env.model("ir.lang").search([
    ["translatable", "=", true],
    ["code", "!=", "en"],
  ]);
  for (const language of others) {
    const texts = textsIn(localeOf(language));
    await recordsIn(language.code).writeEach(
      rows.map((row, at) => ({ rows: [row], values: texts(records[at]) })),
    );
  }
  return rows;
}
