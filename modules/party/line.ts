import { Eval, fields } from "littoral";

/** What a party's addresses, contacts and identifiers have in common. */
export const LINE = {
  accessFrom: "party",
  order: [["sequence", "ASC NULLS FIRST"], ["id", "ASC"]],
} as const;

export const lineFields = {
  party: fields.many2one("party.party", "Party", { required: true, ondelete: "CASCADE" }),
  sequence: fields.integer("Sequence"),
  active: fields.boolean("Active", { default: true }),
};

export const ownAddress = fields.many2one("party.address", "Address", {
  copy: false,
  domain: [["party", "=", Eval("party", -1)]],
  help: "If it holds for only one of the party's addresses.",
});
