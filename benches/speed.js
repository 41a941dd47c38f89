// The simulator against C, LuaJIT, Lua 5.4 and the first release, and how it scales.
// `scripts/bench speed` runs it on release builds.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "../tests/browser/harness.js";
import { median, report } from "./figures.js";
import * as workloads from "./speed/workloads.js";

const SECONDS = { zones: 300_000, groups: 600_000, openbas: 150_000 };
const ROUNDS = 5;
// A checkout of the first release, with its binary as `plantroom`.
const BASELINE = process.env.PLANTROOM_BASELINE;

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

const simArguments = (folder, seconds, name = "P.Result") => [
  "sim",
  folder,
  "--for",
  seconds,
  "--last",
  "--watch",
  name,
];
const sim = (...what) => timed(process.env.PLANTROOM, ...simArguments(...what));
const baselineSim = (...what) => timed(`${BASELINE}/plantroom`, ...simArguments(...what));

function imageOf(t, files) {
  const folder = write(t, files);
  ide.plantroom(["build", folder, "-o", `${folder}/image`]);
  return fs.readFileSync(`${folder}/image`, "base64");
}

// Each runner's median time over interleaved rounds. All must give the same result.
async function race(runners, rounds = ROUNDS) {
  const runs = [];
  for (let round = 0; round < rounds; round++) {
    for (const [runner, run] of Object.entries(runners)) runs.push({ runner, ...(await run()) });
  }
  assert.equal(new Set(runs.map(({ result }) => result)).size, 1, JSON.stringify(runs));
  const times = {};
  for (const name of Object.keys(runners))
    times[name] = median(runs.filter(({ runner }) => runner === name).map(({ ms }) => ms));
  return times;
}

function reportGain(name, times) {
  const gain = times["First release"] / times["plantroom sim"];
  report(
    `${name}, plantroom sim`,
    times["plantroom sim"],
    `ms, ${gain.toFixed(2)} × the first release's speed`,
  );
}

