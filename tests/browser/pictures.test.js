// Plant pictures: the editor, the states of symbols, and the guards on uploaded images.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, stored } from "./harness.js";

const symbol = (page, name) =>
  page.locator(`.canvas, .picture-frame`).locator(`[data-name="${name}"]`);
const body = (page, name) => symbol(page, name).locator(".body");
const spoken = (page, name) => symbol(page, name).getAttribute("aria-label");
const chip = (page, name) => button(page.locator(".palette"), name);
const tab = (page, name) => page.getByRole("tab", { name, exact: true });
const property = (page, name) => page.locator(".properties").getByLabel(name, { exact: true });
const says = (page, name, words) =>
  eventually(
    () => spoken(page, name),
    (text) => words.test(text),
  );

const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

// An empty picture in the heating example. `line` waits until a symbol's line in its file matches.
async function newPicture(t, url) {
  const page = await ide.openIde(t, url ?? (await ide.startStaticServer(t)));
  await button(page, "New picture").click();
  await ide.fill(page, { Title: "Cellar" });
  await ide.submit(page, "OK");
  await page.getByText("Drag symbols here").waitFor();
  const text = () => stored(page, "cellar.picture");
  const line = (pattern) => eventually(text, (found) => pattern.test(found));
  // Where a spot of the picture is in the window.
  const paper = await page.locator(".paper").boundingBox();
  const at = (x, y) => [paper.x + (x * paper.width) / 480, paper.y + (y * paper.height) / 400];
  return { page, text, line, at };
}

function upload(page, name, buffer) {
  return ide.chooseFiles(page, () => chip(page, "Image").click(), { name, mimeType: "", buffer });
}

// Whether any fill or stroke in the picture is far from grey.
function hasColour(page) {
  return page.locator(".picture-frame").evaluate((frame) =>
    [...frame.querySelectorAll("path, rect, text")].some((element) => {
      const { fill, stroke } = getComputedStyle(element);
      return [fill, stroke].some((paint) => {
        const parts = paint.match(/\d+/g)?.slice(0, 3).map(Number) ?? [0];
        return Math.max(...parts) - Math.min(...parts) > 40;
      });
    }),
  );
}

test("a picture is drawn with the mouse, and each step can be undone", async (t) => {
  const { page, text, line, at } = await newPicture(t);
  await ide.drag(page, chip(page, "Pump"), at(200, 100));
  await line(/Pump1 = { kind = "pump", at = \[200, 100\], label = "Pump" }/);
  await ide.drag(page, at(200, 100), at(240, 120));
  await line(/at = \[240, 120\]/);
  await ide.drag(page, page.locator(".handle"), at(280, 160));
  await line(/at = \[250, 130\].*size = \[60, 60\]/);
  await button(page, "Turn").click();
  const turned = await line(/turn = 90/);

  await chip(page, "Pipe").click();
  await page.mouse.click(...at(50, 300));
  await page.mouse.click(...at(150, 303));
  await page.mouse.dblclick(...at(152, 200));
  await line(/Pipe1 = { kind = "pipe", points = \[\[50, 300\], \[150, 300\], \[150, 200\]\] }/);
  await ide.drag(page, at(150, 200), at(150, 130));
  await line(/\[150, 130\]\]/);

  await tab(page, "Values").click();
  await page.getByLabel("Search values").fill("Heat.Pump");
  await ide.drag(page, chip(page, "Heat.Pump"), body(page, "Pump1"));
  await line(/Pump1 = .*run = "Heat.Pump"/);
  await says(page, "Pump1", /^Pump, (Running|Stopped)$/);

  for (let step = 0; step < 3; step++) await button(page, "Undo").click();
  await eventually(text, turned);
});

test("a picture is drawn with the keys alone, and the file's comments stay", async (t) => {
  const { page, line } = await newPicture(t);
  await button(page, "File").click();
  await ide.select(page, "[symbols]");
  await page.keyboard.insertText("# Drawn on site.\n[symbols]");
  await button(page, "Picture").click();
  await page.getByRole("application", { name: "Picture sheet" }).focus();
  const enter = async (key, field, text) => {
    await page.keyboard.press(key);
    await eventually(() => field.evaluate((input) => input === document.activeElement), true);
    await page.keyboard.type(text);
    await page.keyboard.press("Enter");
  };
  await enter("b", page.getByLabel("Search symbols"), "valve");
  await line(/Valve1 = /);
  await enter("v", page.getByLabel("Search values"), "Heat.Valve");
  await enter("Enter", property(page, "Label"), "Mixer");
  for (const key of ["ArrowRight", "Shift+ArrowDown", "r", "Control+d"])
    await page.keyboard.press(key);
  const text = await line(/Valve2 = .*label = "Mixer", position = "Heat.Valve" }/);
  assert.match(text, /# Drawn on site.\n\[symbols\]\nValve1 = .*size = \[40, 60\], turn = 90/);

  await property(page, "Size").fill("wide");
  await page.keyboard.press("Enter");
  await page.getByText("is not two whole numbers").waitFor();
  assert.equal(await property(page, "Size").inputValue(), "40, 60");
  await page.keyboard.press("Delete");
  await symbol(page, "Valve2").waitFor({ state: "detached" });
});

