// Finishes dist/: writes the manual and the simulator's loader, tells the service worker its files, and puts a .br
// and a .gz beside each.
// Usage: node scripts/pack-ide.js [--quick]

import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { packManual } from "./pack-manual.js";

const isQuick = process.argv.includes("--quick");
const WORKER = "offline.js";

/** @param {string} name */
const read = (name) => fs.readFile(`dist/${name}`);

/** @param {string} name */
async function compress(name) {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_LGWIN } = zlib.constants;
  const params = { [BROTLI_PARAM_QUALITY]: isQuick ? 1 : 11, [BROTLI_PARAM_LGWIN]: 24 };
  const bytes = await read(name);
  await fs.writeFile(`dist/${name}.br`, await promisify(zlib.brotliCompress)(bytes, { params }));
  await fs.writeFile(
    `dist/${name}.gz`,
    await promisify(zlib.gzip)(bytes, { level: isQuick ? 1 : 9 }),
  );
}

await packManual();

const wasm = (await fs.readdir("dist")).find((name) => name.endsWith("_bg.wasm")) ?? "";
const glue = wasm.replace("_bg.wasm", ".js");
await fs.writeFile(
  "dist/simulator_loader.js",
  `import("./${glue}").then((glue) => glue.default({ module_or_path: "./${wasm}" })).catch(reportError);\n`,
);

const names = (await fs.readdir("dist")).filter((name) => name !== WORKER).sort();
const hash = createHash("sha256");
for (const name of names) hash.update(await read(name));
const worker = (await read(WORKER))
  .toString()
  .replace('VERSION = ""', `VERSION = "${hash.digest("hex").slice(0, 16)}"`)
  .replace("FILES = []", `FILES = ${JSON.stringify(names)}`);
await fs.writeFile(`dist/${WORKER}`, worker);
await Promise.all([...names, WORKER].map(compress));
