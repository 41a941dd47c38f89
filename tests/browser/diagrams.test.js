// The canvas, by mouse and by keyboard.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, drag, eventually, node, stored } from "./harness.js";

const pin = (page, side, end) => page.locator(`.pin[data-side="${side}"][data-end="${end}"]`);
const wire = (page, from, to) => drag(page, pin(page, "output", from), pin(page, "input", to));
const live = (page, name) => page.locator(`.live[data-value="${name}"]`).textContent();
const select = (page, name) => node(page, name).locator(".name").click();
const count = (page, selector) => () => page.locator(selector).count();

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

async function airHandler(t) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, "Air-handling unit");
  await button(page, "Fold away").click();
  await button(page, "Fit").click();
  return page;
}

test("a thermostat is drawn with the mouse, simulated, pushed and read live", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.projectMenu(page, "New project");
  await ide.submit(page, "OK");
  await button(page, "New diagram").click();
  await ide.fill(page, { Name: "Hall" });
  await ide.submit(page, "OK");

  const blocks = [
    ["input", "Room", 260, 180],
    ["parameter", "Wanted", 260, 260],
    ["Thermostat", "Stat", 500, 160],
    ["output", "Heater", 780, 200],
  ];
  for (const [kind, name, x, y] of blocks) {
    await page.getByLabel("Search blocks").fill(kind);
    await drag(page, button(page, kind), [x, y]);
    await type(page, "Name", name);
    await node(page, name).waitFor();
  }
  await wire(page, "Room", "Stat.Actual");
  await wire(page, "Wanted", "Stat.Setpoint");
  await drag(page, pin(page, "input", "Heater"), pin(page, "output", "Stat.Heat"));
  await eventually(count(page, ".wire"), 3);
  await select(page, "Wanted");
  await button(page, "Settings").click();
  await ide.fill(page, { Value: "20", Unit: "°C" });
  await ide.submit(page, "Save");

  await button(page, "Run").click();
  await eventually(() => live(page, "Stat.Heat"), "1");
  await node(page, "Room").locator(".name").dblclick();
  await type(page, "Value of Hall.Room", "23");
  await eventually(() => live(page, "Stat.Heat"), "0");

  await ide.push(page);
  agent.run("set", "Hall.Room=17.5");
  await eventually(() => live(page, "Room"), "17.5");
  await eventually(() => live(page, "Stat.Heat"), "1");
  assert.equal(await ide.status(page), "Live");
  await pin(page, "input", "Stat.Actual").dblclick();
  await type(page, "Value of Hall.Stat.Actual", "30");
  await eventually(() => agent.run("get", "Hall.Heater"), "Hall.Heater=0\n");
  await page.getByText("held 30").waitFor();
});

test("blocks are boxed, moved, copied and deleted, and all of it is undone", async (t) => {
  const page = await airHandler(t);
  const files = () => Promise.all(["unit.fbd", "plantroom.toml"].map((path) => stored(page, path)));
  const before = await files();
  const [wanted, air] = [
    await node(page, "Wanted").boundingBox(),
    await ide.centre(node(page, "Air")),
  ];
  await drag(page, [wanted.x - 6, wanted.y - 6], air);
  await eventually(count(page, '[data-selected="true"]'), 2);
  const [x, y] = await ide.centre(node(page, "Air").locator(".name"));
  await drag(page, [x, y], [x + 30, y]);
  assert.match((await files())[0], /Air = \[60, 500\]\nWanted = \[60, 440\]/);

  await page.keyboard.press("Control+c");
  await page.keyboard.press("Control+v");
  await eventually(() => live(page, "Wanted2"), "19 °C");
  await select(page, "Fan");
  await page.keyboard.press("Delete");
  await node(page, "Fan").waitFor({ state: "detached" });
  await page.getByText("fan.fbd is not used").waitFor();
  for (let step = 0; step < 3; step++) await page.keyboard.press("Control+z");
  assert.deepEqual(await files(), before);
  await page.keyboard.press("Control+y");
  assert.match((await files())[0], /Air = \[60, 500\]/);

  const zoom = () => page.locator(".bar .zoom").textContent();
  const fitted = await zoom();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await eventually(zoom, (now) => parseInt(now) > parseInt(fitted));
  const top = async () => (await node(page, "Go").boundingBox()).y;
  const was = await top();
  await page.mouse.wheel(0, 50);
  await eventually(top, (now) => Math.round(was - now) === 50);
});

test("a block opens by double click, and a diagram shows and becomes its script", async (t) => {
  const page = await airHandler(t);
  await node(page, "Fan").locator(".name").dblclick();
  await eventually(count(page, ".wire.delayed .delay"), 1);
  await node(page, "Watch").locator(".name").dblclick();
  await page.getByText("read-only").waitFor();
  await page.keyboard.type("zzz");
  assert.doesNotMatch(await ide.editorText(page), /zzz/);
  await button(page, "Up to Unit.Fan").click();

  await button(page, "Script").click();
  await eventually(
    () => ide.editorText(page),
    (text) => text.includes("CALL(Watch);"),
  );
  await button(page, "Take over as text").click();
  await ide.submit(page, "Take over");
  await button(page, "fan.upg").waitFor();
  await page.getByText("No problems").waitFor();
  assert.equal(await stored(page, "fan.fbd"), undefined);
});

test("a diagram is built from the keyboard, and an error is marked on its block", async (t) => {
  const page = await airHandler(t);
  await page.getByRole("application").press("b");
  await eventually(() => page.evaluate(() => document.activeElement.type), "search");
  await page.keyboard.type("alarm\n");
  await node(page, "Alarm").waitFor();
  await page.keyboard.press("w");
  await eventually(
    () => page.evaluate(() => document.activeElement.ariaLabel),
    "Source of Alarm.In",
  );
  await page.keyboard.type("Hours.On\n");
  await button(page, "Run").click();
  await eventually(() => live(page, "Alarm.Active"), "Active");
  await button(page, "Add a comment").click();
  await page.getByRole("textbox", { name: "Comment" }).fill("Checked in May");
  await page.keyboard.press("Escape");
  await page.locator(".comment").getByText("Checked in May").waitFor();

  await button(page, "File").click();
  await ide.select(page, "Opening.Out");
  await page.keyboard.type("Opening.Done");
  await button(page, "Diagram").click();
  await eventually(() => page.locator('[data-wrong="true"]').getAttribute("data-name"), "Fan");
  await page.getByRole("region", { name: "Problems" }).getByText("has no output").click();
  await page.getByRole("region", { name: "Properties" }).getByText("has no output").waitFor();
  await wire(page, "Opening.Out", "Fan.Start");
  await page.getByText("No problems").waitFor();
});

test("the top level wires programs and devices, and keeps the file's comments", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, "Modbus meter");
  await button(page, "Wiring").click();
  await button(page, "Run").click();
  await eventually(() => live(page, "Meter.Voltage"), "231.4 V");
  await wire(page, "Meter.Voltage", "Limit.Power");
  await drag(page, pin(page, "input", "Site.Charger"), [500, 380]);
  await button(page, "Limit").click();
  await node(page, "Limit2").waitFor();
  // The copy's two alarms are not set up yet, volts now feed an input in kW, and nothing else is wrong.
  await page
    .getByRole("region", { name: "Problems" })
    .getByText(/^3 warnings/)
    .waitFor();
  const text = await stored(page, "plantroom.toml");
  assert.match(
    text,
    /# With no meter.*\n"Limit.Power" = \{ source = "Meter.Voltage", default = 99 \}/,
  );
  assert.doesNotMatch(text, /"Site.Charger" =/);
});