// In the IDE's own worker, from the push until the run has ended.
function inBrowser(page, image, seconds) {
  const run = ([image, seconds]) =>
    new Promise((resolve) => {
      const worker = new Worker("simulator_loader.js");
      let start, column;
      const hear = (notice) => {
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
      worker.onmessage = ({ data }) => {
        const lines = data.split("\n");
        if (lines[0] === "news") worker.postMessage("drawn");
        for (const line of lines.filter((line) => line !== "news")) hear(JSON.parse(line));
      };
    });
  return page.evaluate(run, [image, seconds]);
}

// Runs in the worker, before the simulator. It tells when a push has come, and when its app runs on generated code.
function reportEdits() {
  const channel = new BroadcastChannel("edits");
  const post = self.postMessage.bind(self);
  let pushAt;
  self.addEventListener("message", ({ data }) => {
    if (data.includes('"type":"push"')) pushAt = Date.now();
  });
  self.postMessage = (text) => {
    if (pushAt && text.includes('"is_generated":true')) {
      channel.postMessage({ pushAt, generatedAt: Date.now() });
      pushAt = undefined;
    }
    post(text);
  };
}

// Runs in the page.
function timeEdits() {
  window.editTimes = [];
  let keyAt;
  addEventListener("keydown", () => (keyAt = Date.now()), true);
  window.edits = new BroadcastChannel("edits");
  window.edits.onmessage = ({ data: { pushAt, generatedAt } }) => {
    if (keyAt)
      window.editTimes.push({ fromKey: generatedAt - keyAt, fromPush: generatedAt - pushAt });
  };
}

for (const [name, seconds] of Object.entries(SECONDS)) {
  test(name, async (t) => {
    const folder = write(t, workloads[name]());
    const source = `${import.meta.dirname}/speed/${name}`;
    execFileSync("cc", ["-O2", "-ffp-contract=off", "-o", `${folder}/c`, `${source}.c`, "-lm"]);
    const image = imageOf(t, workloads[name]());
    const page = await ide.openIde(t, await ide.startStaticServer(t));
    const times = await race({
      C: () => timed(`${folder}/c`, seconds),
      LuaJIT: () => timed("luajit", `${source}.lua`, seconds),
      "Lua 5.4": () => timed("lua5.4", `${source}.lua`, seconds),
      "First release": () => baselineSim(folder, seconds),
      "plantroom sim": () => sim(folder, seconds),
      Browser: () => inBrowser(page, image, seconds),
    });
    for (const [runner, ms] of Object.entries(times))
      report(`${name}, ${runner}`, ms, `ms, ${(ms / times.C).toFixed(2)} × C's time`);
    reportGain(name, times);
  });
}

test("devices", async (t) => {
  const seconds = 50_000;
  const folder = write(t, workloads.devices());
  const image = imageOf(t, workloads.devices());
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  const times = await race({
    "plantroom sim": () => sim(folder, seconds),
    Browser: () => inBrowser(page, image, seconds),
  });
  for (const [runner, ms] of Object.entries(times)) report(`devices, ${runner}`, ms, "ms");
});

test("the first release's heating example", async () => {
  const what = [`${BASELINE}/examples/heating`, "30d", "Heat.Room"];
  const runners = {
    "First release": () => baselineSim(...what),
    "plantroom sim": () => sim(...what),
  };
  reportGain("30 days of heating", await race(runners));
});

test("from an edit to generated code", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await page.context().route("**/simulator_loader.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `(${reportEdits})();\n${await response.text()}` });
  });
  await page.reload();
  await ide.importFiles(page, workloads.zones());
  await page.getByText("zone.upg").first().click();
  await ide.button(page, "Run until…").click();
  await ide.fill(page, { "For at most": "3650d" });
  await ide.button(page.getByRole("dialog"), "Run").click();
  await page.evaluate(timeEdits);
  for (let round = 0; round < ROUNDS; round++) {
    await ide.select(page, "* Error");
    await page.locator(".CodeMirror").evaluate(({ CodeMirror: editor }) => {
      const { line, ch } = editor.getCursor("from");
      editor.setSelection({ line, ch: ch - 2 }, { line, ch: ch - 1 });
    });
    await page.keyboard.press(String(round + 1));
    await page.waitForFunction((count) => window.editTimes.length > count, round);
    await page.waitForTimeout(1000);
  }
  const times = await page.evaluate(() => window.editTimes);
  report("With 100 zones, from the key", median(times.map(({ fromKey }) => fromKey)), "ms");
  report(
    "From the push, which follows a pause in typing",
    median(times.map(({ fromPush }) => fromPush)),
    "ms",
  );
});

test("ten times the program or the duration", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  for (const [zones, seconds] of [
    [100, 100_000],
    [1000, 100_000],
    [100, 1_000_000],
  ]) {
    const files = workloads.zones(zones);
    const command = [process.env.PLANTROOM, ...simArguments(write(t, files), seconds)].map(String);
    const measure = () => {
      const start = performance.now();
      const { stderr } = spawnSync("/usr/bin/time", ["-f", "%M", ...command], { encoding: "utf8" });
      return { ms: performance.now() - start, memory: Number(stderr) };
    };
    const runs = Array.from({ length: ROUNDS }, measure);
    const memory = median(runs.map(({ memory }) => memory));
    const title = `${zones} zones for ${seconds} s`;
    report(title, median(runs.map(({ ms }) => ms)), `ms, ${memory} kB`);
    const image = imageOf(t, files);
    const times = await race({ Browser: () => inBrowser(page, image, seconds) });
    report(`${title}, in the browser`, times.Browser, "ms");
  }
});

test("a year of the heating example", async (t) => {
  report("On the command line", sim(`${ide.root}/examples/heating`, "365d", "Heat.Room").ms, "ms");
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
