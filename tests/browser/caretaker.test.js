// The caretaker's side, by touch on a phone against a real agent, and on the simulator in the IDE.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible, assertUsableOnPhone, signInOnPhone } from "./phone.js";
import { goTo, named, tap, tapTab } from "./phone.js";

const FAULT = "Heat.Tripped.Fault";
const FROST = "Heat.Outdoor.Frost";

const comesTo = (agent, name, value) =>
  eventually(() => agent.run("get", name), `${name}=${value}\n`);
const listed = (page) =>
  page.locator(".console [data-name]").evaluateAll((all) => all.map((one) => one.dataset.name));
const lists = (page, ...names) => eventually(async () => String(await listed(page)), String(names));

async function trip(agent, value) {
  agent.run("set", `Heat.Tripped=${value}`);
  await comesTo(agent, FAULT, value);
}

test("a caretaker deals with a fault, a holiday and the curve, and it holds after a kill", async (t) => {
  const { agent, page } = await signInOnPhone(t);
  const symbol = (name) => page.getByRole("button", { name });
  const sheet = page.getByRole("dialog");
  const served = async (path) => {
    const headers = { authorization: `Bearer ${agent.token}` };
    return (await fetch(`${agent.url}/api/${path}`, { headers })).json();
  };
  const killAndComeBack = async () => {
    await agent.kill();
    await page.getByRole("alert").getByText("No contact with").waitFor();
    await assertUsableOnPhone(page);
    await agent.restart();
    await eventually(() => ide.status(page), "Live");
  };
  const save = async () => {
    await assertUsableOnPhone(page);
    await tap(page, "Save");
    await page.locator(".save-bar").waitFor({ state: "detached" });
  };

  await symbol(/^Duty, Running$/).waitFor();
  await trip(agent, 1);
  await symbol(/^Duty, Stopped, Alarm$/).waitFor();
  await assertUsableOnPhone(page);
  await symbol(/Alarm$/).tap();
  await sheet.getByText("The duty pump has tripped").waitFor();
  await tap(sheet, "Acknowledge");
  await sheet.getByText("acknowledged by night").waitFor();
  await assertUsableOnPhone(page);
  await named(sheet, FAULT).locator(".entry").tap();
  await sheet.getByText("Run the standby pump by hand.").waitFor();
  await tap(sheet, "Close");

  await symbol(/^Standby, Stopped$/).tap();
  await tap(sheet, "Hand");
  await tap(sheet, "Run by hand");
  await sheet.getByText("by night").waitFor();
  await tap(sheet, "Close");
  await killAndComeBack();
  await symbol(/^Standby, Running, Hand$/).waitFor();
  await tap(page, "1 override in force");
  const list = page.getByRole("list", { name: "Overrides in force" });
  await list.getByText(/by night · since .* · until \d/).waitFor();
  await tap(list, "Release");
  await page.getByText("Everything is on Auto").waitFor();

  await goTo(page, "Schedules");
  await assertUsableOnPhone(page);
  await tapTab(page, "Holidays");
  const day = page.locator('.month.current [data-date$="-20"]');
  const holiday = await day.getAttribute("data-date");
  await day.tap();
  await save();
  await tapTab(page, "Curves");
  await tap(page, "Lift by 1");
  await save();

  await killAndComeBack();
  await goTo(page, "Plant");
  await symbol(/^Duty, Stopped, Alarm, seen$/).waitFor();
  await symbol(/^Standby, Stopped$/).waitFor();
  await comesTo(agent, "Heat.Setpoint", 41);
  assert.deepEqual(Object.keys(await served("holidays")), [holiday]);
  const { points } = await served("curves/Heat.Radiators");
  assert.deepEqual(points.flat(), [-20, 61, 20, 21]);
  assert.match(
    agent.run("events"),
    /acknowledged by night.*overridden to 1 for 1h by night.*override released by night/s,
  );
});

