import { parse } from "@babel/parser";
import { type Node, traverseFast } from "@babel/types";
import { entryOf } from "../values/collections.ts";
import { InputError, messageOf } from "../values/errors.ts";

/** A file of TypeScript or JavaScript, and what can be told of it without running it. */
export class SourceFile {
  readonly nodes: readonly Node[];
  /** What each constant is set to. Those of one name in several functions count as one. */
  readonly #constants = new Map<string, Node[]>();
  /** For each imported name, that under which it was exported. */
  readonly #imports = new Map<string, string>();

  constructor(readonly path: string, readonly code: string) {
    try {
      this.nodes = nodesIn(
        parse(code, { sourceType: "module", plugins: ["typescript", "decorators"] }),
      );
    } catch (error) {
      throw new InputError(`${path}: ${messageOf(error)}`);
    }
    for (const node of this.nodes) {
      if (node.type === "ImportSpecifier" && node.imported.type === "Identifier") {
        this.#imports.set(node.local.name, node.imported.name);
      }
      if (node.type !== "VariableDeclaration" || node.kind !== "const") continue;
      for (const { id, init } of node.declarations) {
        if (id.type === "Identifier" && init) {
          entryOf(this.#constants, id.name, () => []).push(init);
        }
      }
    }
  }

  /** The name of a function or a class, whatever it is imported as. */
  nameOf(node: Node | null | undefined): string {
    if (node?.type === "Identifier") return this.#imports.get(node.name) ?? node.name;
    const isNamed = node?.type === "MemberExpression" && !node.computed;
    return isNamed && node.property.type === "Identifier" ? node.property.name : "";
  }

  /** The expressions that one may come down to, through conditions and the file's constants. */
  outcomesOf(node: Node, seen: readonly Node[] = []): Node[] {
    const among = (...nodes: Node[]): Node[] =>
      nodes.filter((each) => !seen.includes(each))
        .flatMap((each) => this.outcomesOf(each, [...seen, node]));
    switch (node.type) {
      case "ConditionalExpression":
        return among(node.consequent, node.alternate);
      case "LogicalExpression":
        return node.operator === "&&" ? among(node.right) : among(node.left, node.right);
      case "TSAsExpression":
      case "TSSatisfiesExpression":
        return among(node.expression);
      case "Identifier":
        return this.#constants.has(node.name) ? among(...this.#constants.get(node.name)!) : [node];
      default:
        return [node];
    }
  }

  /** The fixed texts that an expression may give. */
  textsOf(node: Node | undefined): string[] {
    return node ? this.outcomesOf(node).flatMap((outcome) => fixedText(outcome) ?? []) : [];
  }
}

export function nodesIn(root: Node): Node[] {
  const nodes: Node[] = [];
  traverseFast(root, (node) => void nodes.push(node));
  return nodes;
}

export function fixedText(node: Node): string | undefined {
  if (node.type === "StringLiteral") return node.value;
  if (node.type === "TemplateLiteral" && !node.expressions.length) {
    return node.quasis[0].value.cooked;
  }
  if (node.type !== "BinaryExpression" || node.operator !== "+") return undefined;
  const [left, right] = [fixedText(node.left), fixedText(node.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}
