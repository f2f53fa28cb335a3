// The only user of the protocol's SDK.
import {
  createMcpHandler,
  isLegacyRequest,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import type { Tool } from "../../lib/mcp/tool.ts";
import { INSTRUCTIONS, TOOLS } from "../../lib/mcp/tools.ts";
import { PROTOCOL_VERSION } from "../../lib/rpc/dispatch.ts";
import type { Dictionary } from "../../lib/values/collections.ts";
import { shown } from "../../lib/values/expect.ts";

type Caller = (tool: Tool, given: Dictionary) => Promise<{ text: string; isError: boolean }>;

const LISTED = [...TOOLS].map(([name, { description, inputSchema, mode, onlyAdds }]) => ({
  name,
  description,
  inputSchema,
  annotations: { readOnlyHint: mode !== "write", destructiveHint: mode === "write" && !onlyAdds },
}));

// The SDK's own compiles code, which some hosts forbid. It would only check answers to questions
// that this server never asks.
const NO_VALIDATOR = {
  getValidator(): never {
    throw new TypeError("Tools check their own arguments.");
  },
};

function serverFor(call: Caller): Server {
  const server = new Server({ name: "littoral", version: PROTOCOL_VERSION }, {
    capabilities: { tools: {} },
    instructions: INSTRUCTIONS,
    jsonSchemaValidator: NO_VALIDATOR,
  });
  server.setRequestHandler("tools/list", () => ({ tools: LISTED }));
  server.setRequestHandler("tools/call", async ({ params }) => {
    const tool = TOOLS.get(params.name);
    if (!tool) {
      throw new ProtocolError(
        ProtocolErrorCode.InvalidParams,
        `There is no tool ${shown(params.name)}.`,
      );
    }
    const { text, isError } = await call(tool, params.arguments ?? {});
    return { content: [{ type: "text", text }], isError };
  });
  return server;
}

/** Answers one message with JSON, in whichever revision of the protocol it came. */
export async function serveMessage(
  { url, headers }: Request,
  parsedBody: Dictionary,
  call: Caller,
): Promise<Response> {
  // Without the caller's signal, so that a tool's transaction is always seen to its end.
  const request = new Request(url, { method: "POST", headers: [...headers] });
  request.headers.set("accept", "application/json, text/event-stream");
  if (!await isLegacyRequest(request, parsedBody)) {
    const handler = createMcpHandler(() => serverFor(call), { maxSubscriptions: 0 });
    return await handler.fetch(request, { parsedBody });
  }
  // That handler would answer the revisions of 2025 with a stream.
  const server = serverFor(call);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  return await transport.handleRequest(request, { parsedBody }).finally(() => server.close());
}
