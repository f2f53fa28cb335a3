import { defineModel, fields } from "littoral";

export const Item = defineModel("todo.item", {
  string: "To-do",
  fields: {
    name: fields.char("Name", { required: true }),
    done: fields.boolean("Done"),
    done_on: fields.date("Done on"),
  },
});

Item.onChange("done", ["done"], (item, env) => ({ done_on: item.done ? env.today() : null }));
