// A picture of 200 live symbols, in headless Chromium with the processor slowed four times.
// `scripts/bench` runs it on a release build.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "../tests/browser/harness.js";
import { median, report } from "./figures.js";

const SYMBOLS = 200;
const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const numbers = Array.from({ length: SYMBOLS }, (_, index) => index);

// Pumps, valves, sensors and tanks in turn. Every value changes in every second.
function largeProject() {
  const kinds = ["pump", "valve", "sensor", "tank"];
  const keys = ["run", "position", "value", "position"];
  const symbol = (n) =>
    `S${n} = { kind = "${kinds[n % 4]}", at = [${50 + (n % 20) * 80}, ${40 + Math.floor(n / 20) * 95}], ` +
    `size = [40, 40], label = "Unit ${n}", ${keys[n % 4]} = "Large.C${n}" }`;
  const statement = (n) => `C${n} <- (Count + ${n}) MOD ${n % 4 ? 97 : 2};`;
  return {
    "plantroom.toml": 'format = 1\nname = "Large"\n[programs.Large]\nsource = "large.upg"\n',
    "large.upg": `APPLICATION Large OUTPUTS ${numbers.map((n) => `C${n};`).join(" ")}
      ROUTINE Change VAR Count; BEGIN Count := Count + 1;
      ${numbers.map(statement).join("\n")}
      END; END APPLICATION;`,
    "large.picture": `format = 1\nsize = [1620, 970]\n[symbols]\n${numbers.map(symbol).join("\n")}\n`,
  };
}

async function slowDown(page) {
  page.setDefaultTimeout(120_000);
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
}

async function reportFrames(page, what) {
  const { frames, changes } = await page.evaluate(async () => {
    const reading = document.querySelector('[data-name="S2"] .reading');
    const start = performance.now();
    let frames = 0;
    let changes = 0;
    let shown = reading.textContent;
    while (performance.now() - start < 10_000) {
      await new Promise(requestAnimationFrame);
      frames++;
      if (reading.textContent !== shown) changes++;
      shown = reading.textContent;
    }
    const seconds = (performance.now() - start) / 1000;
    return { frames: frames / seconds, changes: changes / seconds };
  });
  assert(changes > 0, "the picture stood still");
  report(what, frames, `frames/s, with ${changes.toFixed(1)} changes a second in each symbol`);
}

test("200 live symbols on the simulator", async (t) => {
  const screen = { viewport: { width: 1920, height: 1080 } };
  const page = await ide.openIde(t, await ide.startStaticServer(t), screen);
  await ide.importFiles(page, largeProject());
  await ide.button(page, "Pictures").click();
  await page.locator(`[data-name="S${SYMBOLS - 1}"]`).waitFor();
  await slowDown(page);
  await ide.button(page, "Run").click();
  await reportFrames(page, "At a minute a second");
  await page.getByLabel("Speed").selectOption("Real time");
  await reportFrames(page, "In real time");
});

test("200 live symbols from a gateway, on an operator's phone", async (t) => {
  const agent = await ide.startAgent(t);
  const folder = ide.scratch(t);
  for (const [name, text] of Object.entries(largeProject())) {
    fs.writeFileSync(`${folder}/${name}`, text);
  }
  agent.run("push", folder);
  const token = agent.run("token", "create", "caretaker", "--role", "operator").trim();
  const page = await ide.openIde(t, `${agent.url}/#token=${token}`, {
    ...phone,
    serviceWorkers: "allow",
  });
  await page.evaluate(() => navigator.serviceWorker.ready);
  await slowDown(page);

  // From the start of the navigation to the frame after the last symbol has shown a number.
  await page.addInitScript(
    (name) => {
      window.usable = new Promise((resolve) => {
        const look = () => {
          const text = document.querySelector(`[data-name="${name}"] .reading`)?.textContent ?? "";
          requestAnimationFrame(/\d/.test(text) ? () => resolve(performance.now()) : look);
        };
        look();
      });
    },
    `S${SYMBOLS - 1}`,
  );
  const times = [];
  for (let visit = 0; visit < 5; visit++) {
    await page.goto(agent.url);
    times.push(await page.evaluate(() => window.usable));
  }
  report("Until the picture is usable, on the second visit", times[0], "ms");
  report("The same, median of five visits", median(times), "ms");
  await reportFrames(page, "From a gateway");
});
