// How other processes reach an embedded database: a loopback port, which unlike a socket file works
// on Windows and under a path of any length. Each side proves that it can read the note in DATA_DIR.
import type { Buffer } from "node:buffer";
import { once } from "node:events";
import fs from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { type Duplex, pipeline } from "node:stream";
import { messageOf, SetupError } from "../values/errors.ts";
import { randomToken, sameSecret } from "../values/secrets.ts";

interface Note {
  readonly port: number;
  readonly knock: string;
  readonly reply: string;
}

export interface Door {
  /** Lets nobody else in. */
  shut(): void;
  /** Ends the connections of those who are in. */
  dismiss(): void;
}

const LOOPBACK = "127.0.0.1";
const GREETING_MILLISECONDS = 5_000;

function notePath(directory: string): string {
  return join(directory, "door");
}

/** Removes the note, which a killed process leaves behind. Only for who has the folder's lock. */
export function removeNote(directory: string): void {
  fs.rmSync(notePath(directory), { force: true });
}

/** Gives each process that knows the secret a connection. The database works without, too. */
export async function openDoor(directory: string, connection: () => Duplex): Promise<Door> {
  const [knock, reply] = [randomToken(), randomToken()];
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, async (socket) => {
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
    if (!await hears(socket, knock)) return void socket.destroy();
    socket.write(reply);
    const inner = connection();
    pipeline(socket, inner, socket, () => (socket.destroy(), inner.destroy()));
  });
  try {
    await once(server.on("error", () => {}).listen(0, LOOPBACK), "listening");
    const note: Note = { port: (server.address() as AddressInfo).port, knock, reply };
    fs.writeFileSync(notePath(directory), JSON.stringify(note), { mode: 0o600, flag: "wx" });
  } catch (error) {
    console.error(`Other commands cannot use the database in ${directory}: ${messageOf(error)}`);
  }
  return {
    shut: () => (removeNote(directory), void server.close()),
    dismiss: () => sockets.forEach((socket) => socket.destroy()),
  };
}

/** A connection through the process that has the database, if that answers. */
export async function enter(directory: string): Promise<Socket | undefined> {
  const note = readNote(directory);
  if (!note) return undefined;
  const socket = connect({ host: LOOPBACK, port: note.port, noDelay: true }).on("error", () => {});
  socket.write(note.knock);
  if (await hears(socket, note.reply)) return socket;
  socket.destroy();
}

function readNote(directory: string): Note | undefined {
  try {
    return JSON.parse(fs.readFileSync(notePath(directory), "utf8"));
  } catch (error) {
    // Otherwise it is not written yet, or only in part.
    if ((error as { code?: string }).code !== "EACCES") return undefined;
    throw new SetupError(`Another user's process is using the database in ${directory}.`);
  }
}

/** Whether the other side begins by saying just this. It then waits, so nothing after it is lost. */
function hears(socket: Socket, secret: string): Promise<boolean> {
  return new Promise((resolve) => {
    let heard = "";
    const end = (): void => {
      clearTimeout(timer);
      socket.off("data", listen).off("close", end);
      resolve(sameSecret(heard, secret));
    };
    const listen = (chunk: Buffer): void => {
      heard += chunk.toString("latin1");
      if (heard.length >= secret.length) end();
    };
    const timer = setTimeout(end, GREETING_MILLISECONDS);
    socket.on("data", listen).on("close", end);
  });
}
