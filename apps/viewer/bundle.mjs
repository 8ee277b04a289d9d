// Usage: node bundle.mjs OUT.cpp
// Bundles page/ and writes it as the constants that page.hpp declares.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import { fileURLToPath, URL } from "node:url";
import { buildSync } from "esbuild";

const delimiter = "moldwright";

// Its license asks for this notice in every copy, and each page is one.
const threeLicense = readFileSync(new URL("../../node_modules/three/LICENSE", import.meta.url));
const notice = `/*! This script includes three.js.\n\n${threeLicense.toString().trim()}\n*/`;

function bundle(entry) {
  const { text } = buildSync({
    entryPoints: [fileURLToPath(new URL(entry, import.meta.url))],
    bundle: true,
    minify: true,
    banner: { js: notice },
    target: "es2022",
    write: false,
  }).outputFiles[0];
  // The text stands as it is, first in a raw string of C++ and then in an element of HTML.
  if (new RegExp(`\\)${delimiter}"|</script|</style|<!--|[\\r\\0]`, "i").test(text)) {
    throw new Error(`${entry} holds something that would end its string or its element`);
  }
  return text;
}

const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const constant = (name, text) =>
  `extern const std::string_view ${name} = R"${delimiter}(${text})${delimiter}"sv;\n`;

const script = bundle("page/main.ts");
const style = bundle("page/style.css");
writeFileSync(
  argv[2],
  "#include <string_view>\nnamespace moldwright::viewer {\nusing namespace std::literals;\n" +
    constant("page_script", script) +
    constant("page_style", style) +
    constant("page_hashes", `script-src ${hash(script)}; style-src ${hash(style)}`) +
    "}\n",
);
