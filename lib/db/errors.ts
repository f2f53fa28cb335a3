/** PostgreSQL refused a statement. */
export class DatabaseError extends Error {
  override name = "DatabaseError";

  constructor(
    message: string,
    /** The SQLSTATE. */
    readonly code: string,
    /** Which statement of the batch failed. */
    readonly index: number,
    readonly about: { table?: string; column?: string; constraint?: string; detail?: string },
  ) {
    super(message);
  }
}

/** The database could not be reached, or stopped answering. */
export class ConnectionError extends Error {
  override name = "ConnectionError";

  constructor(message: string, readonly wasConnected: boolean) {
    super(message);
  }
}

/** A shortcut did not hold, such as a check that was not waited for. A second run takes none. */
export class FailedShortcut extends Error {
  override name = "FailedShortcut";
}

/** Another transaction has kept the turn for too long. This one may go ahead without. */
export class MissedTurn extends Error {
  override name = "MissedTurn";
}

export const SQLSTATE = {
  notNull: "23502",
  foreignKey: "23503",
  readOnly: "25006",
  serialization: "40001",
  deadlock: "40P01",
  stalePlan: "0A000",
  noSchema: "3F000",
  noTable: "42P01",
  noColumn: "42703",
  tooLarge: "54000",
  diskFull: "53100",
  lockTimeout: "55P03",
  cancelled: "57014",
  // Raised by Littoral's own functions.
  staleEpoch: "LT001",
  endedLogin: "LT002",
  refused: "LT003",
  tooManyRecords: "LT004",
  tooManyBytes: "LT005",
} as const;

export function hasCode(error: unknown, ...codes: string[]): error is DatabaseError {
  return error instanceof DatabaseError && codes.includes(error.code);
}
