// Bundles src/ into the flat folder dist/. A file that comes out as it was is not written again, so
// that the server, which embeds them, is not rebuilt for nothing.
import { build } from "esbuild";
import { Buffer } from "node:buffer";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const { outputFiles, metafile } = await build({
  entryPoints: { lab: "src/main.tsx", index: "src/index.html", icon: "src/icon.svg" },
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome111", "firefox115", "safari16.4"],
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  assetNames: "[name]",
  banner: { js: "/*! This file includes third-party code. See notices.html. */" },
  metafile: true,
  write: false,
});

/** The licence of each package that has a part in the bundle. */
function notices() {
  const folders = Object.values(metafile.outputs)
    .flatMap((output) => Object.keys(output.inputs))
    .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json")));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8"));
    // Some packages have their notice only at the top of their source files.
    if (texts.length === 0) texts.push(...sourceNotices(folder));
    if (texts.length === 0) throw new Error(`${name} has no notice to pass on`);
    return `<h2>${name} ${version} (${license})</h2>\n<pre>${escape(texts.join("\n"))}</pre>`;
  });
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Third-party notices</title>
<h1>Third-party notices</h1>\n${sections.join("\n")}\n</html>\n`;
}

function sourceNotices(folder) {
  const heads = Object.keys(metafile.inputs)
    .filter((path) => path.startsWith(`${folder}/`))
    .flatMap(
      (path) => /^\/\/ Copyright.*\n(\/\/.*\n)*/.exec(readFileSync(path, "utf8"))?.[0] ?? [],
    );
  return new Set(heads);
}

const files = new Map(outputFiles.map((file) => [basename(file.path), file.contents]));
files.set("notices.html", Buffer.from(notices()));

mkdirSync("dist", { recursive: true });
for (const name of readdirSync("dist")) {
  if (!files.has(name)) rmSync(join("dist", name), { recursive: true });
}
for (const [name, contents] of files) {
  const path = join("dist", name);
  if (!existsSync(path) || !readFileSync(path).equals(contents)) writeFileSync(path, contents);
}
