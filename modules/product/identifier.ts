import { defineModel, fields, msg, ValidationError } from "littoral";

export const Identifier = defineModel("product.identifier", {
  string: "Product Identifier",
  accessFrom: "product",
  recName: "code",
  order: [["sequence", "ASC NULLS FIRST"], ["id", "ASC"]],
  fields: {
    product: fields.many2one("product.product", "Variant", { required: true, ondelete: "CASCADE" }),
    sequence: fields.integer("Sequence"),
    type: fields.selection(
      [
        ["ean", "EAN"],
        ["isbn", "ISBN"],
        ["isan", "ISAN"],
        ["isil", "ISIL"],
        ["isin", "ISIN"],
        ["ismn", "ISMN"],
        ["brand", "Brand"],
        ["mpn", "Manufacturer's part number"],
      ],
      "Type",
    ),
    code: fields.char("Code", { required: true, index: true }),
  },
});

const STANDARD = ["ean", "isbn", "isan", "isil", "isin", "ismn"];

const compact = (code: string): string => code.replace(/[\s-]/g, "");

Identifier.onChangeWith(
  "code",
  ["type", "code"],
  ({ type, code }) => code && STANDARD.includes(type ?? "") ? compact(code) : code,
);

/** The digits added up from the right, each times the weight of its place. */
function weighted(code: string, weight: (place: number) => number): number {
  const digits = [...code].reverse().map((digit) => /x/i.test(digit) ? 10 : Number(digit));
  return digits.reduce((sum, digit, place) => sum + digit * weight(place), 0);
}

function isEan(code: string): boolean {
  return /^(\d{8}|\d{12,14})$/.test(code) &&
    weighted(code, (place) => place % 2 ? 3 : 1) % 10 === 0;
}

function isIsbn(code: string): boolean {
  if (/^97[89]\d{10}$/.test(code)) return isEan(code);
  return /^\d{9}[\dx]$/i.test(code) && weighted(code, (place) => place + 1) % 11 === 0;
}

Identifier.validate(["type", "code"], (identifiers) => {
  for (const { type, code } of identifiers) {
    if (type === "ean" && !isEan(compact(code)) || type === "isbn" && !isIsbn(compact(code))) {
      throw new ValidationError(
        msg('"{code}" is not a valid identifier of the type {type}.', {
          code,
          type: type.toUpperCase(),
        }),
      );
    }
  }
});
