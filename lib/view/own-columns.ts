// A user's column widths and optional columns. They are laid over a view at each call, so that to
// change them reloads nothing.
import type { Call } from "../call/call.ts";
import { sql, typedList } from "../db/sql.ts";
import { type Dictionary, mapValues } from "../values/collections.ts";
import type { ViewDefinition } from "./views.ts";

const BANDS = [1400, 1200, 992, 768, 576];

/** The least width of the screens that share their column widths with this one. */
export function bandOf(screenWidth: number = 0): number {
  return BANDS.find((least) => screenWidth >= least) ?? 0;
}

/** A width has its model and its occurrence, and an optional column its view. */
type Choice = [subject: string, field: string, occurrence: number | null, value: string];

/** The view, and the lists inside it, as the user has arranged them. */
export async function withOwnColumns(call: Call, view: ViewDefinition): Promise<ViewDefinition> {
  const lists = [
    view,
    ...Object.values(view.fields).flatMap((field) => Object.values(nestedIn(field))),
  ].filter(({ type }) => type === "tree");
  if (!lists.length) return view;
  const choices = await choicesFor(call, lists);
  if (!choices.length) return view;
  const fields = mapValues(
    view.fields,
    (field) =>
      field.views
        ? { ...field, views: mapValues(nestedIn(field), (each) => arranged(each, choices)) }
        : field,
  );
  return { ...arranged(view, choices), fields };
}

function nestedIn(field: Dictionary): Record<string, ViewDefinition> {
  return field.views as Record<string, ViewDefinition> ?? {};
}

async function choicesFor(
  { transaction, context, rights: { user } }: Call,
  lists: readonly ViewDefinition[],
): Promise<Choice[]> {
  const [width] = [context.screen_size].flat();
  const band = bandOf(typeof width === "number" ? width : Infinity);
  const models = context.view_tree_width ? lists.map(({ model }) => model) : [];
  const found = await transaction.query(sql`
    select model, field, occurrence, width::text from (
      select *, rank() over (partition by model order by screen_width desc) from littoral.ir_ui_view_tree_width
      where "user" = ${user.id} and model = any(${
    typedList(models, "text")
  }) and screen_width <= ${band}
    ) widths where rank = 1
    union all
    select view::text, field, null, value::integer::text from littoral.ir_ui_view_tree_optional
    where "user" = ${user.id} and view = any(${
    typedList(lists.map(({ view_id }) => view_id), "integer")
  })`);
  return [...found] as Choice[];
}

const FIELD_TAG = /<field((?:\s+[\w:-]+="[^"]*")*)\s*(\/?)>/g;

// On the text, which `buildArch` has written plainly, so that no call has to parse XML.
function arranged(view: ViewDefinition, choices: readonly Choice[]): ViewDefinition {
  if (view.type !== "tree") return view;
  const seen = new Map<string, number>();
  const arch = view.arch.replace(FIELD_TAG, (_tag, attributes: string, end: string) => {
    const [, name] = /\sname="([^"]*)"/.exec(attributes) ?? [];
    const occurrence = seen.set(name, (seen.get(name) ?? -1) + 1).get(name);
    for (const [subject, , at, value] of choices.filter(([, field]) => field === name)) {
      if (subject === String(view.view_id)) {
        attributes = attributes.replace(/(\soptional=")[^"]*/, `$1${value}`);
      }
      if (subject === view.model && at === occurrence) {
        attributes = `${attributes.replace(/\swidth="[^"]*"/, "")} width="${value}"`;
      }
    }
    return `<field${attributes}${end}>`;
  });
  return { ...view, arch };
}
