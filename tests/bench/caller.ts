import { Buffer } from "node:buffer";
import { encodeWire } from "../../lib/wire/json.ts";

/** Calls over one bare connection. `fetch` would take much of the CPU that is being measured. */
export class Caller {
  #buffer = Buffer.allocUnsafe(1 << 16);

  constructor(private readonly socket: Deno.TcpConn, private readonly authorization: string) {}

  static async open(port: number, authorization: string): Promise<Caller> {
    const socket = await Deno.connect({ hostname: "127.0.0.1", port });
    socket.setNoDelay(true);
    return new Caller(socket, authorization);
  }

  /** Gives the answer's bytes, which the next call overwrites. An error is thrown. */
  async send(method: string, ...params): Promise<Buffer> {
    const body = encodeWire({ id: 1, method, params });
    const request = Buffer.from(
      `POST /main/rpc/ HTTP/1.1\r\nhost: bench\r\nauthorization: ${this.authorization}\r\n` +
        `content-type: application/json\r\ncontent-length: ${
          Buffer.byteLength(body)
        }\r\n\r\n${body}`,
    );
    for (let sent = 0; sent < request.length;) {
      sent += await this.socket.write(request.subarray(sent));
    }
    let [filled, start, end] = [0, 0, Infinity];
    while (filled < end) {
      if (filled === this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], filled * 4);
      const read = await this.socket.read(this.#buffer.subarray(filled));
      if (read === null) throw new Error("The server closed the connection.");
      filled += read;
      start ||= this.#buffer.subarray(0, filled).indexOf("\r\n\r\n") + 1;
      if (start && end === Infinity) {
        const [, length] = /content-length: (\d+)/.exec(this.#buffer.latin1Slice(0, start));
        end = (start += 3) + Number(length);
      }
    }
    const answer = this.#buffer.subarray(start, end);
    if (!answer.latin1Slice(0, Math.min(20, answer.length)).includes('"result"')) {
      throw new Error(`${method}: ${answer}`);
    }
    return answer;
  }

  async call(method: string, ...params) {
    return JSON.parse((await this.send(method, ...params)).toString()).result;
  }

  [Symbol.dispose](): void {
    this.socket.close();
  }
}
