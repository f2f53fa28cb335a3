import { type Env, escapeLike, expect, extendModel } from "littoral";
import { listModels } from "../../lib/system/declared.ts";
import { searchNames } from "../../lib/system/offered.ts";

type Match = [model: string, label: string, id: number, name: string, icon: string | null];

const MOST_PER_MODEL = 20;

async function menuMatches(env: Env, pattern: string): Promise<Match[]> {
  const entries = await env.asCaller().model("ir.ui.menu").search(
    [["rec_name", "ilike", pattern], ["action", "!=", null]],
    { limit: MOST_PER_MODEL },
  );
  return await Promise.all(
    entries.map(async (
      entry,
    ): Promise<Match> => ["ir.ui.menu", "Menu", entry.id, await entry.rec_name, entry.icon]),
  );
}

function recordMatches(env: Env, pattern: string): Promise<Match[]>[] {
  return listModels(env).filter(({ globalSearch }) => globalSearch).map(
    async ({ name: model, string }) => {
      const found = await searchNames(env, model, pattern, MOST_PER_MODEL);
      return found.map(([id, name]): Match => [model, string, id, name, null]);
    },
  );
}

export const GlobalSearch = extendModel("ir.model");

GlobalSearch.expose(
  "global_search",
  {
    params: [expect.text, expect.optional(expect.count), expect.optional(expect.text)],
    access: "none",
    readonly: true,
  },
  async (env, text, limit) => {
    const pattern = `%${escapeLike(text)}%`;
    const matches = await Promise.all([menuMatches(env, pattern), ...recordMatches(env, pattern)]);
    // The more of a name the text makes up, the better the match.
    const scored = matches.flat().map((match) =>
      [text.length / (match[3].length || 1), ...match] as const
    );
    return scored.sort(([left], [right]) => right - left).slice(0, limit);
  },
);
