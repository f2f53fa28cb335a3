import { defineModel, type Env, expect, extendModel, fields, sql, unique } from "littoral";
import { menuActions } from "../../lib/system/offered.ts";
import { owner } from "./personal.ts";

export const Menu = extendModel("ir.ui.menu", {
  fields: {
    groups: fields.many2many("res.group", "Groups", {
      through: ["ir.ui.menu-res.group", "menu", "group"],
    }),
    favorites: fields.one2many("ir.ui.menu.favorite", "menu", "Favourites", { copy: false }),
    favorite: fields.computed(fields.boolean("Favourite")),
  },
});

// Null on a folder, where the client then shows no star.
Menu.compute("favorite", {
  sql: (menu, env) =>
    sql`case when ${menu.action_keywords.some()}
      then ${menu.favorites.some((favorite) => sql`${favorite.user.id} = ${env.user.id}`)} end`,
});

/** An entry shows if its groups, its action and its parent allow it, and it leads somewhere. */
async function visibleEntries(env: Env): Promise<number[]> {
  const [entries, opens] = await Promise.all([
    env.query<{ id: number; parent: number | null; groups: number[] }>(sql`
      select id, parent, array(select "group" from littoral."ir_ui_menu-res_group" where menu = m.id) as groups
      from littoral.ir_ui_menu m`),
    menuActions(env),
  ]);
  const children = Map.groupBy(entries, ({ parent }) => parent);
  const below = (parent: number | null): number[] =>
    (children.get(parent) ?? []).flatMap(({ id, groups }) => {
      if (groups.length && !groups.some((group) => env.user.groups.includes(group))) return [];
      const inside = below(id);
      return inside.length || (opens.get(id) ?? !children.has(id)) ? [id, ...inside] : [];
    });
  return below(null);
}

// Administrators see every entry, or they could not edit the ones that they have hidden.
Menu.restrict(async (mode, env) =>
  mode === "read" && !env.user.isAdministrator ? [["id", "in", await visibleEntries(env)]] : []
);

export const Favorite = defineModel("ir.ui.menu.favorite", {
  string: "Favourite",
  restricted: true,
  fields: {
    user: owner,
    menu: fields.many2one("ir.ui.menu", "Menu entry", { required: true, ondelete: "CASCADE" }),
  },
  constraints: { once: unique(["user", "menu"], "This entry is a favourite already.") },
});

Favorite.expose("get", { params: [], access: "read" }, async (env) => {
  const menus = await env.asCaller().model("ir.ui.menu")
    .search([["favorites.user", "=", env.user.id]]);
  return await Promise.all(menus.map(async (menu) => [menu.id, await menu.rec_name, menu.icon]));
});

const ON_MENU = { params: [expect.integer], access: "write" } as const;

Favorite.expose("set", ON_MENU, async (env, menu) => {
  const favorites = env.model("ir.ui.menu.favorite");
  if (!await favorites.count([["user", "=", env.user.id], ["menu", "=", menu]])) {
    await favorites.create([{ menu }]);
  }
});

Favorite.expose("unset", ON_MENU, async (env, menu) => {
  const favorites = env.model("ir.ui.menu.favorite");
  await favorites.delete(await favorites.search([["user", "=", env.user.id], ["menu", "=", menu]]));
});