test("a normal plant is grey, and an operator sees hand and alarm in words", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", `${ide.root}/examples/heating`);
  const token = agent.run("token", "create", "night", "--role", "operator").trim();
  const page = await ide.openIde(t, `${agent.url}/#token=${token}`);
  await says(page, "Pump", /^Pump, Running$/);
  await says(page, "Valve", /^Valve, \d+ %$/);
  assert.equal(await hasColour(page), false);

  await symbol(page, "Pump").click();
  const sheet = page.getByRole("dialog", { name: "Pump" });
  await button(sheet, "Off").click();
  await button(sheet, "Switch off").click();
  await says(page, "Pump", /^Pump, Stopped, Hand$/);
  await button(sheet, "Close").click();
  agent.run("set", "House.Supply=500");
  await says(page, "Supply", /, Alarm$/);
  assert.equal(await hasColour(page), true);
  await button(page, "Summary").click();
  await button(page, "Acknowledge").first().click();
  await button(page, "Plant").click();
  await says(page, "Supply", /, Alarm, seen$/);

  await page.getByRole("link", { name: "All settings" }).press("Enter");
  await page.getByRole("textbox", { name: "Heat.Comfort" }).waitFor();
});

test("a dead meter shows as a bad value, and rewinding shows it sound again", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, "Modbus meter");
  await button(page, "Devices").click();
  await button(page, "Step").click();
  await button(page, "Step").click();
  const meter = page.getByRole("article", { name: "Meter" });
  await meter.getByLabel("Simulated fault").selectOption("Silent");
  await button(page, "Pictures").click();
  await button(page, "Run").click();
  await says(page, "Meter", /, Alarm, Bad value$/);
  await button(page, "Pause").click();
  await page.getByLabel("Timeline").fill("1");
  await says(page, "Meter", /^Meter, [\d.]+ kW$/);
});

test("an image that is too large, or is none, is refused and changes nothing", async (t) => {
  const { page, text } = await newPicture(t);
  const before = await text();
  await upload(page, "huge.png", Buffer.concat([PNG, Buffer.alloc(1_000_000)]));
  await page.getByText("is too large: an image may have at most 1 MB").waitFor();
  await upload(page, "page.png", Buffer.from("<html><script>alert(1)</script></html>"));
  await page.getByText("is not a PNG, JPEG, GIF, WebP or SVG image").waitFor();
  assert.equal(await text(), before);
  assert.equal(await stored(page, "huge.png"), undefined);
  assert.equal(await stored(page, "page.png"), undefined);
});

test("a photo comes back from the project's zip", async (t) => {
  const { page, line } = await newPicture(t);
  await upload(page, "photo.png", PNG);
  await line(/file = "photo.png"/);
  const [zip] = await Promise.all([page.waitForEvent("download"), ide.projectMenu(page, "Export")]);
  const other = await ide.openIde(t, page.url());
  await ide.importFiles(other, { "site.zip": fs.readFileSync(await zip.path()) });
  await button(other, "cellar.picture").click();
  const shown = () => symbol(other, "Image1").locator("image").getAttribute("href");
  await eventually(shown, `data:image/png;base64,${PNG.toString("base64")}`);
});

test("an SVG runs no script, in a viewer's picture or opened by its own URL", async (t) => {
  const agent = await ide.startAgent(t);
  const { page, line } = await newPicture(t, agent.link);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 3" onload="console.log('ran')">
    <script>console.log("ran")</script><rect width="4" height="3" fill="#f00"/></svg>`;
  await upload(page, "plan.svg", Buffer.from(svg));
  await line(/file = "plan.svg"/);
  await ide.push(page);

  const token = agent.run("token", "create", "guest", "--role", "viewer").trim();
  const viewer = await ide.openIde(t, `${agent.url}/#token=${token}`);
  const logged = [];
  viewer.on("console", (message) => logged.push(message.text()));
  await tab(viewer, "Cellar").click();
  const image = symbol(viewer, "Image1").locator("image");
  const address = await eventually(() => image.getAttribute("href"), Boolean);
  const pixel = await viewer.evaluate(async (src) => {
    const image = Object.assign(new Image(), { src });
    await image.decode();
    const context = new OffscreenCanvas(4, 3).getContext("2d");
    context.drawImage(image, 0, 0);
    return [...context.getImageData(1, 1, 1, 1).data];
  }, address);
  assert.deepEqual(pixel, [255, 0, 0, 255]);
  await viewer.goto(address);
  assert.equal(logged.includes("ran"), false);
  // The file itself would have run, so the test can tell.
  await viewer.goto(`data:image/svg+xml,${encodeURIComponent(svg)}`);
  await eventually(() => logged.includes("ran"), true);
});

test("a picture shows what a replay plays", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);
  agent.run("set", "House.Supply=500");
  await eventually(() => agent.run("get", "Heat.Supply.Hot"), "Heat.Supply.Hot=1\n");
  await button(page, "Scenarios").click();
  await button(page, "Fetch from the gateway").click();
  await button(page, "Switch").click();
  await ide.submit(page, "Replay");
  await page.getByText("The recording ends here").waitFor();
  await button(page, "Pictures").click();
  assert.equal(await ide.status(page), "Simulated");
  await says(page, "Supply", /, Alarm$/);
});

test("a fault that is 1 is marked as an alarm in a list, and no live value is green", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.importFiles(page, {
    "a.upg": "APPLICATION A INPUTS Fault ALARMS On; Run; END APPLICATION;",
    "plantroom.toml": `format = 1
      programs.A.source = "a.upg"
      alarms."A.Fault.On" = { condition = "over", limit = 0 }`,
  });
  await ide.row(page, "A.Fault").waitFor();
  await ide.push(page);
  agent.run("set", "A.Fault=1", "A.Run=1");
  await ide.row(page, "A.Fault").getByText("alarm", { exact: true }).waitFor();
  const colour = (locator) => locator.evaluate((element) => getComputedStyle(element).color);
  const cell = (name) => ide.row(page, name).locator(".value");
  assert.equal(await colour(cell("A.Fault")), await colour(cell("A.Fault").locator(".tag")));
  assert.equal(await colour(cell("A.Run")), await colour(page.locator("body")));
});
