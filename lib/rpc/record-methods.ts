import type { Call } from "../call/call.ts";
import { countResources } from "../orm/read/count-resources.ts";
import { read, searchRead, visibleNames } from "../orm/read/read.ts";
import { revisionsOf } from "../orm/read/revisions.ts";
import { bounded, searchCount, searchIds } from "../orm/read/search.ts";
import { requireRecords } from "../orm/rows/guards.ts";
import { searchKeys } from "../orm/validate/dict-keys.ts";
import { copy } from "../orm/write/copy.ts";
import { create } from "../orm/write/create.ts";
import { remove } from "../orm/write/delete.ts";
import { write } from "../orm/write/write.ts";
import type { Model } from "../registry/model.ts";
import { chunks, type Dictionary } from "../values/collections.ts";
import { InputError } from "../values/errors.ts";
import {
  anything,
  count,
  dictionary,
  ids,
  integer,
  list,
  optional,
  text,
} from "../values/expect.ts";
import { escapeLike } from "../values/text.ts";
import { type Procedure, procedure } from "./procedure.ts";

const names = optional(list(text));
const page = { offset: optional(count), limit: optional(count) };
const query = { domain: anything, ...page, order: anything };

function idsOf(rows: readonly { id: number }[]): number[] {
  return rows.map(({ id }) => id);
}

async function autocomplete(
  call: Call,
  model: Model,
  typed: string,
  search: Dictionary & { limit?: number },
): Promise<unknown[]> {
  const named = typed ? [["rec_name", "ilike", `%${escapeLike(typed)}%`]] : [];
  const domain = [named, search.domain ?? []];
  const found = await bounded(
    search.limit,
    (limit) =>
      searchRead(call, model, { domain, limit, order: search.order }, ["rec_name"], {
        isLast: true,
      }),
  );
  return found.map(({ id, rec_name }) => ({ id, name: rec_name, defaults: null }));
}

/** The methods of every model that keeps records. */
export function recordMethods(model: Model): Record<string, Procedure> {
  return {
    create: procedure(
      "write",
      { values: list(dictionary) },
      async (call, { values }) => idsOf(await create(call, model, values, { isLast: true })),
    ),
    read: procedure(
      "read",
      { ids, names },
      (call, { ids, names }) =>
        read(call, model, ids, names ?? visibleNames(call, model), { isLast: true }),
    ),
    write: {
      mode: "write",
      async run(call, params) {
        if (!params.length || params.length % 2) {
          throw new InputError("write takes pairs of ids and values.");
        }
        await write(
          call,
          model,
          chunks(params, 2).map(([rows, values]) => ({ rows: ids(rows), values })),
          { isLast: true },
        );
      },
    },
    delete: procedure("write", { ids }, (call, { ids }) => remove(call, model, ids)),
    copy: procedure(
      "write",
      { ids, values: optional(dictionary) },
      async (call, { ids, values = {} }) =>
        idsOf(await copy(call, model, ids.map((id) => ({ id, values })))),
    ),
    search: procedure(
      "read",
      query,
      (call, query) =>
        bounded(
          query.limit,
          (limit) => searchIds(call, model, { ...query, limit }, { isLast: true }),
        ),
    ),
    search_count: procedure(
      "read",
      { domain: anything, ...page },
      (call, query) => searchCount(call, model, query, { isLast: true }),
    ),
    search_read: procedure(
      "read",
      { ...query, names },
      (call, { names, ...query }) =>
        bounded(
          query.limit,
          (limit) =>
            searchRead(call, model, { ...query, limit }, names?.length ? names : ["id"], {
              isLast: true,
            }),
        ),
    ),
    autocomplete: procedure("read", {
      text: optional(text),
      domain: anything,
      limit: page.limit,
      order: anything,
    }, (call, { text = "", ...search }) => autocomplete(call, model, text, search)),
    history_revisions: procedure("read", { ids }, async (call, { ids }) => {
      const revisions = await revisionsOf(call, model, ids, { isLast: true });
      return revisions.map(({ moment, id, author }) => [moment, id, author ?? ""]);
    }),
    resources: procedure("read", { id: integer }, async (call, { id }) => {
      await requireRecords(call, model, "read", [id]);
      return await countResources(call, model, id);
    }),
    ...model.isDictSchema && {
      get_keys: procedure(
        "read",
        { ids },
        (call, { ids }) => searchKeys(call, model, { domain: [["id", "in", ids]] }),
      ),
      search_get_keys: procedure(
        "read",
        { domain: anything, limit: page.limit },
        (call, query) => searchKeys(call, model, query),
      ),
    },
  };
}
