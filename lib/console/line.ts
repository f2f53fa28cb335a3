// Deno's node:repl has no top-level await, and Node's runs piped lines side by side.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parse, type ParseError } from "@babel/parser";
import {
  getBindingIdentifiers,
  isFunction,
  isIdentifier,
  type Node,
  type Program,
  type TraversalAncestors,
  traverse,
} from "@babel/types";
import type { Dictionary } from "../values/collections.ts";

/** The input stops in the middle of a statement. */
export class Incomplete extends SyntaxError {}

type Edit = readonly [start: number, end: number, text: string];

/** Makes a function of some JavaScript. It gives the last expression, and declares in `scope`. */
export function compileLine(typed: string, scope: Dictionary): () => Promise<unknown> {
  const [source, program] = parsed(typed);
  const edits: Edit[] = [];
  const before = (node: Node, text: string): number => edits.push([node.start!, node.start!, text]);
  const after = (node: Node, text: string): number => edits.push([node.end!, node.end!, text]);
  const names: string[] = [];
  let hoisted = "";

  for (const node of [...program.directives, ...program.body]) {
    const isLast = node === (program.body.at(-1) ?? program.directives.at(-1));
    if (node.type === "VariableDeclaration") {
      names.push(...Object.keys(getBindingIdentifiers(node)));
      edits.push([node.start!, node.declarations[0].start!, ";void ("]);
      for (const each of node.declarations) if (!each.init) after(each, " = undefined");
      after(node.declarations.at(-1)!, ");");
    } else if (node.type === "ClassDeclaration") {
      before(node, `;$scope.${node.id!.name} = `);
      after(node, ";");
    } else if (node.type === "FunctionDeclaration") {
      hoisted += `$scope.${node.id!.name} = ${node.id!.name};`;
    } else if (node.type === "ExpressionStatement" || node.type === "Directive") {
      if (node.type !== "Directive" && node.expression.type === "AssignmentExpression") {
        names.push(...Object.keys(getBindingIdentifiers(node.expression.left)));
      }
      if (isLast) before(node, ";return ");
    }
  }
  traverse(program, (node, ancestors) => {
    if (node.type === "Import") edits.push([node.start!, node.end!, "$import"]);
    if (endsTransaction(node) && mayAwait(ancestors)) before(node, "await ");
  });

  // Strict, so that assigning to a row's field fails where it would else do nothing.
  const body = `"use strict"; ${hoisted}${edited(source, edits)}\n`;
  const run = new Function("$scope", "$import", `with ($scope) return (async () => {${body}})()`);
  return () => {
    for (const name of names) scope[name] ??= scope[name];
    return run(scope, importHere);
  };
}

/** Whether it is a bare `commit()` or `rollback()`, which what follows it must not overtake. */
function endsTransaction(node: Node): boolean {
  if (node.type !== "ExpressionStatement" || node.expression.type !== "CallExpression") {
    return false;
  }
  const { callee } = node.expression;
  return isIdentifier(callee) && ["commit", "rollback"].includes(callee.name);
}

function mayAwait(ancestors: TraversalAncestors): boolean {
  const owner = ancestors.map(({ node }) => node).findLast((node) => isFunction(node));
  return !owner || owner.async === true;
}

function parsed(typed: string): [string, Program] {
  // Braces alone are an object, if they can be.
  if (/^\s*\{[^]*\}\s*$/.test(typed)) {
    try {
      return parsed(`(${typed})`);
    } catch { /* They are a block. */ }
  }
  try {
    return [typed, parse(typed, { allowAwaitOutsideFunction: true, strictMode: true }).program];
  } catch (error) {
    const { reasonCode, message, pos } = error as ParseError;
    if (reasonCode === "ImportOutsideModule") {
      throw new SyntaxError('Import with: const { name } = await import("./file.ts")');
    }
    const isOpen = pos >= typed.length || /^Unterminated(Template|Comment)$/.test(reasonCode);
    throw new (isOpen ? Incomplete : SyntaxError)(message);
  }
}

function edited(source: string, edits: readonly Edit[]): string {
  let [text, at] = ["", 0];
  for (const [start, end, inserted] of edits.toSorted((a, b) => a[0] - b[0])) {
    text += source.slice(at, start) + inserted;
    at = end;
  }
  return text + source.slice(at);
}

/** A relative path starts from the working folder. */
function importHere(specifier: string, options?: ImportCallOptions): Promise<unknown> {
  return import(
    specifier.startsWith(".") ? pathToFileURL(resolve(specifier)).href : specifier,
    options
  );
}
