/**
 * Reports that are drawn as PDF, on any host. Only an app that imports this carries the library.
 *
 * @module
 */
import type { ReportExtension } from "../declarations/report.ts";
import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import type { ModelName } from "../typing/models.ts";
import type { Awaitable } from "../values/collections.ts";
import { enumerate } from "../values/text.ts";
import { msg } from "../values/words.ts";
import type { Layout } from "./layout.ts";
import type { Row } from "../typing/rows.ts";

export type { Block, Layout, Style, TableColumn } from "./layout.ts";

/** More about a layout. */
export interface LayoutOptions<N> {
  /** The report that it draws. The one that has the model's name, unless given. */
  readonly reportName?: string;
  /** The code of the language to print a record in. The call's, unless it gives one. */
  readonly language?: (row: Row<N>) => Awaitable<string | null | undefined>;
}

/** Draws a report whose action has no template. List it in the module's `reports`. */
export function pdfLayout<N extends ModelName>(
  model: N,
  lay: (row: Row<N>, env: Env) => Awaitable<Layout>,
  { reportName = model, language }: LayoutOptions<N> = {},
): ReportExtension {
  async function draw(id: number, env: Env): Promise<Uint8Array> {
    const code = await language?.(await env.model(model).get(id)) ?? env.context.language;
    const { drawPdf, Printed } = await import("./draw.ts");
    const { content, missing } = await env.inLanguage(code, async (env) => {
      const fonts = callOf(env).registry.modules.flatMap(({ fonts = [] }) => fonts);
      return await drawPdf(
        await lay(await env.model(model).get(id), env),
        fonts,
        callOf(env).work.of(Printed),
      );
    });
    if (missing.length) {
      const characters = enumerate(
        missing.map((each) =>
          `${each} (U+${each.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")})`
        ),
      );
      await env.warn(
        missing,
        msg("No font has {characters}.", { characters }),
        "Each is printed as a question mark, unless the app adds a font that has it.",
      );
    }
    return content;
  }
  return { model, reportName, add: () => ({}), draw };
}
