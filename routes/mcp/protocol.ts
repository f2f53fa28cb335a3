// The only user of the protocol's SDK, whose types Deno finds only without the extension.
// @ts-types="@modelcontextprotocol/sdk/server/webStandardStreamableHttp"
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
// @ts-types="@modelcontextprotocol/sdk/shared/protocol"
import { Protocol } from "@modelcontextprotocol/sdk/shared/protocol.js";
// @ts-types="@modelcontextprotocol/sdk/types"
import {
  CallToolRequestSchema,
  ErrorCode,
  InitializeRequestSchema,
  LATEST_PROTOCOL_VERSION,
  ListToolsRequestSchema,
  McpError,
  type ServerNotification,
  type ServerRequest,
  type ServerResult,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/sdk/types.js";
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

/** The SDK's `Server` would bring a compiler of schemas, which doubles the size and evaluates code. */
class ToolServer extends Protocol<ServerRequest, ServerNotification, ServerResult> {
  constructor(isReadOnly: boolean, call: Caller) {
    super();
    this.setRequestHandler(InitializeRequestSchema, ({ params }) => ({
      protocolVersion: SUPPORTED_PROTOCOL_VERSIONS.includes(params.protocolVersion)
        ? params.protocolVersion
        : LATEST_PROTOCOL_VERSION,
      capabilities: { tools: {} },
      serverInfo: { name: "littoral", version: PROTOCOL_VERSION },
      instructions: INSTRUCTIONS,
    }));
    this.setRequestHandler(ListToolsRequestSchema, () => ({
      tools: LISTED.filter(({ annotations }) => annotations.readOnlyHint || !isReadOnly),
    }));
    this.setRequestHandler(CallToolRequestSchema, async ({ params }) => {
      const tool = TOOLS.get(params.name);
      if (!tool) {
        throw new McpError(ErrorCode.InvalidParams, `There is no tool ${shown(params.name)}.`);
      }
      const { text, isError } = await call(tool, params.arguments ?? {});
      return { content: [{ type: "text", text }], isError };
    });
  }

  // It only ever answers, and at once, so it needs no capability of the client.
  protected assertCapabilityForMethod(): void {}
  protected assertNotificationCapability(): void {}
  protected assertRequestHandlerCapability(): void {}
  protected assertTaskCapability(): void {}
  protected assertTaskHandlerCapability(): void {}
}

/** Answers one message, with JSON and never with a stream. */
export async function serveMessage(
  { url, headers }: Request,
  parsedBody: Dictionary,
  isReadOnly: boolean,
  call: Caller,
): Promise<Response> {
  const request = new Request(url, { method: "POST", headers: [...headers] });
  // The SDK refuses a caller who takes only JSON.
  request.headers.set("accept", "application/json, text/event-stream");
  const server = new ToolServer(isReadOnly, call);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  return await transport.handleRequest(request, { parsedBody }).finally(() => server.close());
}
