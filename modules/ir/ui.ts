import { type Data, menu, type ModelName, view, windowAction } from "littoral";

/** A label and a field for each name. */
export function pairs(...names: string[]): string {
  return names.map((name) => `<label name="${name}"/><field name="${name}"/>`).join("");
}

/** A label and a field that have a line to themselves. */
export function row(name: string): string {
  return `<label name="${name}"/><field name="${name}" colspan="3"/>`;
}

/** The same for encoded PYSON, which is shown and typed as it is written in code. */
export function pyson(...names: string[]): string {
  return names.map((name) =>
    `<label name="${name}"/><field name="${name}" widget="pyson" colspan="3"/>`
  ).join("");
}

/** A field across the form, under its title. */
export function wide(name: string): string {
  return `<separator name="${name}" colspan="4"/><field name="${name}" colspan="4"/>`;
}

/** A column of check boxes, which the client would make too narrow for its title. */
export function flag(name: string, width: number = 100): string {
  return `<field name="${name}" width="${width}"/>`;
}

export function pages(...names: string[]): string {
  const each = names.map((name) =>
    `<page name="${name}"><field name="${name}" colspan="4"/></page>`
  );
  return `<notebook colspan="4">${each.join("")}</notebook>`;
}

interface Screens<N extends ModelName> {
  /** The names of fields, or their XML. */
  readonly columns: readonly string[];
  readonly form?: string;
  readonly tabs?: Parameters<typeof windowAction<N>>[2]["tabs"];
  /** Its entry in the menu: the name, the parent and the place. */
  readonly menu?: readonly [name: string, parent: string, sequence: number];
}

/** The list, the form and the menu entry of a system model, which are all alike. */
export function screens<N extends ModelName>(
  model: N,
  { columns, form = pairs(...columns), menu: entry, tabs }: Screens<NoInfer<N>>,
): Data {
  const id = model.replace(/^(ir|res)\./, "").replaceAll(".", "_");
  const cells = columns.map((name, at) =>
    name.startsWith("<") ? name : `<field name="${name}"${at ? "" : ' expand="1"'}/>`
  );
  const views = [
    view(model, `${id}_view_list`)`<tree>${cells.join("")}</tree>`,
    view(model, `${id}_view_form`)`<form>${form}</form>`,
  ];
  if (!entry) return views;
  const [name, parent, sequence] = entry;
  return [
    views,
    windowAction(model, `act_${id}`, { name, tabs, views: [`${id}_view_list`, `${id}_view_form`] }),
    menu(`menu_${id}`, { parent, sequence, action: `act_${id}` }),
  ];
}
