// The gateway as a large BACnet device: memory and tick lateness. `scripts/bench` runs it on a release build.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import readline from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { root, scratch, startAgent } from "../tests/browser/harness.js";
import { peakMemory, report } from "./figures.js";

const SECONDS = Number(process.env.BENCH_SECONDS ?? 120);
const [OURS, THEIRS] = [47901, 47902];

// 2,000 outputs that follow one input, served as the analog values from 0 up.
function servingProject(t) {
  const folder = scratch(t);
  const names = Array.from({ length: 2000 }, (_, index) => `V${index}`);
  const steps = names.map((name) => `${name} <- Source;`).join("\n");
  fs.writeFileSync(
    `${folder}/big.upg`,
    `APPLICATION Big INPUTS Source; OUTPUTS ${names.join("; ")};\nROUTINE R BEGIN\n${steps}\nEND; END APPLICATION;\n`,
  );
  const served = names.map((name, index) => `"Big.${name}" = "analog-value ${index}"`).join("\n");
  fs.writeFileSync(
    `${folder}/plantroom.toml`,
    `format = 1\nprograms.Big.source = "big.upg"\n[buses.bms]\nkind = "bacnet-ip"\ninstance = 1\n` +
      `[buses.bms.serve]\n${served}\n`,
  );
  return folder;
}

// Returns a function that gives the workstation a command, and awaits its answer.
async function startWorkstation(t) {
  const script = `${root}/tests/peers/bacnet_workstation.py`;
  const options = [`127.0.0.1:${OURS}`, "--address", `127.0.0.1/32:${THEIRS}`];
  const child = spawn(process.env.PLANTROOM_PYTHON, [script, ...options]);
  t.after(() => child.kill());
  const lines = readline.createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  await lines.next();
  return async (command) => {
    child.stdin.write(`${command}\n`);
    return (await lines.next()).value;
  };
}

test("2,000 served objects, with 500 confirmed subscriptions that all change every 2 s", async (t) => {
  const agent = await startAgent(t, ["--bus", `bms=127.0.0.1:${OURS}`]);
  agent.run("push", servingProject(t));
  const ask = await startWorkstation(t);
  assert.equal(await ask("subscribe 500 confirmed"), "done");
  const changes = Math.ceil(SECONDS / 2);
  for (let value = 1; value <= changes; value++) {
    agent.run("set", `Big.Source=${value}`);
    await sleep(2000);
  }
  await sleep(10_000);
  assert.equal(await ask(`told ${changes}`), "500");
  report(
    "Ticks",
    agent
      .run("status")
      .match(/^lateness.*$/gm)
      .join(", "),
  );
  report("Peak memory", peakMemory(agent), "MB");
});
