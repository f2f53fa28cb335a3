import { msg } from "../values/words.ts";

/** Says what is wrong with a field's value. It is not given one that the user may not see. */
export type Complaint = (field: string, value?: string) => string;

export function tooManyLines(most: number): Complaint {
  return (field) => msg("The field {field} has more than {most} lines.", { field, most });
}

export function tooLong(most: number): Complaint {
  return (field, value) =>
    value === undefined
      ? msg("The field {field} is longer than {most} characters.", { field, most })
      : msg("The value {value} of the field {field} is longer than {most} characters.", {
        field,
        value,
        most,
      });
}

export function tooManyDigits(most: number): Complaint {
  return (field, value) =>
    value === undefined
      ? msg("The field {field} has more than {most} digits before the point.", { field, most })
      : msg(
        "The value {value} of the field {field} has more than {most} digits before the point.",
        { field, value, most },
      );
}

export function tooManyPlaces(most: number): Complaint {
  return (field, value) =>
    value === undefined
      ? msg("The field {field} has more than {most} decimal places.", { field, most })
      : msg("The value {value} of the field {field} has more than {most} decimal places.", {
        field,
        value,
        most,
      });
}

export function notAChoice(field: string, value?: string): string {
  return value === undefined
    ? msg("The field {field} is not one of its choices.", { field })
    : msg("The value {value} of the field {field} is not one of its choices.", { field, value });
}
