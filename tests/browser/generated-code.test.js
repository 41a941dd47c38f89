// A fast run uses code that the browser has compiled, and gives what the command line gives.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as workloads from "../../benches/speed/workloads.js";
import * as ide from "./harness.js";

const SECONDS = 3000;
const FORBID_COMPILING = `WebAssembly.Module = function () {
  throw new WebAssembly.CompileError("refused by the page's policy");
};`;

// Runs in the page. It sends the requests to a new worker, and gives the last frame of the run that they start.
function runInWorker(requests) {
  return new Promise((resolve, reject) => {
    const worker = new Worker("simulator_loader.js");
    let names;
    setTimeout(() => reject(new Error("the run has not ended")), 60_000);
    const hear = (notice) => {
      if (notice.type === "refused") reject(new Error(notice.message));
      if (notice.type === "catalog" && !notice.app)
        for (const request of requests) worker.postMessage(JSON.stringify(request));
      if (notice.app) names = notice.app.points.map(({ name }) => name);
      const hasEnded = notice.simulation?.second > 0 && notice.speed === 0;
      if (!hasEnded) return;
      const values = Object.fromEntries(names.map((name, index) => [name, notice.values[index]]));
      resolve({ values, status: notice.simulation });
      worker.terminate();
    };
    worker.onmessage = ({ data }) => {
      const lines = data.split("\n");
      if (lines[0] === "news") worker.postMessage("drawn");
      for (const line of lines.filter((line) => line !== "news")) hear(JSON.parse(line));
    };
  });
}

function pushOf(t, source) {
  const image = `${ide.scratch(t)}/app.image`;
  ide.plantroom(["build", source, "-o", image]);
  return { type: "push", image: fs.readFileSync(image, "base64") };
}

// Returns whether the browser ran generated code.
async function assertSameAsNative(t, page, source, names) {
  const watch = ["--for", `${SECONDS}s`, "--last", "--watch", names.join()];
  const row = ide
    .plantroom(["sim", source, ...watch])
    .trim()
    .split("\n")[1];
  const requests = [pushOf(t, source), { type: "run_until", seconds: SECONDS }];
  const { values, status } = await page.evaluate(runInWorker, requests);
  assert.equal(status.second, SECONDS);
  assert.deepEqual(
    names.map((name) => values[name]),
    row.split(",").slice(1).map(Number),
    source,
  );
  return status.is_generated;
}

const open = async (t) => ide.openIde(t, await ide.startStaticServer(t));
const HEATING = [`${ide.root}/examples/heating`, ["Heat.Room", "Heat.Valve", "Heat.PumpHours"]];

test("generated code gives the native run's bits, with groups, scans and devices", async (t) => {
  const page = await open(t);
  assert(await assertSameAsNative(t, page, ...HEATING));
  const chaos = ["Wave", "Growth", "Noise", "Orbit", "Mixed", "Spread"];
  assert(await assertSameAsNative(t, page, `${ide.root}/tests/fixtures/chaos.upg`, chaos));
  for (const workload of Object.values(workloads)) {
    const folder = ide.scratch(t);
    for (const [name, text] of Object.entries(workload()))
      fs.writeFileSync(`${folder}/${name}`, text);
    assert(await assertSameAsNative(t, page, folder, ["P.Result"]));
  }
});

test("where the page may not compile, the interpreter gives the same", async (t) => {
  const page = await open(t);
  await page.context().route("**/simulator_loader.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: FORBID_COMPILING + (await response.text()) });
  });
  assert.equal(await assertSameAsNative(t, page, ...HEATING), false);
});

test("a gateway's recording replays on generated code with no mismatch", async (t) => {
  const page = await open(t);
  for (const folder of ["format-1-plant", "format-2"]) {
    const file = `${ide.root}/tests/fixtures/${folder}/data/recording/00000001.recording`;
    const replay = { type: "replay", recording: fs.readFileSync(file, "base64") };
    const { status } = await page.evaluate(runInWorker, [pushOf(t, HEATING[0]), replay]);
    assert(status.is_generated && status.second > 0);
    assert.equal(status.replay.mismatch, null);
  }
});
