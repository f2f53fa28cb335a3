import { iso31661, iso31662 } from "iso-3166";
import type { Env, Row } from "littoral";
import { createInEachLanguage } from "../ir/mod.ts";

/** Adds the countries and subdivisions whose codes are missing. Those that exist stay as they are. */
export async function loadCountries(env: Env): Promise<string> {
  const all = env.withContext({ active_test: false });
  const countries = await addCountries(all, iso31661);
  const subdivisions = await addSubdivisions(all);
  return `Added ${countries.length} countries and ${subdivisions} subdivisions.`;
}

async function addSubdivisions(env: Env): Promise<number> {
  const subdivisions = env.model("country.subdivision");
  const countries = byCode(await env.model("country.country").search());
  const known = byCode(await subdivisions.search());
  const missing = iso31662.filter(({ code }) => !known.has(code));
  await subdivisions.create(
    missing.map(({ code, name }) => ({ code, name, country: countries.get(code.slice(0, 2)) })),
  );
  const present = byCode(await subdivisions.search());
  await subdivisions.writeEach(
    missing.filter(({ parent }) => present.has(parent)).map(({ code, parent }) => ({
      rows: [present.get(code)!],
      values: { parent: present.get(parent) },
    })),
  );
  return missing.length;
}

function byCode<T extends { code: string | null }>(rows: readonly T[]): Map<string | null, T> {
  return new Map(rows.map((row) => [row.code, row]));
}

/** Adds those of some countries that are missing, named in each language that users may choose. */
export async function addCountries(
  env: Env,
  wanted: readonly { alpha2: string; alpha3: string; numeric: string }[],
): Promise<Row<"country.country">[]> {
  const known = byCode(await env.model("country.country").search());
  const values = wanted.filter(({ alpha2 }) => !known.has(alpha2)).map((each) => ({
    code: each.alpha2,
    code3: each.alpha3,
    code_numeric: each.numeric,
  }));
  return await createInEachLanguage(env, "country.country", values, (locale) => {
    const names = new Intl.DisplayNames(locale, { type: "region" });
    return ({ code }) => ({ name: names.of(code) });
  });
}
