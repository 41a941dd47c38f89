// The simulator against Lua 5.4, LuaJIT and C, and how it scales. `scripts/bench speed` runs it on a release build.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "../tests/browser/harness.js";
import { median, report } from "./figures.js";
import * as workloads from "./speed/workloads.js";

const SECONDS = { zones: 300_000, groups: 600_000, openbas: 150_000 };
const ROUNDS = 5;

function write(t, files) {
  const folder = ide.scratch(t);
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(`${folder}/${name}`, text);
  return folder;
}

// The whole process is timed, so Plantroom's time includes compiling.
function timed(program, ...args) {
  const start = performance.now();
  const output = execFileSync(program, args.map(String), { encoding: "utf8" });
  return { ms: performance.now() - start, result: Number(output.trim().split(/[,\n]/).at(-1)) };
}

const sim = (folder, seconds, name = "P.Result") => [
  process.env.PLANTROOM,
  "sim",
  folder,
  "--for",
  seconds,
  "--last",
  "--watch",
  name,
];

// In the IDE's own worker, from the push until the run has ended.
function inBrowser(page, image, seconds) {
  const run = ([image, seconds]) =>
    new Promise((resolve) => {
      const worker = new Worker("simulator_loader.js");
      let start, column;
      worker.onmessage = ({ data }) => {
        const notice = JSON.parse(data);
        if (!start) {
          start = performance.now();
          worker.postMessage(JSON.stringify({ type: "push", image }));
          worker.postMessage(JSON.stringify({ type: "run_until", seconds }));
        }
        if (notice.app) column = notice.app.points.findIndex(({ name }) => name === "P.Result");
        if (notice.simulation?.second !== seconds) return;
        resolve({ ms: performance.now() - start, result: notice.values[column] });
        worker.terminate();
      };
    });
  return page.evaluate(run, [fs.readFileSync(image, "base64"), seconds]);
}

for (const [name, seconds] of Object.entries(SECONDS)) {
  test(name, async (t) => {
    const [folder, source] = [write(t, workloads[name]()), `${import.meta.dirname}/speed/${name}`];
    execFileSync("cc", ["-O2", "-ffp-contract=off", "-o", `${folder}/c`, `${source}.c`, "-lm"]);
    ide.plantroom(["build", folder, "-o", `${folder}/image`]);
    const page = await ide.openIde(t, await ide.startStaticServer(t));
    const runners = {
      "Lua 5.4": () => timed("lua5.4", `${source}.lua`, seconds),
      LuaJIT: () => timed("luajit", `${source}.lua`, seconds),
      C: () => timed(`${folder}/c`, seconds),
      "plantroom sim": () => timed(...sim(folder, seconds)),
      Browser: () => inBrowser(page, `${folder}/image`, seconds),
    };
    const runs = [];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [runner, run] of Object.entries(runners)) runs.push({ runner, ...(await run()) });
    }
    assert.equal(new Set(runs.map(({ result }) => result)).size, 1, JSON.stringify(runs));
    const ms = (wanted) =>
      median(runs.filter(({ runner }) => runner === wanted).map(({ ms }) => ms));
    for (const runner of Object.keys(runners))
      report(
        `${name}, ${runner}`,
        ms(runner),
        `ms, ${(ms("Lua 5.4") / ms(runner)).toFixed(2)} × Lua 5.4`,
      );
  });
}

test("ten times the program or the duration", (t) => {
  for (const [zones, seconds] of [
    [100, 100_000],
    [1000, 100_000],
    [100, 1_000_000],
  ]) {
    const command = sim(write(t, workloads.zones(zones)), seconds).map(String);
    const measure = () =>
      spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], { encoding: "utf8" })
        .stderr.trim()
        .split(" ")
        .map(Number);
    const runs = [measure(), measure(), measure()];
    report(
      `${zones} zones for ${seconds} s`,
      1000 * median(runs.map(([time]) => time)),
      `ms, ${median(runs.map(([, memory]) => memory))} kB`,
    );
  }
});

test("a year of the heating example", async (t) => {
  report(
    "On the command line",
    timed(...sim(`${ide.root}/examples/heating`, "365d", "Heat.Room")).ms,
    "ms",
  );
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.button(page, "Run until…").click();
  await ide.fill(page, { "For at most": "365d" });
  const watch = (button) =>
    new Promise((resolve) => {
      const start = performance.now();
      let [before, longest] = [start, 0];
      const frame = () => {
        const now = performance.now();
        [before, longest] = [now, Math.max(longest, now - before)];
        if (document.querySelector(".timeline .position").textContent.startsWith("365 d"))
          resolve([now - start, longest]);
        else requestAnimationFrame(frame);
      };
      button.click();
      frame();
    });
  const [total, longest] = await ide.button(page.getByRole("dialog"), "Run").evaluate(watch);
  report("In the IDE", total, "ms");
  report("The longest time between two frames", longest, "ms");
});
