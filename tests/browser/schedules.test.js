// Calendars, holidays and curves, changed on a gateway from a phone and in the simulator from the IDE.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, valueOf } from "./harness.js";
import { assertAccessible, assertUsableOnPhone, goTo, phone } from "./phone.js";

const CURVE = "curves/Heat.Radiators";
const CALENDAR = "calendars/Heat.Daytime";

async function api(agent, path, body) {
  const headers = { Authorization: `Bearer ${agent.token}` };
  const method = body ? "PUT" : "GET";
  const answer = await fetch(`${agent.url}/api/${path}`, {
    method,
    headers,
    body: JSON.stringify(body),
  });
  assert(answer.ok, `${path}: ${answer.status}`);
  return body ?? answer.json();
}

async function openOnPhone(t, role, tab) {
  const agent = await ide.startAgent(t);
  agent.run("push", `${ide.root}/examples/heating`);
  agent.addUser("kim", role, "correct horse");
  const page = await ide.openIde(t, `${agent.url}/#operator`, phone);
  await ide.fill(page, { Name: "kim" });
  await page.getByLabel("Password", { exact: true }).fill("correct horse");
  await ide.submit(page, "Connect");
  await button(page, "Schedules").tap();
  await page.getByRole("tab", { name: tab }).tap();
  return { agent, page };
}

async function save(page) {
  await button(page, "Save").click();
  await page.locator(".save-bar").waitFor({ state: "detached" });
}

// The place of an hour on a day's row.
async function at(page, day, hour) {
  const track = page.locator(`.track[data-day="${day}"]`);
  await track.scrollIntoViewIfNeeded();
  const box = await track.boundingBox();
  return [box.x + (box.width * hour) / 24, box.y + box.height / 2];
}

async function swipe(page, [fromX, fromY], [toX, toY]) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", [{ x: fromX, y: fromY }]);
  for (const part of [0.25, 0.5, 0.75, 1]) {
    await touch("touchMove", [
      { x: fromX + (toX - fromX) * part, y: fromY + (toY - fromY) * part },
    ]);
  }
  // A finger that leaves while it moves starts a fling, and the browser spends the next tap on ending that.
  await page.waitForTimeout(200);
  await touch("touchMove", [{ x: toX, y: toY }]);
  await touch("touchEnd", []);
}

test("an operator drags a period by touch, copies the day, and keeps the plant on", async (t) => {
  const { agent, page } = await openOnPhone(t, "operator", "Calendars");
  await swipe(page, await at(page, "Mon", 22), await at(page, "Mon", 18));
  await button(page, "Monday 06:00–18:00").waitFor();
  await page.getByLabel("Start of period 1").fill("05:50");
  await button(page, "Copy to Mon–Fri").tap();
  await page.getByText("Special dates").tap();
  await button(page, "Add a date when it is on").tap();
  await page.getByLabel("Start of date 1").fill("2020-07-01T08:00");
  await page.getByLabel("End of date 1").fill("2020-07-01T07:00");
  await button(page, "Save").tap();
  await page.getByRole("alert").getByText("must be later than").waitFor();
  await assertUsableOnPhone(page);
  await page.getByLabel("End of date 1").fill("2020-07-01T12:00");
  await save(page);
  assert.deepEqual(await api(agent, CALENDAR), {
    week: [
      { days: "Mon-Fri", from: "05:50", to: "18:00" },
      { days: "Sat,Sun", from: "07:30", to: "23:00" },
    ],
    dates: [{ from: "2020-07-01 08:00", to: "2020-07-01 12:00" }],
  });

  await api(agent, CALENDAR, { week: [] });
  await page.getByText("Off, with no change in sight").waitFor();
  await button(page, "Stay on for two more hours").tap();
  await page.getByText(/On until \d\d:\d\d to/).waitFor();
  await agent.kill();
  await agent.restart();
  assert.equal(agent.run("get", "Heat.Daytime"), "Heat.Daytime=1\n");
});

test("holidays are picked on a phone, and a failed save keeps them", async (t) => {
  const { agent, page } = await openOnPhone(t, "operator", "Holidays");
  const day = (number) => page.locator(`.month.current [data-date$="-${number}"]`);
  await button(page, "Next month").tap();
  const month = (await day(10).getAttribute("data-date")).slice(0, 7);
  await day(10).tap();
  await button(page, "Range").tap();
  await day(20).tap();
  await day(14).tap();
  await button(page, "Remove 1 Jan").tap();
  await assertUsableOnPhone(page);
  await page.setViewportSize({ width: 1280, height: 900 });
  await assertAccessible(page);

  await agent.kill();
  await button(page, "Save").tap();
  await page.getByRole("alert").getByText("Saving failed").waitFor();
  await button(page, "Summary").tap();
  await agent.restart();
  await eventually(
    () => ide.status(page),
    (text) => /live/i.test(text),
  );
  await button(page, "Schedules 1").tap();
  await save(page);
  assert.deepEqual(await api(agent, "holidays"), {
    "12-25": "Sun",
    [`${month}-10`]: "Sun",
    [`${month}-14..${month}-20`]: "Sun",
  });
});

