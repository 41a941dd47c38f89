// Renaming and deleting with all that refers to a thing, and pulling into a project of the same name.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, stored } from "./harness.js";
import { assertAccessible } from "./phone.js";

const meterFiles = ["plantroom.toml", "checks.scenario", "plant.picture"];
const texts = async (page) =>
  (await Promise.all(meterFiles.map((path) => stored(page, path)))).join("\n");

async function example(t, name) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, name);
  return page;
}

async function rename(page, name, newName) {
  await button(page, `Edit ${name}`).click({ force: true });
  await ide.fill(page, { Name: newName });
  await page.getByRole("dialog").getByText("next push").waitFor();
  await ide.submit(page, "Save");
}

async function storedNames(page) {
  const manifests = await page.evaluate(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith("plantroom.project."))
      .map((key) => JSON.parse(localStorage[key]).files["plantroom.toml"]),
  );
  return manifests.map((text) => text.match(/^name = "(.*)"/m)[1]).sort();
}

test("a device, a bus, a register and a program are renamed everywhere, a step each", async (t) => {
  const page = await example(t, "Modbus meter");
  await button(page, "Devices").click();
  const original = await texts(page);
  await rename(page, "Meter", "Mains");
  await rename(page, "rs485", "cellar");
  await page.locator('main tr[data-name="Mains.Power"]').hover();
  await rename(page, "Mains.Power", "Load");
  await button(page, "Resources").click();
  await page.getByRole("tab", { name: "Programs" }).click();
  await rename(page, "Limit", "Shed");

  await ide.row(page, "Shed.Power").waitFor();
  await page.getByText("No problems").waitFor();
  const renamed = await texts(page);
  assert.doesNotMatch(renamed, /Meter\.|Limit\.|Mains\.Power|"rs485"|fail Meter/);
  assert.match(await stored(page, "checks.scenario"), /Shed\./);
  for (let step = 0; step < 4; step++) await button(page, "Undo").click();
  assert.equal(await texts(page), original);
});

test("a name that is taken is refused, and the form's other changes wait with it", async (t) => {
  const page = await example(t, "Modbus meter");
  await button(page, "Devices").click();
  const original = await texts(page);
  await button(page, "Edit Meter").click();
  await ide.fill(page, { Name: "Relays", Interval: "5s" });
  await button(page, "Save").click();
  await page.getByRole("dialog").getByText("is taken").waitFor();
  await assertAccessible(page, "dialog");
  assert.equal(await texts(page), original);
});

test("renaming a running program offers to keep what was tuned on site", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);
  agent.run("set", "Heat.Comfort=23");
  await button(page, "plantroom.toml").click();
  await ide.select(page, "[programs.He");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("F2");
  await ide.fill(page, { "New name": "Warm" });
  await page.getByRole("dialog").getByText("Heat.Comfort = 23").waitFor();
  await ide.submit(page, "OK");
  await button(page, "Push").click();
  await page.getByRole("region", { name: "Tuned under a name that is gone" }).waitFor();
  await ide.submit(page, "Push");
  assert.equal(agent.run("get", "Warm.Comfort"), "Warm.Comfort=23\n");
});

test("a project is renamed, but not to another's name", async (t) => {
  const page = await example(t, "Modbus meter");
  const [other] = (await storedNames(page)).filter((name) => name !== "Modbus meter");
  await ide.projectMenu(page, "Rename this project");
  await ide.fill(page, { Name: other });
  await button(page, "OK").click();
  await page.getByText("already has a project").waitFor();
  await ide.fill(page, { Name: "School" });
  await ide.submit(page, "OK");
  await eventually(() => page.title(), "School · Plantroom");
  assert.deepEqual(await storedNames(page), [other, "School"]);
});

test("deleting a diagram offers to remove what refers to it, and is undone in one step", async (t) => {
  const page = await example(t, "Air-handling unit");
  const original = await texts(page);
  const askToDelete = async () => {
    await button(page, "unit.fbd").hover();
    await button(page, "Delete unit.fbd").click();
  };
  await askToDelete();
  await page.getByLabel("Also remove what refers to it").uncheck();
  await ide.submit(page, "Delete");
  await page.getByText(/\d+ errors/).waitFor();
  await button(page, "Undo").click();
  assert.equal(await texts(page), original);

  await askToDelete();
  await page.getByRole("dialog").getByRole("button", { name: "plant.picture" }).waitFor();
  await ide.submit(page, "Delete");
  await button(page, "unit.fbd").waitFor({ state: "detached" });
  assert.equal(await page.locator(".problems .dot.error").count(), 0);
  assert.doesNotMatch(await stored(page, "plant.picture"), /"Unit\./);
});

test("the Name field and a comment's field show what is selected, not what was typed last", async (t) => {
  const page = await example(t, "Air-handling unit");
  const name = page.getByRole("textbox", { name: "Name", exact: true });
  const [first, second] = await page
    .locator(".node.block")
    .evaluateAll((all) => all.map((one) => one.dataset.name));
  await ide.node(page, first).locator(".name").click();
  await name.fill("Renamed");
  await page.keyboard.press("Enter");
  await ide.node(page, "Renamed").waitFor();
  assert.equal(await name.inputValue(), "Renamed");
  await ide.node(page, second).locator(".name").click();
  await eventually(() => name.inputValue(), second);

  const comment = page.getByRole("textbox", { name: "Comment" });
  await button(page, "Add a comment").click();
  await comment.fill("Typed first");
  await button(page, "Add a comment").click();
  await eventually(() => comment.inputValue(), "Comment");
});

test("Pull makes no second project of the same name, and loses no work", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);
  const [name] = await storedNames(page);
  await button(page, "Pull").click();
  await page.getByText("is what the gateway runs").waitFor();
  assert.deepEqual(await storedNames(page), [name]);

  const pushed = await stored(page, "heat.upg");
  await ide.select(page, "VAR Wanted;");
  await page.keyboard.type("VAR Wanted; Spare;");
  await button(page, "Pull").click();
  await page.getByRole("dialog").getByText("VAR Wanted; Spare;").waitFor();
  await ide.submit(page, "Pull");
  assert.equal(await stored(page, "heat.upg"), pushed);
  assert.deepEqual(await storedNames(page), [name, `${name} (copy 1)`]);
  await ide.projectMenu(page, `${name} (copy 1)`);
  assert.match(await stored(page, "heat.upg"), /Spare;/);
});
