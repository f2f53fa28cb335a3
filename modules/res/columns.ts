// How each user has arranged the columns of lists. Views get them in `withOwnColumns`.
import { type Env, expect, extendModel, type Row } from "littoral";
import { checkPaths } from "../../lib/system/any-record.ts";
import { bandOf } from "../../lib/system/declared.ts";
import { owner } from "./personal.ts";

const FOR_ALL = { access: "none" } as const;

export const ColumnWidth = extendModel("ir.ui.view_tree_width", { fields: { user: owner } });

function widthsOf(
  env: Env,
  model: string,
  screen: number | undefined,
): Promise<Row<"ir.ui.view_tree_width">[]> {
  return env.model("ir.ui.view_tree_width").search([
    ["user", "=", env.user.id],
    ["model", "=", model],
    ["screen_width", "=", bandOf(screen)],
  ]);
}

const pixels = expect.optional(expect.number);

ColumnWidth.expose(
  "set_width",
  { ...FOR_ALL, params: [expect.text, expect.dictionary, pixels] },
  async (env, model, given, screen) => {
    checkPaths(env, model, Object.keys(given));
    const widths = env.model("ir.ui.view_tree_width");
    const changed = Object.entries(given).flatMap(([field, each]) =>
      expect.list(pixels)(each).slice(0, 20).flatMap((width, occurrence) =>
        width && width >= 1
          ? { model, field, occurrence, screen_width: bandOf(screen), width: Math.round(width) }
          : []
      )
    );
    // The client sends null for a column that still has the width that it was given.
    await widths.delete(
      (await widthsOf(env, model, screen)).filter((old) =>
        changed.some(({ field, occurrence }) =>
          field === old.field && occurrence === old.occurrence
        )
      ),
    );
    await widths.create(changed);
  },
);

ColumnWidth.expose(
  "reset_width",
  { ...FOR_ALL, params: [expect.text, pixels] },
  async (env, model, screen) => {
    await env.model("ir.ui.view_tree_width").delete(await widthsOf(env, model, screen));
  },
);

export const OptionalColumn = extendModel("ir.ui.view_tree_optional", { fields: { user: owner } });

OptionalColumn.expose(
  "set_optional",
  { ...FOR_ALL, params: [expect.integer, expect.dictionary] },
  async (env, view, given) => {
    const names = Object.keys(given);
    checkPaths(env, (await env.model("ir.ui.view").get(view)).model ?? "", names);
    const columns = env.model("ir.ui.view_tree_optional");
    await columns.delete(
      await columns.search([
        ["user", "=", env.user.id],
        ["view", "=", view],
        ["field", "in", names],
      ]),
    );
    await columns.create(names.map((field) => ({ view, field, value: Boolean(given[field]) })));
  },
);
