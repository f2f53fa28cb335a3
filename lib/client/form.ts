import { mapValues, own } from "../values/collections.ts";
import { UserError } from "../values/errors.ts";
import { existing, Temporal } from "../values/temporal.ts";
import { msg } from "../values/words.ts";
import type { Definition } from "./connection.ts";
import { fillDefaults, react } from "./editing.ts";
import { save } from "./saving.ts";
import { isList, Sheet } from "./sheet.ts";
import type { Entries, FormValues, ListName, TargetOf } from "./typing.ts";

/** A record being edited. Each entry runs the server's on_change, as on a screen. */
export class Form<N> {
  readonly #sheet: Sheet;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  /** The record's id, which is negative until it is saved. */
  get id(): number {
    return this.#sheet.id;
  }

  /** What the form shows now. */
  get values(): FormValues<N> {
    const sheet = this.#sheet;
    const values = mapValues(
      sheet.fields,
      (field, name) =>
        isList(field) ? sheet.lines(name).map(({ id }) => id) : sheet.values.get(name) ?? null,
    );
    return Object.assign(values, { id: sheet.id }) as FormValues<N>;
  }

  /** Enters values, one field after the other. A date may be spelled as `2026-05-04`. */
  async set(entries: Entries<N>): Promise<void> {
    for (const [name, value] of Object.entries(entries)) {
      const isSpelledDate = this.#editable(name).type === "date" && typeof value === "string";
      await this.#enter(name, isSpelledDate ? dateOf(value) : value);
    }
  }

  /** The lines of a list, each as a form. Saving this form saves them. */
  async lines<K extends ListName<N>>(field: K): Promise<Form<TargetOf<N, K>>[]> {
    const lines = this.#sheet.lines(field);
    await Sheet.load(lines);
    return lines.map((line) => new Form(line));
  }

  /** Adds a new line to a list. */
  async add<K extends ListName<N>>(
    field: K,
    entries: Entries<TargetOf<N, K>> = {},
  ): Promise<Form<TargetOf<N, K>>> {
    const sheet = await this.#sheet.newLine(this.#editable(field));
    this.#sheet.values.set(field, [...this.#sheet.lines(field), sheet]);
    await fillDefaults(sheet);
    const line = new Form<TargetOf<N, K>>(sheet);
    await line.set(entries);
    return line;
  }

  /** Takes a line off a list. A one2many's line is deleted, and a many2many's only unlinked. */
  async remove(field: ListName<N>, id: number): Promise<void> {
    const verb = this.#editable(field).type === "one2many" ? "delete" : "remove";
    await this.#sheet.take({ [field]: { [verb]: [id] } });
    await react(this.#sheet, [field]);
  }

  /** Saves the record with its lines, reads it anew, and gives its id. */
  async save(): Promise<number> {
    if (this.#sheet.parent) throw new TypeError("A line is saved with the form that holds it.");
    await save(this.#sheet);
    return this.id;
  }

  /** Saves, presses a button, and reads the record anew. Gives the button's answer. */
  async press(button: string): Promise<unknown> {
    const answer = await this.#sheet.call(button, [await this.save()]);
    await this.#sheet.reload();
    return answer;
  }

  /** A value that is refused does not stay, or every later entry would be refused for it. */
  async #enter(name: string, value: unknown): Promise<void> {
    const sheet = this.#sheet;
    const [former, wasChanged] = [sheet.values.get(name) ?? null, sheet.changed.has(name)];
    await sheet.take({ [name]: value });
    await react(sheet, [name]).catch((error) => {
      sheet.values.set(name, former);
      if (!wasChanged) sheet.changed.delete(name);
      throw error;
    });
  }

  #editable(name: string): Definition {
    const field = own(this.#sheet.fields, name);
    if (!field) throw new UserError(`The form of ${this.#sheet.model} has no field "${name}".`);
    if (field.readonly) throw new UserError(`The field "${field.string}" is read-only.`);
    return field;
  }
}

function dateOf(text: string): Temporal.PlainDate {
  return existing(
    () => msg("The date {value} does not exist.", { value: text }),
    () => Temporal.PlainDate.from(text),
  );
}
