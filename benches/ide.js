// How quickly the IDE responds, in headless Chromium. `scripts/bench` runs it on a release build.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "../tests/browser/harness.js";
import { median, percentile, report } from "./figures.js";

const range = (length) => Array.from({ length }, (_, index) => index);
const screen = { viewport: { width: 1920, height: 1080 } };

// 25 chains of 20 blocks. Each block is also wired from the chain above, and every value changes.
function largeDiagram() {
  const blocks = range(500).map((n) => `B${n} = "${n % 20 ? "Average" : "Clock"}"`);
  const output = (n) => `"B${n}.${n % 20 ? "Out" : "Hour"}"`;
  const wires = range(500)
    .filter((n) => n % 20)
    .flatMap((n) => [`"B${n}.A" = ${output(n - 1)}`, `"B${n}.B" = ${n > 20 ? output(n - 21) : 1}`]);
  const layout = range(500).map((n) => `B${n} = [${(n % 20) * 220}, ${Math.floor(n / 20) * 140}]`);
  return [
    'format = 1\nname = "Large"\n[blocks]',
    ...blocks,
    "[wires]",
    ...wires,
    "[layout]",
    ...layout,
  ].join("\n");
}

// The page moves the pointer itself, a grid step on every frame, so that the driver's pace plays no part.
async function framesPerSecond(page, name) {
  const [x, y] = await ide.centre(ide.node(page, name).locator(".name"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  const { rate, places } = await page.evaluate(
    async ({ x, y }) => {
      const [canvas, node] = [".canvas", ".carried"].map((selector) =>
        document.querySelector(selector),
      );
      const [places, start] = [new Set(), performance.now()];
      for (let frame = 0; frame < 120; frame++) {
        const clientX = x + 24 * Math.abs(((frame + 10) % 20) - 10);
        canvas.dispatchEvent(
          new PointerEvent("pointermove", { clientX, clientY: y + 30, bubbles: true }),
        );
        await new Promise(requestAnimationFrame);
        places.add(node.style.transform);
      }
      return { rate: 120_000 / (performance.now() - start), places: places.size };
    },
    { x, y },
  );
  await page.mouse.up();
  assert(places > 10, "the block did not move");
  return rate;
}

test("loading from an agent, with an empty cache", async (t) => {
  const [agent, times] = [await ide.startAgent(t), []];
  let bytes;
  for (let run = 0; run < 5; run++) {
    const page = await ide.openIde(t, agent.url, screen);
    const measure = () => [
      performance.now(),
      performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0),
    ];
    const [time, transferred] = await page.evaluate(measure);
    times.push(time);
    bytes = transferred;
    await page.close();
  }
  report("Until the example's values show", median(times), "ms");
  report("Transferred", bytes / 1000, "kB");
  report("The agent's binary", fs.statSync(process.env.PLANTROOM).size / 1e6, "MB");
});

test("dragging in a diagram of 500 blocks", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t), screen);
  await ide.importFiles(page, { "large.fbd": largeDiagram() });
  await ide.node(page, "B499").waitFor();
  await page.getByLabel("Speed").selectOption("Real time");
  await ide.button(page, "Run").click();
  report("One block, all in view", await framesPerSecond(page, "B250"), "frames/s");
  await page.keyboard.press("Control+a");
  report("All 500 blocks", await framesPerSecond(page, "B270"), "frames/s");
  await page.keyboard.press("Escape");
  await page.keyboard.press("0");
  for (let step = 0; step < 6; step++) await page.keyboard.press("+");
  report("One block, zoomed in", await framesPerSecond(page, "B229"), "frames/s");
});

