import { isPublicAddress } from "../../lib/mail/webhook.ts";
import { same } from "../support/same.ts";

Deno.test("only addresses of the open Internet are public", () => {
  const open = ["8.8.8.8", "172.32.0.1", "100.128.0.1", "2606:4700::1", "::ffff:8.8.8.8"];
  const shut = `
    127.0.0.1 127.9.9.9 0.0.0.0 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.0.1 100.64.0.1
    198.18.0.1 192.0.2.1 224.0.0.1 240.0.0.1 255.255.255.255 0x7f.1 2130706433 0177.0.0.1
    :: ::1 ::7f00:1 ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1 2002:a00:1:: 2001:db8::1
    fc00::1 fd00::1 fe80::1 fec0::1 ff02::1 localhost`.trim().split(/\s+/);
  same([...open, ...shut, ""].filter(isPublicAddress), open);
});
