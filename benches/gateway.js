// Tick lateness, memory and the time to the first tick. `scripts/bench` runs it on a release build.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { root, scratch, startAgent } from "../tests/browser/harness.js";
import { lateness, median, peakMemory, report } from "./figures.js";

const SECONDS = Number(process.env.BENCH_SECONDS ?? 120);

// 100 programs of 50 channels, all of which change on every tick. One channel of each is recorded.
function largeProject(t) {
  const folder = scratch(t);
  const channels = Array.from({ length: 50 }, (_, index) => `C${index}`);
  const steps = channels.map((name, index) => `${name} <- 0.9 * ${name} + RAND + ${index};`);
  fs.writeFileSync(
    `${folder}/zone.upg`,
    `APPLICATION Zone OUTPUTS ${channels.join("; ")};\nROUTINE Main BEGIN\n${steps.join("\n")}\nEND; END APPLICATION;\n`,
  );
  const programs = Array.from(
    { length: 100 },
    (_, index) =>
      `programs.Z${index}.source = "zone.upg"\nchannels."Z${index}.C0" = { history = true, persistent = true }`,
  );
  fs.writeFileSync(`${folder}/plantroom.toml`, `format = 1\n${programs.join("\n")}\n`);
  return folder;
}

test("5,000 channels and 50 watching clients", async (t) => {
  const agent = await startAgent(t);
  agent.run("push", largeProject(t));
  const env = { ...process.env, PLANTROOM_AGENT: agent.url, PLANTROOM_TOKEN: agent.token };
  const lines = Array(50).fill(0);
  const watchers = lines.map((_, index) => {
    const watcher = spawn(process.env.PLANTROOM, ["watch", `Z${index}.C1`], { env });
    watcher.stdout.on("data", () => lines[index]++);
    return watcher;
  });
  await sleep(SECONDS * 1000);
  report("Ticks", lateness(agent));
  report("Peak memory, large app", peakMemory(agent), "MB");
  watchers.forEach((watcher) => watcher.kill());
  assert(Math.min(...lines) > SECONDS - 5, "a watcher missed values");

  // Until a client has been given a value that only a tick can have made.
  const starts = [];
  for (let run = 0; run < 9; run++) {
    await agent.kill();
    const began = performance.now();
    await agent.restart();
    assert.notEqual(agent.run("get", "Z99.C49"), "Z99.C49=0\n");
    starts.push(performance.now() - began);
  }
  report("Start to first value", median(starts), "ms");
});

test("the heating example", async (t) => {
  const agent = await startAgent(t);
  agent.run("push", `${root}/examples/heating`);
  await sleep(5000);
  assert.equal(agent.run("get", "Heat.Pump"), "Heat.Pump=1\n");
  report("Peak memory, small app", peakMemory(agent), "MB");
});
