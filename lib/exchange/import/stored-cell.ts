import { InputError } from "../../values/errors.ts";

/** A workbook's cell that holds more than a text, so that no column's spelling bears on it. */
export class StoredCell {
  constructor(
    /** What a field of text gets, such as `007`. */
    readonly text: string,
    /** What a field of numbers or of moments gets, in plain notation. */
    readonly value: string = text,
    /** Why no field can take it. */
    readonly fault?: string,
  ) {}

  /** Itself, unless it is at fault. */
  sound(): StoredCell {
    if (this.fault) throw new InputError(this.fault);
    return this;
  }

  toString(): string {
    return this.text;
  }
}
