import { defineModel } from "littoral";

export const Today = defineModel("ir.date", { string: "Date", kind: "form" });

Today.expose("today", { params: [], access: "none", readonly: true }, (env) => env.today());
