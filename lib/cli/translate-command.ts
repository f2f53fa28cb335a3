import { relative } from "node:path";
import { SetupError } from "../values/errors.ts";
import { enumerate } from "../values/text.ts";
import type { Command } from "./command.ts";

export const TRANSLATE: Command = {
  summary: "Write or refresh a module's catalogues",
  arguments: ["MODULE", "[CODE...]"],
  options: {
    check: { help: "Write nothing, and fail if one is stale or has untranslated texts" },
    verbose: { help: "List every untranslated text, and every message that is built from values" },
  },
  async run({ modules }, [name, ...codes], { check, verbose }) {
    const { refreshCatalogues } = await import("../translate/translate.ts");
    const { catalogues, built } = await refreshCatalogues(modules, name, codes);
    const listed = (items: readonly string[]): string =>
      verbose ? `\n  ${items.join("\n  ")}` : ` ${enumerate(items, 3)}`;
    for (const { path, isStale, total, untranslated, save } of catalogues) {
      if (!check) await save();
      const missing = listed(untranslated.map((text) => JSON.stringify(text)));
      console.log(
        `${relative(".", path)}: ${check && isStale ? "stale; " : ""}${total} texts, ` +
          (untranslated.length
            ? `${untranslated.length} untranslated:${missing}`
            : "all translated"),
      );
    }
    if (built.length) {
      console.log(`Warning: these messages stay English until they use msg():${listed(built)}`);
    }
    if (check && catalogues.some(({ isStale, untranslated }) => isStale || untranslated.length)) {
      throw new SetupError(
        `Run "cli translate ${[name, ...codes].join(" ")}", and translate what is missing.`,
      );
    }
  },
};
