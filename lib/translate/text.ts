/** An English text of a module. */
export interface Text {
  readonly source: string;
  readonly plural?: string;
  /** Where it stands, for the translator: a field, a declared id or a file. */
  readonly place: string;
}
