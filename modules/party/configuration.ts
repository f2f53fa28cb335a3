import { type Data, defineModel, fields, Id, record, ref } from "littoral";

export const Configuration = defineModel("party.configuration", {
  string: "Party Configuration",
  kind: "singleton",
  fields: {
    party_sequence: fields.many2one("ir.sequence", "Party sequence", {
      domain: [["sequence_type", "in", [Id("party", "sequence_type_party"), null]]],
      help: "Gives new parties their codes. With none, users enter them.",
    }),
    party_lang: fields.scoped("company", fields.many2one("ir.lang", "Language of new parties")),
  },
});

export const numbering: Data = [
  record("ir.sequence.type", "sequence_type_party", { name: "Party" }),
  record("ir.sequence", "sequence_party", {
    name: "Party",
    sequence_type: ref("sequence_type_party"),
  }, { noupdate: true }),
  record("party.configuration", "party_configuration", { party_sequence: ref("sequence_party") }, {
    noupdate: true,
  }),
];
