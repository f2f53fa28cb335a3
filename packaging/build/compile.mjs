// Compiles the sources, since neither Node nor Deno runs TypeScript from node_modules.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const FOLDERS = ["lib", "routes", "modules"];
const ENTRIES = [
  "packaging/node.ts",
  "packaging/bin.ts",
  "packaging/dev.ts",
  "packaging/edge.ts",
  "packaging/cloudflare/worker.ts",
];

/** Writes JavaScript and declarations to `dist`. `imports` is the map of deno.json. */
export function compile(root, dist, imports) {
  const sources = FOLDERS
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name))
    )
    .filter((path) => path.endsWith(".ts"));

  const program = ts.createProgram([...sources, ...ENTRIES].map((path) => join(root, path)), {
    rootDir: root,
    outDir: dist,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
    paths: Object.fromEntries(
      Object.entries(imports).filter(([, to]) => to.startsWith("./")).map((
        [name, to],
      ) => [name, [join(root, to)]]),
    ),
    strict: true,
    declaration: true,
    rewriteRelativeImportExtensions: true,
    // Halves the time, as no import needs tracing. A lint rule holds the sources to it.
    verbatimModuleSyntax: true,
    // `deno check` does that, and knows Deno's globals.
    noCheck: true,
  });

  const { diagnostics } = program.emit(undefined, (path, text, _mark, _onError, [source]) => {
    const linked = path.endsWith(".d.ts")
      ? linkDeclarations(text, program.getSourceFile(source.fileName))
      : text.replace(/^\/\/ @ts-types.*\n/gm, "");
    ts.sys.writeFile(path, linked);
  });
  if (diagnostics.length) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }

  // Templates, data files and catalogues, which migration reads from beside their module.
  cpSync(join(root, "modules"), join(dist, "modules"), {
    recursive: true,
    filter: (path) => !path.endsWith(".ts"),
  });
}

function linkDeclarations(text, source) {
  // The compiler drops imports that no type names, but a module's dependencies declare models.
  const dependencies = source.statements
    .filter(ts.isImportDeclaration)
    .map(({ moduleSpecifier }) => moduleSpecifier.text)
    .filter((specifier) => /^\..*\/mod\.ts$/.test(specifier))
    .map((specifier) => `import "${specifier}";\n`);
  return (text + dependencies.join(""))
    // The compiler rewrites these in code, but not in declarations.
    .replace(/("\.\.?\/[^"]+)\.ts"/g, '$1.js"')
    // Only the polyfill is a dependency of ours, and it exports the same types.
    .replaceAll('import("temporal-spec")', 'import("temporal-polyfill")');
}
