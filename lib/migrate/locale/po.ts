import { InputError } from "../../values/errors.ts";

/** One entry of a catalogue. */
export interface Phrase {
  readonly context?: string;
  readonly source: string;
  readonly sourcePlural?: string;
  /** The translation and its plurals. None if it is missing or fuzzy. */
  readonly forms: readonly string[];
}

export function readCatalogue(_bytes: Uint8Array): Phrase[] {
  throw new InputError("unwritten");
}
