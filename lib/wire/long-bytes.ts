// A large file is spelled piece by piece while its answer leaves, so its base64 is never whole.
import { base64Digits, piecesOf, toBase64 } from "../values/bytes.ts";

/** A multiple of three, so that only the last piece is padded. */
const PIECE = 3 * 2 ** 16;

/** The answer that is being written, if it will be streamed. */
let writing: { readonly files: Uint8Array[]; mark?: string } | undefined;

/** Stands for the base64 of some bytes until a text is written. */
export class LongBytes {
  constructor(readonly bytes: Uint8Array) {}

  toString(): string {
    if (!writing) return toBase64(this.bytes);
    writing.files.push(this.bytes);
    return writing.mark ??= crypto.randomUUID();
  }

  toJSON(): string {
    return this.toString();
  }
}

export function base64Of(bytes: Uint8Array): string | LongBytes {
  return bytes.length > PIECE ? new LongBytes(bytes) : toBase64(bytes);
}

/** The text that `write` gives, as the body of an answer. */
export function answerBody(write: () => string): string | ReadableStream<Uint8Array> {
  const answer: typeof writing = writing = { files: [] };
  try {
    const text = write();
    if (!answer.mark) return text;
    const texts = text.split(answer.mark);
    // A writer that had to start again has met the first files twice.
    return streamOf(interleaved(texts, answer.files.slice(1 - texts.length)));
  } finally {
    writing = undefined;
  }
}

function* interleaved(texts: string[], files: Uint8Array[]): Generator<Uint8Array> {
  for (const text of texts) {
    yield new TextEncoder().encode(text);
    for (const piece of piecesOf(files.shift() ?? new Uint8Array(), PIECE)) {
      yield base64Digits(piece);
    }
  }
}

function streamOf(pieces: Iterator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    pull(controller): void {
      const { done, value } = pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}
