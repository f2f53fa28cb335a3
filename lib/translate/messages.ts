// The messages in a module's code.
import type { CallExpression, Node } from "@babel/types";
import { fixedText, nodesIn, type SourceFile } from "./source-file.ts";
import type { Text } from "./text.ts";

interface Messages {
  readonly texts: readonly Text[];
  /** The file and the line of each message that no catalogue can hold, as it is built from values. */
  readonly built: readonly string[];
}

/** The errors that translate a plain text, and which of their arguments those are. */
const WORDED_ERRORS = new Map([
  ["UserError", [0, 1]],
  ["UserWarning", [1, 2]],
  ["ConcurrencyError", [0]],
]);

/** Which arguments of an error class are messages. */
type Wording = (name: string) => readonly number[];

/** An expression that gives a message. */
interface Use {
  readonly text: Node;
  readonly plural?: Node;
}

export function messagesIn(files: readonly SourceFile[]): Messages {
  const wording = wordingIn(files);
  const uses = files.flatMap((file) =>
    file.nodes.flatMap((node) => usesIn(file, node, wording)).map((use) => ({ file, ...use }))
  );
  return {
    texts: uses.flatMap(({ file, text, plural }) =>
      file.textsOf(text).map((source, at) => ({
        source,
        plural: file.textsOf(plural)[at],
        place: file.path,
      }))
    ),
    built: uses.filter(({ file, text }) => file.outcomesOf(text).some(isBuilt))
      .map(({ file, text }) => `${file.path}:${text.loc!.start.line}`),
  };
}

/** A class that the files do not declare is judged by its name. */
function wordingIn(files: readonly SourceFile[]): Wording {
  const parents = new Map(
    files.flatMap((file) =>
      file.nodes.flatMap((node) =>
        node.type === "ClassDeclaration" && node.id
          ? [[node.id.name, file.nameOf(node.superClass)]]
          : []
      )
    ),
  );
  const wording = (name: string, seen: readonly string[] = []): readonly number[] => {
    if (WORDED_ERRORS.has(name)) return WORDED_ERRORS.get(name)!;
    if (parents.has(name) && !seen.includes(name)) {
      return wording(parents.get(name)!, [...seen, name]);
    }
    const isForUsers = name.endsWith("Error") && name !== "SetupError" && !(name in globalThis);
    return isForUsers ? wording("UserError") : [];
  };
  return wording;
}

function usesIn(file: SourceFile, node: Node, wording: Wording): Use[] {
  switch (node.type) {
    case "NewExpression":
      return picked(node.arguments, wording(file.nameOf(node.callee)));
    case "ClassDeclaration":
      return nodesIn(node.body).flatMap((inner) =>
        inner.type === "CallExpression" && inner.callee.type === "Super"
          ? picked(inner.arguments, wording(file.nameOf(node.superClass)))
          : []
      );
    case "CallExpression":
      return usesInCall(file, node);
    default:
      return [];
  }
}

function usesInCall(file: SourceFile, { callee, arguments: given }: CallExpression): Use[] {
  const isMethod = callee.type === "MemberExpression";
  switch (file.nameOf(callee)) {
    case "msg":
      return picked(given, [0]);
    case "plural":
      return given.length > 2 ? [{ text: given[0], plural: given[1] }] : [];
    case "warn":
      return isMethod && /env/i.test(file.code.slice(callee.start!, callee.end!))
        ? picked(given, [1, 2])
        : [];
    case "launch":
      return isMethod && given[1] ? launchNames(file, given[1]) : [];
    default:
      return [];
  }
}

function picked(given: readonly Node[], positions: readonly number[]): Use[] {
  return positions.flatMap((at) => given[at] ? [{ text: given[at] }] : []);
}

/** The `name` in what a wizard's handler answers with. */
function launchNames(file: SourceFile, handler: Node): Use[] {
  const answers = file.outcomesOf(handler).flatMap((root) => [
    ...root.type === "ArrowFunctionExpression" ? [root.body] : [],
    ...nodesIn(root).flatMap((node) => node.type === "ReturnStatement" && node.argument || []),
  ]);
  return answers.flatMap((answer) => file.outcomesOf(answer))
    .flatMap((answer) => answer.type === "ObjectExpression" ? answer.properties : [])
    .flatMap((property) =>
      property.type === "ObjectProperty" && file.nameOf(property.key) === "name"
        ? [{ text: property.value }]
        : []
    );
}

/** Whether it puts words of its own around values. */
function isBuilt(node: Node): boolean {
  if (fixedText(node) !== undefined) return false;
  const hasWords = (part: Node): boolean => /\p{L}/u.test(fixedText(part) ?? "") || isBuilt(part);
  if (node.type === "BinaryExpression") return hasWords(node.left) || hasWords(node.right);
  return node.type === "TemplateLiteral" &&
    node.quasis.some(({ value }) => /\p{L}/u.test(value.cooked ?? ""));
}
