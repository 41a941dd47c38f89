// The simulator's controls and values, and that its wasm computes what the native build does.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, changes, eventually, valueOf } from "./harness.js";

const clock = (page) => page.locator(".status time").textContent();
const open = async (t) => ide.openIde(t, await ide.startStaticServer(t));

test("on a plain static server, one click gives a moving chart", async (t) => {
  const page = await open(t);
  await button(page, "Run").click();
  await eventually(
    async () => Number(await valueOf(page, "Heat.Supply")),
    (supply) => supply > 30,
  );
  await changes(() => page.locator(".chart canvas").evaluate((canvas) => canvas.toDataURL()));
});

test("step, speed, pause and reset move the clock as they say", async (t) => {
  const page = await open(t);
  for (let step = 0; step < 3; step++) await button(page, "Step").click();
  await eventually(() => clock(page), "Mon 2026-01-05 00:00:02");

  await page.getByLabel("Speed").selectOption("3600×");
  await button(page, "Run").click();
  await eventually(
    () => clock(page),
    (time) => time > "Mon 2026-01-05 01:00:00",
  );
  await button(page, "Pause").click();
  await button(page, "Run").waitFor();
  const paused = await clock(page);
  await page.waitForTimeout(300);
  assert.equal(await clock(page), paused);

  await button(page, "Reset").click();
  await eventually(() => clock(page), "Mon 2026-01-05 00:00:00");
  assert.equal(await valueOf(page, "Heat.Supply"), "0.0");
});

test("a changed input raises an alarm, which is acknowledged and logged", async (t) => {
  const page = await open(t);
  await ide.setValue(page, "House.BoilerFault", "1");
  await page.getByLabel("Speed").selectOption("600×");
  await button(page, "Run").click();
  await eventually(() => valueOf(page, "Heat.Shortfall.Large"), "Active");

  await page.getByRole("tab", { name: "Alarms" }).click();
  await button(page, "Acknowledge").click();
  await page.getByRole("table", { name: "Alarms" }).getByText("Acknowledged").waitFor();
  await page.getByRole("tab", { name: "Log" }).click();
  const log = await page.getByRole("table", { name: "Log" }).textContent();
  assert.match(log, /acknowledged by you.*does not reach its setpoint.*set from 0 to 1/);
});

test("a parameter refuses what is out of range, and a channel can be overridden", async (t) => {
  const page = await open(t);
  await ide.setValue(page, "Heat.Comfort", "99");
  await page.getByText("99 is outside the range of Heat.Comfort, 15 to 25").waitFor();
  assert.equal(await valueOf(page, "Heat.Comfort"), "21");

  await button(page, "Override Heat.Valve").click();
  await page.getByLabel("Hold it at").fill("7");
  await ide.submit(page, "Override");
  await button(page, "Step").click();
  const demand = await eventually(
    () => valueOf(page, "Heat.Mixer.Demand"),
    (text) => Number(text) > 20,
  );
  assert.equal(await valueOf(page, "Heat.Valve"), "7");
  await button(page, "Release Heat.Valve").click();
  await eventually(() => valueOf(page, "Heat.Valve"), demand);
});

test("10,000 ticks in the browser's wasm equal the native run, bit for bit", async (t) => {
  const source = `${ide.root}/tests/fixtures/chaos.upg`;
  const names = ["Wave", "Growth", "Noise", "Orbit", "Mixed", "Spread"];
  const csv = ide.plantroom(["sim", source, "--for", "10000s", "--watch", names.join()]);
  const native = csv
    .trim()
    .split("\n")
    .slice(1)
    .flatMap((line) => line.split(",").slice(1).map(Number));

  const image = `${ide.scratch(t)}/chaos.image`;
  ide.plantroom(["build", source, "-o", image]);
  const page = await open(t);
  const trace = await page.evaluate(
    ([image, names]) =>
      new Promise((resolve, reject) => {
        const worker = new Worker("simulator_loader.js");
        const send = (request) => worker.postMessage(JSON.stringify(request));
        const trace = [];
        let columns, values;
        worker.onmessage = ({ data }) => {
          const notice = JSON.parse(data);
          if (notice.type === "refused") reject(new Error(notice.message));
          if (notice.type === "frame") values = notice.values;
          if (notice.type === "catalog" && !notice.app) send({ id: 0, type: "push", image });
          if (notice.app)
            columns = names.map((name) =>
              notice.app.points.findIndex((point) => point.name === name),
            );
          if (notice.type !== "done") return;
          if (notice.id > 0) trace.push(...columns.map((column) => values[column]));
          if (notice.id === 10_000) resolve(JSON.stringify(trace));
          else send({ id: notice.id + 1, type: "step" });
        };
      }),
    [fs.readFileSync(image, "base64"), names],
  );

  const bits = (numbers) => new BigUint64Array(Float64Array.from(numbers).buffer);
  assert.equal(native.length, 60_000);
  assert(new Set(native).size > 45_000, "the trace must not be trivial");
  assert.deepEqual(bits(JSON.parse(trace)), bits(native));
});
