// A module with one field of each of the rarer types.
import {
  Decimal,
  defineModel,
  defineModule,
  Eval,
  fields,
  menu,
  record,
  unique,
  view,
  windowAction,
} from "littoral";
import { res } from "littoral/modules/res";

const link = (model) => fields.many2one(model, "Link", { required: true, ondelete: "CASCADE" });

const Key = defineModel("kinds.key", { string: "Key", fields: fields.dictKeys });

const Seat = defineModel("kinds.seat", {
  string: "Seat",
  fields: {
    name: fields.char("Name"),
    guest: fields.one2one("kinds.guest", "Guest", { through: ["kinds.seating", "seat", "guest"] }),
  },
});

const Seating = defineModel("kinds.seating", {
  string: "Seating",
  fields: { guest: link("kinds.guest"), seat: link("kinds.seat") },
  constraints: {
    guest: unique(["guest"], "The guest has a seat."),
    seat: unique(["seat"], "The seat is taken."),
  },
});

const Remark = defineModel("kinds.remark", {
  string: "Remark",
  fields: {
    name: fields.char("Name"),
    urgent: fields.boolean("Urgent"),
    about: fields.reference("About", { ondelete: "CASCADE" }),
  },
});

const Guest = defineModel("kinds.guest", {
  string: "Guest",
  fields: {
    name: fields.char("Name"),
    pin: fields.sha("PIN"),
    arrives: fields.time("Arrives"),
    stays: fields.timedelta("Stays"),
    diet: fields.multiselection(
      [["nuts", "No nuts"], ["meat", "No meat"], ["milk", "No milk"]],
      "Diet",
    ),
    wishes: fields.dict("kinds.key", "Wishes"),
    seat: fields.one2one("kinds.seat", "Seat", { through: ["kinds.seating", "guest", "seat"] }),
    fee: fields.property(fields.numeric("Fee", { default: new Decimal("10.00"), digits: [6, 2] })),
    favourite: fields.property(fields.many2one("kinds.seat", "Favourite seat")),
    source: fields.reference("Source", {
      selection: [["kinds.seat", "Seat"], ["kinds.guest", "Guest"]],
      domain: { "kinds.guest": [["id", "!=", Eval("id")]] },
    }),
    remarks: fields.one2many("kinds.remark", "about", "Remarks", {
      addRemove: [["about", "=", null]],
    }),
    urgent: fields.one2many("kinds.remark", "about", "Urgent remarks", {
      filter: [["urgent", "=", true]],
      copy: false,
    }),
    initial: fields.computed(fields.char("Initial", { orderField: "name" })),
  },
});

Guest.compute("initial", { get: ({ name }) => name?.[0] });

Guest.onChange("arrives", [
  "arrives",
  "stays",
  "diet",
  "wishes",
  "seat",
  "fee",
  "source",
  "remarks",
], async (guest) => ({
  stays: guest.stays?.add({ hours: 1 }),
  diet: [...guest.diet ?? [], "milk"],
  wishes: { ...guest.wishes, pillows: guest.arrives.hour },
  favourite: await guest.seat,
  fee: (await guest.fee)?.plus(1),
  source: await guest.seat,
  remarks: { add: [{ name: `Remark ${(await guest.remarks).length + 1}` }] },
}));

const pairs = ["name", "pin", "arrives", "stays", "seat", "fee", "favourite", "source", "diet"].map(
  (name) => `<label name="${name}"/><field name="${name}"/>`,
);

export const kinds = defineModule({
  name: "kinds",
  depends: [res],
  models: [Key, Seat, Seating, Remark, Guest],
  data: [
    record("kinds.key", "key_pillows", { name: "pillows", string: "Pillows", type_: "integer" }),
    record("kinds.key", "key_view", {
      name: "view",
      string: "View",
      type_: "selection",
      selection: "sea: Sea\nyard: Yard",
    }),
    view("kinds.guest", "guest_list")`<tree>${
      pairs.join("").replace(/<label[^>]*>/g, "")
    }<field name="wishes"/></tree>`,
    view("kinds.guest", "guest_form")`<form>${
      pairs.join("")
    }<field name="wishes" colspan="4"/><field name="remarks" colspan="4"/></form>`,
    windowAction("kinds.guest", "act_guest", { name: "Guests" }),
    menu("menu_guest", { action: "act_guest" }),
  ],
});
