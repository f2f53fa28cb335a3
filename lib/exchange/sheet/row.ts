/** A row of a file, as people laid it out. */
export interface SheetRow {
  /** The line of the file on which it starts. */
  readonly line: number;
  readonly cells: string[];
  /** A workbook's cells, of which `cells` has the texts. */
  readonly stored?: readonly unknown[];
}