test("diagnostics in a file of 5,000 lines", async (t) => {
  const routine = (n) =>
    `  ROUTINE R${n}\n  VAR e;\n  BEGIN\n    e := Wanted - Actual * ${n};\n    IF e > 0.5 AND NOT C${n} THEN\n      C${n} <- C${n} + ABS(e) / 60;\n    ENDIF;\n  END;\n`;
  const channels = range(500).map((n) => `    C${n};\n`);
  const text = `APPLICATION Large\n  INPUTS Actual; Wanted;\n  OUTPUTS\n${channels.join("")}${range(500).map(routine).join("\n")}END APPLICATION;\n`;
  assert(text.split("\n").length >= 5000);
  const page = await ide.openIde(t, await ide.startStaticServer(t), screen);
  await ide.importFiles(page, { "large.upg": text });
  await ide.row(page, "Large.C0").waitFor();
  await ide.select(page, "R250\n  VAR e;\n  BEGIN\n    e := Wanted");
  await page.keyboard.press("ArrowRight");
  // From the key's event to the frame in which the list of problems has changed.
  await page.evaluate(() => {
    let pressed;
    window.delays = [];
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    const note = () => requestAnimationFrame(() => window.delays.push(performance.now() - pressed));
    new MutationObserver(note).observe(document.querySelector(".problems ul"), { childList: true });
  });
  for (const key of range(40)) {
    await page.keyboard.press(key % 2 ? "Backspace" : "x");
    await page.getByText(key % 2 ? "No problems" : "1 error").waitFor();
    await page.waitForTimeout(500);
  }
  const delays = await page.evaluate(() => window.delays);
  assert.equal(delays.length, 40);
  report("Key to diagnostics, median", median(delays), "ms");
  report("Key to diagnostics, 95th percentile", percentile(delays, 0.95), "ms");
});

test("pausing a run with the processor slowed six times", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t), screen);
  const session = await page.context().newCDPSession(page);
  // From the press, with its wait for a busy page, to the frame in which the button reads Run again.
  await page.evaluate(() => {
    const button = document.querySelector(".run");
    let pressed;
    window.delays = [];
    button.addEventListener("pointerdown", (event) => (pressed = event.timeStamp));
    const note = () => setTimeout(() => window.delays.push(performance.now() - pressed));
    new MutationObserver(() => {
      if (button.textContent === "Run") requestAnimationFrame(note);
    }).observe(button, { childList: true, characterData: true, subtree: true });
  });
  const place = await ide.centre(ide.button(page, "Run"));
  await session.send("Emulation.setCPUThrottlingRate", { rate: 6 });
  for (const speed of ["60×", "Fastest"]) {
    await page.getByLabel("Speed").selectOption(speed);
    for (const run of range(9)) {
      await page.mouse.click(...place);
      await page.waitForTimeout(3000);
      await page.mouse.click(...place);
      await page.waitForFunction((run) => window.delays.length > run, run);
    }
    const delays = await page.evaluate(() => window.delays.splice(0));
    report(`Pause at ${speed}, median`, median(delays), "ms");
    report(`Pause at ${speed}, worst`, Math.max(...delays), "ms");
  }
});

test("a year of history", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", `${ide.root}/examples/heating`);
  await agent.stop();
  // A year of hours and days, for 100 channels beside those of the example.
  const seed = (tier, step, count) => `
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
    INSERT INTO periods SELECT ${tier}, (strftime('%s') / ${step} - i - 1) * ${step} FROM n;
    INSERT OR IGNORE INTO figures SELECT tier, time, id, -5, time % 7919, 15, 1000 FROM periods, series WHERE tier = ${tier};`;
  const names = range(100).map((n) => `('Other${n}')`);
  execFileSync("sqlite3", [
    `${agent.data}/history.db`,
    `INSERT INTO series (name) VALUES ${names}; ${seed(1, 3600, 8784)} ${seed(2, 86400, 366)}`,
  ]);
  await agent.restart();
  assert(
    agent.run("history", "Heat.Outdoor", "--last", "365d", "--tier", "hour").split("\n").length >
      8700,
  );

  const page = await ide.openIde(t, agent.link, screen);
  await ide.button(page, "History").click();
  const times = [];
  for (let run = 0; run < 9; run++) {
    await ide.button(page, "Hour").click();
    await page.waitForTimeout(500);
    // From the click to the frame after the chart has stroked its line.
    const click = (button) =>
      new Promise((resolve) => {
        const [start, { prototype }] = [performance.now(), CanvasRenderingContext2D];
        const stroke = prototype.stroke;
        prototype.stroke = function (path) {
          prototype.stroke = stroke;
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
          return path ? this.stroke(path) : this.stroke();
        };
        button.click();
      });
    times.push(await ide.button(page, "Year").evaluate(click));
  }
  report("A year of one channel", median(times), "ms");
});
