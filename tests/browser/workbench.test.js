// The window around the work: panes that fold, the Wiring page, the palette's search and the help.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, node } from "./harness.js";
import { assertAccessible } from "./phone.js";
import { school } from "./school.js";

const help = (page) => page.getByRole("complementary", { name: "Help" });
const helpHeading = (page) => () =>
  help(page).locator("section[aria-current=true] > :first-child").textContent();

async function openExample(t, name) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, name);
  return page;
}

test("panes fold and stay folded, and the canvas takes the whole window and gives it back", async (t) => {
  const page = await openExample(t, "Air-handling unit");
  const size = () => page.locator(".canvas").boundingBox();
  const cramped = await size();
  await button(page, "Whole window (F)").click();
  const whole = await eventually(size, (box) => box.width > 1240);
  assert(whole.height > 580, `${whole.height}`);
  assert(await page.locator(".status .origin").isVisible());
  await page.keyboard.press("b");
  await page.getByLabel("Search blocks").waitFor();
  await page.locator(".canvas").focus();
  await page.keyboard.press("Escape");
  await eventually(size, (box) => box.width === cramped.width && box.height === cramped.height);

  await button(page, "Hide the files and pages").click();
  await button(page, "Hide the side pane").click();
  await page.reload();
  await eventually(size, (box) => box?.width > 1240);
  await button(page, "Show the files and pages").click();
  await button(page, "Wiring").waitFor();
});

test("five programs are laid out by the flow of data, with their wires bundled", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, school());
  await ide.row(page, "Boilers.Burner").waitFor();
  await button(page, "Wiring").click();
  await button(page, "Whole window (F)").click();
  const isInOrder = async () => {
    const lefts = [];
    for (const name of ["Sensors", "Weather", "Radiators", "Boilers", "Alarms", "Outputs"]) {
      lefts.push((await node(page, name).locator(".body").boundingBox()).x);
    }
    return lefts.every((left, at) => at === 0 || lefts[at - 1] < left);
  };
  await eventually(isInOrder, true);
  const bundles = await page.locator(".bundle title").allTextContents();
  assert(bundles.includes("2 wires from Sensors to Boilers"), `${bundles}`);
  const label = page.locator('.wire[data-sink="Boilers.Return"] .source title');
  assert.equal(await label.textContent(), "Return");

  await ide.drag(page, node(page, "Outputs").locator(".name"), [60, 560]);
  await eventually(isInOrder, false);
  await button(page, "Arrange by the flow of data").click();
  await eventually(isInOrder, true);
  await button(page, "Undo").click();
  await eventually(isInOrder, false);
});

test("the palette finds blocks by the trade's words", async (t) => {
  const page = await openExample(t, "Air-handling unit");
  const first = () => page.locator(".palette .chip").first().textContent();
  for (const [typed, block] of [
    ["weather compensation", "curve"],
    ["duty standby", "LeadLag"],
    ["PI", "Pid"],
  ]) {
    await page.getByLabel("Search blocks").fill(typed);
    await eventually(first, block);
  }
});

test("help opens at what is selected, with its host gone", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.url, { serviceWorkers: "allow" });
  await page.evaluate(() => navigator.serviceWorker.ready);
  await agent.kill();
  await page.reload();
  await ide.importFiles(page, {
    "plantroom.toml":
      'format = 1\n[programs.P]\nsource = "script_1.txt"\n[calendars."P.BO_1"]\nweek = []\n',
    "script_1.txt": "BO_1 = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00}\n",
  });
  await ide.select(page, "SCHEDULE");
  await page.keyboard.press("F1");
  await eventually(helpHeading(page), "Statements");
  await page.keyboard.type("?");
  await page.locator(".problems li button", { hasText: "E02" }).first().focus();
  await button(page, "Help (F1)").click();
  await eventually(helpHeading(page), "Syntax");
  await page.getByRole("button", { name: /^plantroom.toml/ }).click();
  await ide.select(page, "week");
  await page.keyboard.press("F1");
  await eventually(helpHeading(page), '[calendars."Name"]');
  await help(page).getByRole("link", { name: "an OpenBAS schedule" }).click();
  await eventually(helpHeading(page), "OpenBAS schedules");
  await button(help(page), "Back").click();
  await eventually(helpHeading(page), '[calendars."Name"]');

  await ide.projectMenu(page, "Air-handling unit");
  await page.getByLabel("Search blocks").fill("PI");
  await page.keyboard.press("Enter");
  await node(page, "Pid").waitFor();
  await page.keyboard.press("F1");
  await eventually(helpHeading(page), "The standard blocks");
  assert.match(await help(page).locator(".about").textContent(), /^PidA PID controller/);
  await assertAccessible(page);
  await help(page).getByLabel("Search the manual").fill("extra time");
  await help(page)
    .getByRole("button", { name: /: Extra time/ })
    .click();
  await eventually(helpHeading(page), "Extra time");
  await button(page, "Close the help").click();
  await help(page).waitFor({ state: "detached" });
});

test("every place that the IDE or the manual names is in the manual", () => {
  const { pages } = JSON.parse(fs.readFileSync(`${ide.root}/dist/manual.json`, "utf8"));
  const known = new Set();
  const named = [];
  for (const { file, sections } of pages) {
    known.add(file);
    for (const { anchor, html } of sections) {
      known.add(`${file}#${anchor}`);
      named.push(...html.matchAll(/data-place="([^"]+)"/g));
    }
  }
  const sources = fs.readdirSync(`${ide.root}/web/src`, { recursive: true });
  for (const source of sources.filter((name) => name.endsWith(".rs"))) {
    const text = fs.readFileSync(`${ide.root}/web/src/${source}`, "utf8");
    named.push(...text.matchAll(/"([\w-]+\.md(?:#[\w-]+)?)"/g));
  }
  assert(named.length > 100);
  assert.deepEqual(
    named.map(([, place]) => place).filter((place) => !known.has(place)),
    [],
  );
});

test("the engineer's window has no serious fault of accessibility", async (t) => {
  const page = await openExample(t, "Pump station");
  await ide.row(page, "Well.Level").waitFor();
  await assertAccessible(page);
});

// Such a rule has the browser work out the style of every element again at each key.
test("no style rule picks any element whatever after a :has()", () => {
  for (const name of fs.readdirSync(`${ide.root}/public`).filter((name) => name.endsWith(".css"))) {
    assert.doesNotMatch(
      fs.readFileSync(`${ide.root}/public/${name}`, "utf8"),
      /:has\([^{]*\s\*/,
      name,
    );
  }
});
