// Import this file only on demand: its library would add to every start-up.
import { Buffer } from "node:buffer";
import { Inflate, type Zippable, zipSync } from "fflate";
import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";

/** The files of a zip archive, by path. */
export type Files = Map<string, Uint8Array>;

const DIRECTORY_END = Buffer.from("PK\x05\x06");
const [STORED, DEFLATED] = [0, 8];
// Deflate shrinks data a thousandfold at most, which bounds what one bite can unpack to.
const BITE = 1024;

export interface Entry {
  readonly path: string;
  readonly method: number;
  readonly packed: Uint8Array;
  readonly size: number;
}

export function isArchive(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

/** Counts the bytes as they come, since the sizes that an archive states may be false. */
export function unpack(archive: Uint8Array): Files {
  const files: Files = new Map();
  let [packedTotal, total] = [0, 0];
  try {
    for (const entry of entriesOf(archive)) {
      const { path, packed, size } = entry;
      checkLimit("template size", packedTotal += packed.length);
      const chunks: Uint8Array[] = [];
      const keep = (chunk: Uint8Array): void => {
        checkLimit("template size", total += chunk.length);
        chunks.push(chunk);
      };
      pour(entry, keep);
      const content = Buffer.concat(chunks);
      if (content.length !== size) throw new RangeError(`${path} has another size than stated.`);
      files.set(path, content);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("The file is damaged. Save it again with LibreOffice.");
  }
  return files;
}

// From the directory at the end: LibreOffice states no sizes ahead of the data.
export function* entriesOf(archive: Uint8Array): Generator<Entry> {
  const bytes = Buffer.from(archive.buffer, archive.byteOffset, archive.length);
  const end = bytes.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw new RangeError("The archive has no directory.");
  const short = (at: number): number => bytes.readUInt16LE(at);
  const long = (at: number): number => bytes.readUInt32LE(at);
  for (let at = long(end + 16), left = short(end + 10); left > 0; left--) {
    const [nameLength, header] = [short(at + 28), long(at + 42)];
    const start = header + 30 + short(header + 26) + short(header + 28);
    yield {
      path: bytes.toString("utf8", at + 46, at + 46 + nameLength),
      method: short(at + 10),
      packed: bytes.subarray(start, start + long(at + 20)),
      size: long(at + 24),
    };
    at += 46 + nameLength + short(at + 30) + short(at + 32);
  }
}

/** Hands over an entry's content piece by piece. */
export function pour({ method, packed }: Entry, keep: (chunk: Uint8Array) => void): void {
  if (method !== STORED && method !== DEFLATED) return;
  const stream = method === DEFLATED ? new Inflate(keep) : { push: keep };
  for (let at = 0; at < packed.length; at += BITE) {
    stream.push(packed.subarray(at, at + BITE), at + BITE >= packed.length);
  }
}

/** Deflates only the XML: the rest is packed already, or, like `mimetype`, must stay as it is. */
export function pack(files: Files): Uint8Array {
  const entries: Zippable = Object.create(null);
  for (const [path, content] of files) {
    entries[path] = [content, { level: path.endsWith(".xml") ? 3 : 0 }];
  }
  return zipSync(entries);
}
