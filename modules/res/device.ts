import { defineModel, expect } from "littoral";
import { renewDevice } from "../../lib/system/logins.ts";

export const Device = defineModel("res.user.device", { string: "Device", kind: "form" });

Device.expose(
  "renew",
  { params: [expect.optional(expect.text)], access: "none" },
  (env, former) => renewDevice(env, former),
);
