// Each mode has a whole sentence, since other languages do not put the verb where English does.
import type { Field, Model } from "../registry/model.ts";
import { labelOf, titleOf } from "../registry/titles.ts";
import type { Mode } from "../typing/env.ts";
import { msg } from "../values/words.ts";

export function modelRefusal(model: Model, mode: Mode): string {
  const values = { model: titleOf(model) };
  switch (mode) {
    case "read":
      return msg('You may not read records of "{model}".', values);
    case "write":
      return msg('You may not write records of "{model}".', values);
    case "create":
      return msg('You may not create records of "{model}".', values);
    case "delete":
      return msg('You may not delete records of "{model}".', values);
  }
}

export function fieldRefusal(field: Field, mode: Mode): string {
  const values = { field: labelOf(field) };
  switch (mode) {
    case "read":
      return msg("You may not read the field {field}.", values);
    case "write":
      return msg("You may not write the field {field}.", values);
    case "create":
      return msg("You may not create lines in the field {field}.", values);
    case "delete":
      return msg("You may not delete lines in the field {field}.", values);
  }
}

export function recordRefusal(model: Model, mode: Mode): string {
  const values = { model: titleOf(model) };
  switch (mode) {
    case "read":
      return msg('A record rule does not let you read some of these records of "{model}".', values);
    case "write":
      return msg(
        'A record rule does not let you write some of these records of "{model}".',
        values,
      );
    case "create":
      return msg('A record rule does not let you create this record of "{model}".', values);
    case "delete":
      return msg(
        'A record rule does not let you delete some of these records of "{model}".',
        values,
      );
  }
}