test("hand, off and auto keep to the range, and every page counts the overrides", async (t) => {
  const { agent, page } = await signInOnPhone(t);
  await goTo(page, "Summary");
  await tap(page, "Valve");
  const sheet = page.getByRole("dialog", { name: "Valve" });
  await tap(sheet, "Hand");
  await sheet.getByLabel("Value, 0 to 100 %").fill("140");
  await tap(sheet, "Set by hand");
  await sheet.getByText("140 is outside the range").waitFor();
  await assertUsableOnPhone(page);
  await sheet.getByLabel("Value, 0 to 100 %").fill("75");
  await sheet.getByLabel("For", { exact: true }).selectOption("4 hours");
  await tap(sheet, "Set by hand");
  await comesTo(agent, "Heat.Valve", 75);
  assert.match(agent.run("events"), /overridden to 75 for 4h by night/);
  await tap(sheet, "Close");
  await named(page, "Heat.Valve").getByText("hand").waitFor();
  await assertUsableOnPhone(page);

  await goTo(page, "Alarms");
  await tap(page, "1 override in force");
  const standby = named(page.locator(".cards"), "Heat.Standby");
  await tap(standby, "Off");
  await tap(standby, "Switch off");
  await button(page, "2 overrides in force").waitFor();
  assert.equal(await button(standby, "Off").getAttribute("aria-pressed"), "true");
  const list = page.getByRole("list", { name: "Overrides in force" });
  assert.match(await named(list, "Heat.Valve").innerText(), /by night · since \d.* · until \d/);
  await assertUsableOnPhone(page);
  await tap(standby, "Auto");
  await button(page, "1 override in force").waitFor();
  await tap(page, "Release all");
  await page.getByText("Everything is on Auto").waitFor();
  await comesTo(agent, "Heat.Valve", 40);
});

test("the console filters, comments, shelves and counts, and remembers after a kill", async (t) => {
  const { agent, page } = await signInOnPhone(t);
  for (const value of [1, 0, 1]) await trip(agent, value);
  agent.run("set", "Heat.Outdoor=-30");
  await goTo(page, "Alarms");
  await lists(page, FAULT, FROST);
  await assertUsableOnPhone(page);
  await page.getByLabel("Priority").selectOption("High only");
  await lists(page, FAULT);
  await page.getByLabel("Priority").selectOption("Any priority");
  await page.getByLabel("Search the alarms").fill("frost");
  await lists(page, FROST);
  await tap(page, "Acknowledge");
  await page.getByLabel("Search the alarms").fill("");
  await tapTab(page, "Unacknowledged");
  await lists(page, FAULT);

  await named(page, FAULT).locator(".entry").tap();
  const sheet = page.getByRole("dialog", { name: FAULT });
  await sheet.getByText("Run the standby pump by hand.").waitFor();
  await sheet.locator(".chart.marked canvas").waitFor();
  await sheet.getByLabel("Comment").fill("The bearing is worn");
  await tap(sheet, "Add");
  await sheet.getByText("night: The bearing is worn").waitFor();
  await tap(sheet, "Shelve…");
  await sheet.getByLabel("Reason").fill("Pump on order");
  await assertUsableOnPhone(page);
  await tap(sheet, "Shelve");
  await button(sheet, "Unshelve").waitFor();

  await agent.kill();
  await agent.restart();
  await page.reload();
  await goTo(page, "Alarms");
  await lists(page, FROST);
  await comesTo(agent, "Heat.Duty", 0);
  await tapTab(page, "Past");
  await lists(page, FROST, FAULT, FAULT);
  assert.match(await named(page, FAULT).first().innerText(), /The bearing is worn/);
  assert.match(await named(page, FAULT).last().innerText(), /cleared .* not acknowledged$/);
  await assertUsableOnPhone(page);
  await tapTab(page, "Frequent");
  await named(page, FAULT).getByText("2 times").waitFor();
  await assertUsableOnPhone(page);
  await tapTab(page, "Shelved");
  await page.getByText(/shelved by night until .* Pump on order/).waitFor();
  await assertUsableOnPhone(page);
  await tap(page, "Unshelve");
  await page.getByText("No alarm is shelved").waitFor();
});