test("a curve is lifted, dragged and typed on a phone, and another's change is told of", async (t) => {
  const { agent, page } = await openOnPhone(t, "operator", "Curves");
  await page.getByText(/Now -?[\d.]+ gives [\d.]+/).waitFor();
  await button(page, "Lift by 1").tap();
  const [x, y] = await ide.centre(page.getByLabel("Point 2"));
  const [, top] = await ide.centre(page.getByLabel("Point 1"));
  await swipe(page, [x, y], [x, top]);
  await page.getByText("Type the points").tap();
  await page.getByLabel("Input 3").fill("warm");
  await page.getByLabel("Output 4").fill("26,5");
  await page.getByText("warm was not taken").waitFor();
  await api(agent, CURVE, { points: [[0, 40]] });
  await page.getByText("Someone else has changed this").waitFor();
  await assertUsableOnPhone(page);
  await button(page, "Dismiss").tap();
  await save(page);
  assert.deepEqual((await api(agent, CURVE)).points, [
    [-25, 69],
    [-5, 69],
    [5, 40],
    [17, 26.5],
  ]);
});

test("a viewer sees the schedules and can change nothing", async (t) => {
  const { page } = await openOnPhone(t, "viewer", "Calendars");
  await swipe(page, await at(page, "Mon", 22), await at(page, "Mon", 18));
  await button(page, "Monday 06:00–22:00").press("Delete");
  await button(page, "Monday 06:00–22:00").waitFor();
  assert.equal(await page.getByRole("button", { name: /Save|Stay on/ }).count(), 0);
});

test("an engineer changes the simulator by mouse and keys, and takes that into the project", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await button(page, "Step").click();
  await button(page, "Schedules").click();
  await page.getByText("Off until 06:00 today").waitFor();
  await ide.drag(page, await at(page, "Mon", 0.1), await at(page, "Mon", 1.9));
  await button(page, "Monday 00:00–02:00").press("Shift+ArrowRight");
  await save(page);
  await eventually(() => valueOf(page, "Heat.Daytime"), "On");
  await page.getByText("On until 02:15 today").waitFor();
  await button(page, "Take into the project").click();
  await page.getByText("Changed on site").waitFor({ state: "detached" });
  assert.match(
    await ide.stored(page, "plantroom.toml"),
    /\{ days = "Mon", from = "00:00", to = "02:15" \}/,
  );

  await page.getByRole("tab", { name: "Holidays" }).click();
  await button(page, "Monday 5 January 2026").press("ArrowUp");
  await page.locator('[data-date="2025-12-29"]:focus').press("Enter");
  await button(page, "Remove 29 Dec 2025").waitFor();
});

test("the push dialog says which changes on site are kept and which are lost", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);
  await api(agent, CURVE, { points: [[0, 40]] });
  await api(agent, CALENDAR, { week: [] });
  await button(page, "Resources").click();
  await page.getByRole("tab", { name: "Calendars" }).click();
  await button(page, "Sunday 07:30–23:00").press("Delete");
  await button(page, "Push").click();
  assert.match(
    await page.locator(".changes").innerText(),
    /Changed on site \(1\)\s+Heat.Radiators at[^]*and lost \(1\)\s+Heat.Daytime at/,
  );
});

test("an OpenBAS setpoint's levels and a dated period are changed from a phone", async (t) => {
  const folder = ide.scratch(t);
  fs.writeFileSync(
    `${folder}/plantroom.toml`,
    'format = 1\n[programs.P]\nsource = "script_1.txt"\n',
  );
  fs.writeFileSync(
    `${folder}/script_1.txt`,
    `ADF_1 = SCHEDULE WEEK {MTWTF---} VALUE 21 {6:00}
     ADF_1 = SCHEDULE WEEK {MTWTF---} VALUE 19 {17:00}
     ADF_1 = SCHEDULE WEEK {MTWTFSS-} VALUE 16 {22:00}
     BO_1 = SCHEDULE DAY 31 MONTH 12 ON {8:00} OFF {12:00}`,
  );
  const agent = await ide.startAgent(t);
  agent.run("push", folder);
  const page = await ide.openIde(t, agent.link, phone);
  await page.evaluate(() => (location.hash = "#operator"));
  await goTo(page, "Schedules");

  const levels = page.getByRole("region", { name: "P.ADF_1" });
  await levels.getByText(/It is next set to/).waitFor();
  assert.equal(await button(levels, "Stay on for two more hours").count(), 0);
  await button(levels.getByRole("group", { name: "Days of value 1" }), "Sat").tap();
  await levels.getByLabel("Time of value 1").fill("05:30");
  await levels.getByLabel("Number of value 1").fill("21.5");
  await button(levels, "Remove value 2").tap();
  await assertUsableOnPhone(page);
  await button(levels, "Save").tap();
  await button(levels, "Save").waitFor({ state: "detached" });
  const dated = page.getByRole("region", { name: "P.BO_1" });
  await dated.getByLabel("Month of yearly period 1").selectOption("June");
  await button(dated, "Save").tap();
  await button(dated, "Save").waitFor({ state: "detached" });

  await agent.kill();
  await agent.restart();
  assert.deepEqual((await api(agent, "calendars/P.ADF_1")).values, [
    { days: "Mon-Sat", at: "05:30", value: 21.5 },
    { days: "Mon-Sun", at: "22:00", value: 16 },
  ]);
  assert.deepEqual((await api(agent, "calendars/P.BO_1")).yearly, [
    { date: "06-30", from: "08:00", to: "12:00" },
  ]);
});
