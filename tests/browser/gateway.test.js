// The pages that need a real agent: pushing, administration, history and the operator's view.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, valueOf } from "./harness.js";

const heating = `${ide.root}/examples/heating`;

async function downloaded(page, click) {
  const [download] = await Promise.all([page.waitForEvent("download"), click()]);
  return download.path();
}

test("a push shows what changes, warns of another's work, and can be rolled back", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);
  agent.run("set", "Heat.Comfort=23");
  await ide.select(page, "VAR Wanted;");
  await page.keyboard.type("VAR Wanted; Spare;");
  await button(page, "Push").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByText("Heat.Temperature.Spare").waitFor();
  await dialog.getByText("Heat.Comfort 23 instead of 21").waitFor();
  await dialog.getByLabel("Keep the values").uncheck();
  await ide.submit(page, "Push");
  await eventually(() => valueOf(page, "Heat.Comfort"), "21");

  agent.run("push", `${ide.root}/tests/fixtures/chaos.upg`);
  await page.getByText("The gateway runs other code").waitFor();
  await button(page, "Push").click();
  await dialog.getByText("that work will be overwritten").waitFor();
  await button(dialog, "Overwrite").waitFor();
  await button(dialog, "Cancel").click();

  await button(page, "Administration").click();
  await button(page, "Roll back").first().click();
  await ide.submit(page, "Roll back");
  await page.getByText("The gateway runs this version").waitFor();
});

test("an engineer adds a user and a token, and restores a backup", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", heating);
  const page = await ide.openIde(t, agent.link);
  await button(page, "Administration").click();
  await button(page, "Add user").click();
  await ide.fill(page, { Name: "night" });
  await page.getByLabel("Password").fill("correct horse");
  await ide.submit(page, "Save");
  await page.getByRole("table", { name: "Users" }).getByText("night").waitFor();
  const backup = await downloaded(page, () => button(page, "Back up").click());

  await button(page, "Create token").click();
  await ide.fill(page, { "What will use it": "logger" });
  await button(page, "Create").click();
  assert.match(await page.getByLabel("Copy it now").inputValue(), /^[0-9a-f]{48}$/);
  await ide.submit(page, "Done");

  agent.run("user", "remove", "night");
  await ide.chooseFiles(page, () => button(page, "Restore").click(), backup);
  await ide.submit(page, "Restore");
  assert.equal(agent.run("user", "list"), "night\tviewer\n");
});

test("an operator signs in on a phone, and gets the summary to work with", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", heating);
  agent.addUser("night", "operator", "correct horse");
  const phone = { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true };
  const page = await ide.openIde(t, `${agent.url}/#operator`, phone);
  await ide.fill(page, { Name: "night" });
  await page.getByLabel("Password", { exact: true }).fill("wrong horse");
  await button(page, "Connect").click();
  await page.getByText("The name or the password is wrong").waitFor();
  await page.getByLabel("Password", { exact: true }).fill("correct horse");
  await ide.submit(page, "Connect");

  await button(page, "Summary").click();
  await page.getByRole("textbox", { name: "Heat.Comfort" }).fill("19");
  await page.keyboard.press("Enter");
  await eventually(() => agent.run("get", "Heat.Comfort"), "Heat.Comfort=19\n");
  agent.run("set", "House.Supply=500");
  await button(page, "Acknowledge").first().click();
  await eventually(
    () => agent.run("events"),
    (log) => log.includes("acknowledged by night"),
  );
  assert.equal(await page.locator(".CodeMirror").count(), 0);
  assert.equal(await page.locator(".summary").evaluate((element) => element.scrollWidth), 375);

  await button(page, "Sign out").click();
  await eventually(
    () => agent.run("token", "list"),
    (list) => !list.includes("night"),
  );
});

test("the history page draws, zooms and exports", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", heating);
  const page = await ide.openIde(t, agent.link);
  await button(page, "History").click();
  await button(page, "Hour").click();
  const csv = fs.readFileSync(
    await downloaded(page, () => button(page, "Export CSV").click()),
    "utf8",
  );
  assert.match(csv, /^\ufefftime,Heat.Outdoor °C\n\d{4}-.*\+0[12]:00,-?\d/);

  const chart = await page.locator(".u-over").boundingBox();
  await page.mouse.move(chart.x + 100, chart.y + 50);
  await page.mouse.down();
  await page.mouse.move(chart.x + 200, chart.y + 50, { steps: 3 });
  await page.mouse.up();
  await eventually(() => button(page, "Hour").getAttribute("aria-pressed"), "false");
});

test("adding #operator to the address of an open page leaves the summary alone", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", heating);
  const page = await ide.openIde(t, agent.link);
  await page.goto(`${agent.url}/#operator`);
  await page.getByRole("link", { name: "All settings" }).click();
  await page.getByRole("textbox", { name: "Heat.Comfort" }).waitFor();
  await eventually(() => button(page, "Simulator").count(), 0);
});
