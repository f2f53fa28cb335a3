// PGlite leaves out what a server does for its disk: it never syncs, and never trims its log.
import fs from "node:fs";
import process from "node:process";
import { type Extension, PGlite, type PGliteOptions } from "@electric-sql/pglite";
import { messageOf } from "../values/errors.ts";

/** What is used of Emscripten's file system, through which PostgreSQL reaches the real one. */
interface Runtime {
  readonly FS: { readonly ErrnoError: new (errno: number) => Error };
  readonly NODEFS: {
    readonly stream_ops: FileOperations;
    /** Turns an error of Node's into one that PostgreSQL understands. */
    tryFSOperation<T>(operation: () => T): T;
  };
}

interface FileOperations {
  write(file: OpenFile, bytes: Uint8Array, offset: number, length: number, at: number): number;
  fsync?(file: OpenFile): number;
}

interface OpenFile {
  readonly path: string;
  readonly nfd: number;
}

const MIB = 2 ** 20;
const LOG_FILE_BYTES = 16 * MIB;
/** A table that cannot grow fails one statement. A log that cannot grow stops PostgreSQL. */
const RESERVED_BYTES = LOG_FILE_BYTES + 4 * MIB;
const TABLE_FILE = /\/base\/\d+\/[\d.]+$/;
const LOG_FILE = /\/pg_wal\/[0-9A-F]{24}$/;
/** In Emscripten's numbering. */
const ENOSPC = 51;

const SETTINGS = [
  // Emscripten ignores fdatasync, and its fallocate takes no room.
  "wal_sync_method=fsync",
  "file_extend_method=write_zeros",
  "min_wal_size=32MB",
  "max_wal_size=32MB",
];

/** The disk under an embedded database: syncs reach it, and tables leave room on it for the log. */
export class Disk {
  /** Off while PostgreSQL starts, since a recovery must be allowed all the room there is. */
  keepsReserve = false;
  #loggedBytes = 0;
  #isFull = false;

  constructor(private readonly folder: string) {}

  get options(): PGliteOptions {
    const syncing = PGlite.defaultStartParams.filter((parameter) => parameter !== "-F");
    const setup: Extension["setup"] = (_postgres, given) => {
      const preRun = [...given.preRun, (runtime: Runtime) => this.#attach(runtime)];
      return Promise.resolve({ emscriptenOpts: { ...given, preRun } });
    };
    return {
      dataDir: this.folder,
      startParams: [...syncing, ...SETTINGS.flatMap((setting) => ["-c", setting])],
      extensions: { disk: { name: "disk", setup } },
    };
  }

  /** Whether enough was logged since the last yes for a checkpoint to free a file of the log. */
  takeCheckpointTurn(): boolean {
    if (this.#loggedBytes < LOG_FILE_BYTES / 2) return false;
    this.#loggedBytes = 0;
    return true;
  }

  #attach({ FS, NODEFS }: Runtime): void {
    const operations = NODEFS.stream_ops;
    const { write } = operations;
    operations.fsync = ({ nfd }) => NODEFS.tryFSOperation(() => (syncDescriptor(nfd), 0));
    operations.write = (file, bytes, offset, length, at) => {
      if (LOG_FILE.test(file.path)) this.#loggedBytes += length;
      const growsTable = TABLE_FILE.test(file.path) && at + length > fs.fstatSync(file.nfd).size;
      if (growsTable && this.keepsReserve && !this.#hasRoom()) throw new FS.ErrnoError(ENOSPC);
      return write(file, bytes, offset, length, at);
    };
  }

  #hasRoom(): boolean {
    const { bavail, bsize } = fs.statfsSync(this.folder);
    const wasFull = this.#isFull;
    this.#isFull = bavail * bsize < RESERVED_BYTES;
    if (this.#isFull && !wasFull) {
      console.error(
        `The disk of ${this.folder} is full: it has under ${RESERVED_BYTES / MIB} MiB free. ` +
          "Changes that need room are refused until there is more.",
      );
    }
    return !this.#isFull;
  }
}

/** What went wrong. An error of Emscripten's file system has only a number. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Object && "errno" in error) || "code" in error) return messageOf(error);
  return error.errno === ENOSPC
    ? "its disk is full"
    : `a file cannot be used (errno ${error.errno})`;
}

/** Waits until a file, or the list of a folder's files, is on the disk. */
export function sync(path: string): void {
  const descriptor = fs.openSync(path, fs.statSync(path).isDirectory() ? "r" : "r+");
  try {
    syncDescriptor(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function syncDescriptor(descriptor: number): void {
  const cannot = process.platform === "win32" && fs.fstatSync(descriptor).isDirectory();
  if (!cannot) fs.fsyncSync(descriptor);
}
