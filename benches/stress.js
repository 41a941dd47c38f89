// How many planted faults the stress test finds in ten seconds each. `scripts/bench stress` runs it on a release build.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as ide from "../tests/browser/harness.js";
import { median, report } from "./figures.js";
import { FAULTS } from "./stress/faults.js";

// `name` is an example's folder, or a wizard's application with its default answers.
function soundProject(t, name) {
  const folder = path.join(ide.scratch(t), "project");
  if (name.startsWith("examples/")) {
    fs.cpSync(path.join(ide.root, name), folder, { recursive: true });
  } else {
    ide.plantroom(["wizard", name, "-o", folder]);
  }
  return folder;
}

function plant(file, sound, faulty) {
  const text = fs.readFileSync(file, "utf8");
  assert.ok(text.includes(sound), `${file} no longer has: ${sound}`);
  fs.writeFileSync(file, text.replace(sound, faulty));
}

// The finding's scenario and the time that it took, shrinking included. Null if nothing was found.
function search(folder) {
  const found = path.join(folder, "found.scenario");
  const args = ["stress", folder, "--budget", "10s", "--no-table", "-o", found];
  const start = performance.now();
  const { status, stderr } = spawnSync(process.env.PLANTROOM, args, { encoding: "utf8" });
  if (status === 0) return null;
  // A fault that does not compile would also end with status 1, but is no find.
  assert.ok(fs.existsSync(found), stderr);
  return { ms: performance.now() - start, scenario: fs.readFileSync(found, "utf8") };
}

// A find means nothing where the search breaks a rule of the sound project too.
test("no sound project is found at fault", (t) => {
  for (const name of new Set(FAULTS.map(([name]) => name))) {
    assert.equal(search(soundProject(t, name))?.scenario, undefined, name);
  }
});

test("faults found in ten seconds each", (t) => {
  const finds = [];
  for (const [name, file, what, sound, faulty] of FAULTS) {
    const folder = soundProject(t, name);
    plant(path.join(folder, file), sound, faulty);
    const found = search(folder);
    const verdict = found ? found.scenario.split("\n")[0].replace("scenario ", "") : "MISSED";
    console.log(`${name} ${what}: ${verdict}`);
    if (found) finds.push(found);
  }
  report("Found", `${finds.length} of ${FAULTS.length}`);
  report("Median time to a shrunk finding", median(finds.map((found) => found.ms)), "ms");
  const steps = finds.map((found) => found.scenario.trim().split("\n").length - 1);
  report("Lines in a finding", `${median(steps)} at the median, ${Math.max(...steps)} at most`);
});
