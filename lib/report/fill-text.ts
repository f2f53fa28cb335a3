// Loaded on first use, with the expressions.
import type { Call } from "../call/call.ts";
import { Meter } from "../expression/meter.ts";
import { Scope } from "../expression/scope.ts";
import type { Model } from "../registry/model.ts";
import { commonNames, withNameTests } from "./names.ts";
import { RecordPool } from "./records.ts";
import type { Writer } from "./template/compiled.ts";
import { escapeHtml } from "./template/html-safety.ts";
import { Renderer } from "./template/render.ts";
import { compileText } from "./template/text-compile.ts";

/** A text with the names of a report on one record filled in. In HTML, values are escaped. */
export async function fillText(
  call: Call,
  text: string,
  { model, id, isHtml }: { model: Model; id: number; isHtml: boolean },
): Promise<string> {
  const pool = new RecordPool(call);
  const names = { ...commonNames(call, pool, {}), record: pool.record(model, id) };
  const write: Writer = isHtml ? (value) => escapeHtml(value).replaceAll("\n", "<br>") : String;
  const scope = Scope.of(withNameTests(names), new Meter());
  return new TextDecoder().decode(await new Renderer().render(compileText(text, write), scope));
}
