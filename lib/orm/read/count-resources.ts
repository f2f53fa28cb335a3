import type { Model } from "../../registry/model.ts";
import type { Call } from "../../call/call.ts";
import { searchCount } from "./search.ts";

/** How many attachments and notes of a record the caller can see. */
export async function countResources(
  call: Call,
  model: Model,
  id: number,
): Promise<Record<string, number>> {
  const count = (name: string, ...more: unknown[]): Promise<number> | number => {
    const resource = call.registry.model(name);
    if (call.checks?.can(resource, "read") === false) return 0;
    return searchCount(call, resource, {
      domain: [["resource", "=", `${model.name},${id}`], ...more],
    });
  };
  const [attachment_count, note_count, note_unread] = await Promise.all([
    count("ir.attachment"),
    count("ir.note"),
    count("ir.note", ["unread", "=", true]),
  ]);
  return { attachment_count, note_count, note_unread };
}
