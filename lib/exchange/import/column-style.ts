import { InputError } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import { type InputTable, located } from "./input-table.ts";

/** Rival ways to read the same cells, such as day first and month first. */
interface Rivals<Style> {
  readonly styles: readonly Style[];
  /** The value in one fixed spelling, if the style can read the text. */
  spell(text: string, style: Style): string | undefined;
  /** The style to take for a text that several read, if the language has one. */
  usualFor(text: string): Style | undefined;
  /** The command's option that leaves only this style. */
  optionFor(style: Style): string;
}

/**
 * The style that all of a column's cells bear out. Two that read the whole column, but differently,
 * are an error unless the language decides. A cell that no style reads is left to fail by itself.
 */
export function styleOf<Style>(table: InputTable, column: number, rivals: Rivals<Style>): Style {
  const { styles, spell, usualFor, optionFor } = rivals;
  if (styles.length < 2) return styles[0];
  const textAt = (row: number): string => {
    const cell = table.rows[row][column];
    return typeof cell === "string" ? cell.trim() : "";
  };
  const refusal = (row: number, message: string): Error =>
    located(new InputError(message), table, row, [column]);

  let left = styles;
  let witness = 0;
  for (let row = 0; row < table.rows.length; row++) {
    const text = textAt(row);
    const fitting = text ? left.filter((style) => spell(text, style) !== undefined) : left;
    if (fitting.length === left.length) continue;
    if (fitting.length) [left, witness] = [fitting, row];
    else if (styles.some((style) => spell(text, style) !== undefined)) {
      const value = shown(textAt(witness));
      // With a language, the user may have no command line.
      throw refusal(
        row,
        table.dialect.habits
          ? msg("It is written in another way than {value}. Write the whole column in one way.", {
            value,
          })
          : `It is written in another way than ${value} of ${
            table.placeOf(witness).toLowerCase()
          }, ` +
            `which needs ${left.map(optionFor).join(" or ")}. Write the whole column in one way.`,
      );
    }
  }
  for (let row = 0; left.length > 1 && row < table.rows.length; row++) {
    const readings = left.map((style) => spell(textAt(row), style));
    if (readings.every((reading) => reading === readings[0])) continue;
    const usual = usualFor(textAt(row));
    if (usual && left.includes(usual)) return usual;
    const offers = left.map((style, at) => `${optionFor(style)} for ${readings[at]}`);
    throw refusal(
      row,
      `It is ambiguous, and no other value of the column settles it. Give ${offers.join(", or ")}.`,
    );
  }
  return left[0];
}
