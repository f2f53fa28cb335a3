import { refreshCatalogues } from "../../lib/translate/translate.ts";
import { inDependencyOrder } from "../../lib/registry/registry.ts";
import { modules } from "../../modules/mod.ts";
import { same } from "../support/same.ts";

Deno.test("every text of the bundled modules is in French and German", async (t) => {
  for (const { name } of inDependencyOrder(modules)) {
    await t.step(name, async () => {
      const { catalogues, built } = await refreshCatalogues(modules, name, ["fr", "de"]);
      same(built, []);
      for (const { path, isStale, untranslated } of catalogues) {
        same({ path, isStale, untranslated }, { path, isStale: false, untranslated: [] });
      }
    });
  }
});
