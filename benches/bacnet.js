// Memory and tick lateness of a large BACnet site, against bacpypes3. `scripts/bench` runs it on a release build.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import readline from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { freeUdpPort, root, scratch, startAgent } from "../tests/browser/harness.js";
import { lateness, peakMemory, report } from "./figures.js";

const SECONDS = Number(process.env.BENCH_SECONDS ?? 120);
const SERVED = 2000;
const SUBSCRIPTIONS = 500;
const DEVICES = 50;
const DEAD = 5;
const POINTS_EACH = 20;
const INTERVAL = 5;
const CHANNELS_EACH = 50;

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

// Each served value changes every ten seconds. `ports` are the field devices'.
function siteProject(t, ports) {
  const folder = scratch(t);
  const channels = upTo(CHANNELS_EACH).map((index) => `C${index}`);
  const steps = channels.map(
    (name, index) => `IF Phase = ${index % 10} THEN ${name} <- ${name} + 1; ENDIF;`,
  );
  fs.writeFileSync(
    `${folder}/zone.upg`,
    `APPLICATION Zone OUTPUTS Phase; ${channels.join("; ")};\nROUTINE Main BEGIN\n` +
      `IF Phase >= 9 THEN Phase <- 0; ELSE Phase <- Phase + 1; ENDIF;\n` +
      `${steps.join("\n")}\nEND; END APPLICATION;\n`,
  );
  const lines = ["format = 1"];
  for (const zone of upTo(SERVED / CHANNELS_EACH)) {
    lines.push(`programs.Z${zone}.source = "zone.upg"`);
  }
  lines.push("[buses.lan]", 'kind = "bacnet-ip"', "instance = 1200", "[buses.lan.serve]");
  for (const number of upTo(SERVED)) {
    const name = `Z${Math.floor(number / CHANNELS_EACH)}.C${number % CHANNELS_EACH}`;
    lines.push(`"${name}" = "analog-value ${number}"`);
  }
  ports.forEach((port, device) => {
    lines.push(`[devices.D${device}]`, 'bus = "lan"', `interval = "${INTERVAL}s"`);
    lines.push(`address = "${device}@127.0.0.1:${port}"`);
    lines.push(...upTo(POINTS_EACH).map((point) => `points.P${point} = "analog-input ${point}"`));
  });
  fs.writeFileSync(`${folder}/plantroom.toml`, `${lines.join("\n")}\n`);
  return folder;
}

test("2,000 served objects with 500 subscriptions, and 1,000 remote points on 50 devices", async (t) => {
  const port = await freeUdpPort();
  const site = spawn(
    process.env.PLANTROOM_PYTHON,
    [`${import.meta.dirname}/bacnet_site.py`, port, DEVICES, DEAD, POINTS_EACH, SUBSCRIPTIONS],
    { stdio: ["pipe", "pipe", "inherit"] },
  );
  t.after(() => site.kill());
  const lines = readline.createInterface(site.stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  const counts = () => {
    site.stdin.write("\n");
    return next();
  };

  const folder = siteProject(t, await next());
  const agent = await startAgent(t, ["--bus", `lan=127.0.0.1:${port}`]);
  agent.run("push", folder);
  const before = await counts();
  const began = performance.now();
  await sleep(SECONDS * 1000);
  const after = await counts();
  const seconds = (performance.now() - began) / 1000;

  report("Ticks", lateness(agent));
  report("Peak memory", peakMemory(agent), "MB");
  const polls = (after.polls - before.polls) / (DEVICES - DEAD);
  report("Mean time between polls of a living device", seconds / polls, "s");
  report("Notifications", (after.notifications - before.notifications) / seconds, "a second");
  assert.equal(after.subscriptions, SUBSCRIPTIONS);
  const statuses = agent.run("get", ...upTo(DEVICES).map((device) => `D${device}.Status`));
  const expected = upTo(DEVICES).map((device) => `D${device}.Status=${device < DEAD ? 1 : 0}\n`);
  assert.equal(statuses, expected.join(""));
});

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
  report("Ticks", lateness(agent));
  report("Peak memory", peakMemory(agent), "MB");
});