test("a setpoint that is typed without Enter waits on show, or is reported as not set", async (t) => {
  const { agent, page } = await signInOnPhone(t);
  await goTo(page, "Summary");
  const field = page.getByRole("textbox", { name: "Heat.NightDrop" });
  await field.fill("3");
  await field.blur();
  await page.getByText("Not set: still 0").waitFor();
  await assertUsableOnPhone(page);
  await tap(page, "Set");
  await comesTo(agent, "Heat.NightDrop", 3);

  await field.fill("5");
  await goTo(page, "Alarms");
  await page.getByText("Heat.NightDrop was not set").waitFor();
  await assertUsableOnPhone(page);
  assert.equal(agent.run("get", "Heat.NightDrop"), "Heat.NightDrop=3\n");
});

test("a gateway that goes quiet is announced on the page and in a sheet", async (t) => {
  const { agent, page } = await signInOnPhone(t);
  await goTo(page, "Summary");
  await tap(page, "Standby pump");
  const sheet = page.getByRole("dialog");
  agent.signal("SIGSTOP");
  await sheet.getByRole("alert").getByText("No contact with").waitFor();
  assert(await button(sheet, "Hand").isDisabled());
  await assertUsableOnPhone(page);
  await tap(sheet, "Close");
  await page.getByRole("alert").getByText("No contact with").waitFor();
  await page.getByText("With no contact, the alarms are not known").waitFor();
  const value = named(page, "Heat.Valve").locator(".value");
  assert.match(await value.evaluate((cell) => getComputedStyle(cell).textDecoration), /through/);
  await assertUsableOnPhone(page);
  agent.signal("SIGCONT");
  await page.getByText("No contact with").waitFor({ state: "detached" });
});

test("a viewer sees the alarms and the outputs, and can change neither", async (t) => {
  const { agent, page } = await signInOnPhone(t, "viewer");
  await trip(agent, 1);
  await goTo(page, "Alarms");
  assert(await button(page, "Acknowledge").isDisabled());
  await tapTab(page, "Past");
  await lists(page, FAULT);
  await goTo(page, "Overrides");
  assert(await button(page, "Hand").first().isDisabled());
  await tap(page, "Sign out");
  await page.getByRole("dialog").waitFor();
  await assertUsableOnPhone(page);
});

test("the IDE has the console and the list of overrides for the simulator too", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.setValue(page, "House.BoilerFault", "1");
  await page.getByLabel("Speed").selectOption("600×");
  await button(page, "Run").click();
  await eventually(() => ide.valueOf(page, "Heat.Shortfall.Large"), "Active");
  await button(page, "Pause").click();
  await button(page, "Override Heat.Valve").click();
  await ide.submit(page, "Override");
  await button(page, "1 override").click();
  await named(page.getByRole("list", { name: "Overrides in force" }), "Heat.Valve").waitFor();
  await assertAccessible(page, ".panes");

  await button(page, "Alarms").click();
  await page.getByRole("tab", { name: "Past" }).click();
  await page.locator(".console .entry").first().click();
  await page.getByLabel("Comment").fill("A test");
  await page.keyboard.press("Enter");
  await page.getByRole("dialog").getByText(": A test").waitFor();
  await button(page, "Close").click();
  await page.locator(".console").getByText(": A test").waitFor();
  await assertAccessible(page, ".panes");
});

test("the form of a diagram's channel says that it may be overridden, and can forbid that", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, "Radiator circuit");
  await button(page, "Resources").click();
  await button(page, "Edit Circuit.Valve").click();
  const choice = page.getByLabel("May be overridden");
  assert.equal(await choice.locator("option:checked").textContent(), "yes");
  await choice.selectOption("no");
  await ide.submit(page, "Save");
  await button(page, "Override Circuit.Valve").waitFor({ state: "detached" });
  assert.match(await ide.stored(page, "plantroom.toml"), /manual_override = false/);
});
