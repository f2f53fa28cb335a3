export { SMTPServer } from "npm:smtp-server@3.21.7";
export { simpleParser } from "npm:mailparser@3.15.2";
