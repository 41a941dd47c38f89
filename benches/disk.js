// Bytes written to the disk in an hour. `scripts/bench` runs it on a release build.
//
// It counts as Linux does, in whole pages that are sent to the disk, so the scratch folder must be on a real one.
// History is written every quarter of an hour, so any shorter run gives a false figure.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { root, scratch, startAgent } from "../tests/browser/harness.js";
import { report } from "./figures.js";

const QUARTERS = Number(process.env.BENCH_QUARTERS ?? 1);

// The heating example, with both of its programs set to resume.
function resumingHeating(t) {
  const folder = scratch(t);
  fs.cpSync(`${root}/examples/heating`, folder, { recursive: true });
  const manifest = fs.readFileSync(`${folder}/plantroom.toml`, "utf8");
  const resuming = manifest.replaceAll(/^source = .*$/gm, "$&\nresume = true");
  assert.notEqual(resuming, manifest);
  fs.writeFileSync(`${folder}/plantroom.toml`, resuming);
  return folder;
}

// 500 recorded channels, all of which take a new value at every tick. One in ten is persistent, and their program
// resumes, so the others are stored as its state.
function recordedProject(t, expression) {
  const folder = scratch(t);
  const channels = Array.from({ length: 500 }, (_, index) => `C${index}`);
  const steps = channels.map((name) => `${name} <- ${expression};`);
  const routine = `ROUTINE Main BEGIN\n${steps.join("\n")}\nEND;`;
  fs.writeFileSync(
    `${folder}/zone.upg`,
    `APPLICATION Zone OUTPUTS ${channels.join("; ")};\n${routine} END APPLICATION;\n`,
  );
  const settings = channels.map(
    (name, index) => `channels."Z.${name}" = { history = true, persistent = ${index % 10 === 0} }`,
  );
  fs.writeFileSync(
    `${folder}/plantroom.toml`,
    `format = 1\nprograms.Z.source = "zone.upg"\nprograms.Z.resume = true\n${settings.join("\n")}\n`,
  );
  return folder;
}

// A gateway that has run for a day also deletes as it writes, so the history gets a day of rows of the usual size.
function addADayOfHistory(agent, bytesInRow) {
  execFileSync("sqlite3", [
    `${agent.data}/history.db`,
    `CREATE TEMP TABLE newest AS SELECT id FROM quarters WHERE id >> 24 = (SELECT max(id) >> 24 FROM quarters);
     INSERT INTO quarters SELECT id - ((value + 1) << 24), zeroblob(${bytesInRow}) FROM generate_series(1, 95), newest
       ORDER BY 1;
     INSERT OR IGNORE INTO periods SELECT 3, (id >> 24) * 900 FROM quarters;
     INSERT OR IGNORE INTO periods SELECT 3, ((max(id) >> 24) - 1) * 900 FROM quarters;`,
  ]);
}

function bytesWritten(agent) {
  return Number(
    fs.readFileSync(`/proc/${agent.pid()}/io`, "utf8").match(/^write_bytes: (\d+)/m)[1],
  );
}

async function measure(t, name, project, bytesInRow) {
  const agent = await startAgent(t);
  agent.run("push", project);
  await sleep(3000);
  await agent.stop();
  addADayOfHistory(agent, bytesInRow);
  await agent.restart();
  // The quarter that is written first must be a whole one.
  await sleep(900_000 - (Date.now() % 900_000) + 20_000);
  const before = bytesWritten(agent);
  await sleep(QUARTERS * 900_000);
  const written = bytesWritten(agent) - before;
  assert(written > 0, "this file system counts no writes");
  report(`Written in an hour, ${name}`, (written * 4) / QUARTERS / 1000, "KB");
}

describe("writes to the disk", { concurrency: true }, () => {
  test("the heating example", (t) => measure(t, "heating", resumingHeating(t), 30_000));
  test("500 channels of noise", (t) =>
    measure(t, "500 channels of noise", recordedProject(t, "20 + RAND"), 45_000));
});
