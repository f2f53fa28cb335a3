/** A row of a file, as people laid it out. */
export interface SheetRow {
  /** The line of the file on which it starts. */
  readonly line: number;
  readonly cells: string[];
}
