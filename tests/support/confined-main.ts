// Runs a program in a network namespace, where one port leads to a Unix socket and nothing else exists.
import { spawn } from "node:child_process";
import { connect, createServer } from "node:net";
import { networkInterfaces } from "node:os";
import process from "node:process";

const [socket, port, program, ...args] = process.argv.slice(2);

if (Object.keys(networkInterfaces()).some((name) => name !== "lo")) {
  throw new Error("This network is not closed.");
}

createServer((inside) => {
  const outside = connect(socket);
  inside.on("error", () => outside.destroy()).pipe(outside);
  outside.on("error", () => inside.destroy()).pipe(inside);
}).listen(Number(port), "127.0.0.1", () => {
  spawn(program, args, { stdio: "inherit" }).on("exit", (code) => process.exit(code ?? 1));
});
