// The simulator's own tools: the timeline, why, breakpoints, scenarios and replays.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, setValue, valueOf } from "./harness.js";
import { assertAccessible } from "./phone.js";

const TANK = `APPLICATION Tank
  INPUTS Flow;
  OUTPUTS Level; Pump;
  PARAMETERS Limit;
  ROUTINE Fill
  BEGIN
    Level <- Level + Flow;
    IF Level > Limit THEN
      Pump <- 1;
    ELSIF Level < 0 THEN
      Pump <- 0;
    ENDIF;
  END;
END APPLICATION;
`;
const MANIFEST = `format = 1
programs.Tank.source = "tank.upg"
parameters."Tank.Limit".value = 50
channels."Tank.Flow".value = 1
channels."Tank.Level".trend = true
`;

async function tank(t, files = {}, url = null) {
  const page = await ide.openIde(t, url ?? (await ide.startStaticServer(t)));
  await ide.importFiles(page, { "plantroom.toml": MANIFEST, "tank.upg": TANK, ...files });
  await ide.row(page, "Tank.Level").waitFor();
  return page;
}

async function runUntil(page, duration, condition = "") {
  await button(page, "Run until…").click();
  await ide.fill(page, { "For at most": duration, "Or until": condition });
  await ide.submit(page, "Run");
}

const awaitLevel = (page, level) => eventually(() => valueOf(page, "Tank.Level"), level);
const lineNumber = (page, line) =>
  page.locator(".CodeMirror-code .CodeMirror-linenumber", { hasText: new RegExp(`^${line}$`) });

test("the timeline shows the past in every view, and a change there starts a new future", async (t) => {
  const page = await tank(t);
  await runUntil(page, "100s");
  await awaitLevel(page, "100");
  await setValue(page, "Tank.Flow", "2");
  await runUntil(page, "1d", "Tank.Level >= 300");
  await awaitLevel(page, "300");
  await page.getByRole("tab", { name: "Log" }).click();
  await page.getByText("set from 1 to 2").waitFor();

  const slider = page.getByLabel("Timeline");
  const box = await slider.boundingBox();
  await ide.drag(
    page,
    [box.x + box.width - 6, box.y + box.height / 2],
    [box.x + box.width / 3, box.y + box.height / 2],
  );
  await eventually(
    async () => Number(await valueOf(page, "Tank.Level")),
    (level) => level > 55 && level < 80,
  );
  await slider.fill("30");
  await awaitLevel(page, "30");
  assert.deepEqual(
    [await valueOf(page, "Tank.Pump"), await valueOf(page, "Tank.Flow")],
    ["0", "1"],
  );
  assert.equal(await page.locator(".status time").textContent(), "Mon 2026-01-05 00:00:29");
  await page.locator('[data-text="Level 30 · Flow 1"]').waitFor({ state: "attached" });
  await page.getByText("set from 1 to 2").waitFor({ state: "detached" });

  await setValue(page, "Tank.Flow", "-1");
  await runUntil(page, "170s");
  await awaitLevel(page, "-140");
  assert.doesNotMatch(await page.getByRole("table", { name: "Log" }).textContent(), /to 2/);
});

test("why leads from an output to its statement, and on to what a user set", async (t) => {
  const page = await tank(t);
  await setValue(page, "Tank.Flow", "7");
  await runUntil(page, "20s");
  await awaitLevel(page, "140");
  await ide.row(page, "Tank.Pump").hover();
  await button(page, "Why is Tank.Pump so?").click();
  const answer = (name) => page.getByRole("article", { name }).last();
  assert.match(await answer("Tank.Pump").textContent(), /Pump <- 1.*tank.upg:9.*Level > Limit/s);
  await button(answer("Tank.Pump"), "Tank.Level = 140").first().click();
  await button(answer("Tank.Level"), "Tank.Level = 133").waitFor();
  await button(answer("Tank.Level"), "tank.upg:7").click();
  assert.equal(
    await page.locator(".CodeMirror").evaluate((element) => element.CodeMirror.getCursor().line),
    6,
  );
  await button(answer("Tank.Level"), "Tank.Flow = 7").click();
  assert.match(await answer("Tank.Flow").textContent(), /set/i);
});

test("why marks each condition as true or false", async (t) => {
  const page = await tank(t);
  await setValue(page, "Tank.Flow", "-1");
  await runUntil(page, "5s");
  await awaitLevel(page, "-5");
  await ide.row(page, "Tank.Pump").hover();
  await button(page, "Why is Tank.Pump so?").click();
  const answer = page.getByRole("article", { name: "Tank.Pump" });
  assert.match(await answer.textContent(), /Level < 0 was true.*Level > Limit was false/s);
});

test("why stops at a standard block of a diagram, and goes in when asked", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, {
    "plantroom.toml": 'format = 1\nprograms.Hall.source = "hall.fbd"\n',
    "hall.fbd": `format = 1
name = "Hall"
blocks = { Day = "input", Pick = "Select", Wanted = "output" }
[wires]
"Pick.Switch" = "Day"
"Pick.IfOn" = 21
"Pick.IfOff" = 16
Wanted = "Pick.Out"
`,
  });
  await page.getByRole("tab", { name: "Values" }).click();
  await ide.row(page, "Hall.Wanted").waitFor();
  await button(page, "Step").click();
  await eventually(() => valueOf(page, "Hall.Wanted"), "16");
  await ide.row(page, "Hall.Wanted").hover();
  await button(page, "Why is Hall.Wanted so?").click();
  await button(page, "Hall.Pick.Out = 16").click();
  const answer = page.getByRole("article", { name: "Hall.Pick.Out" });
  await button(answer, "Hall.Pick.IfOn = 21").waitFor();
  assert.match(await answer.innerText(), /standard block Hall.Pick/);
  assert.doesNotMatch(await answer.innerText(), /library:|Out <- IfOff/);
  await answer.getByText("Go into the block").click();
  assert.match(await answer.innerText(), /Out <- IfOff.*Switch\s+was false/s);
  await assertAccessible(page, ".why");
});

test("a conditional breakpoint follows its line through an edit, and steps go on from it", async (t) => {
  const page = await tank(t);
  await lineNumber(page, 8).click({ modifiers: ["Shift"] });
  await page.getByRole("dialog").getByRole("textbox").fill("Tank.Level = 60");
  await ide.submit(page, "OK");
  await ide.select(page, "  INPUTS");
  await page.keyboard.insertText("% A tank.\n  INPUTS");
  await page.getByRole("tab", { name: "Debug" }).click();
  await button(page, "tank.upg:9").waitFor();
  await page.locator('[data-text^="Level 0"]').first().waitFor({ state: "attached" });
  await page.waitForTimeout(500);
  await button(page, "Run").click();
  await page.getByText("Stopped before tank.upg:9").waitFor();
  assert.equal(await valueOf(page, "Tank.Level"), "60");
  await page.keyboard.press("F9");
  await page.getByText("Stopped before tank.upg:10").waitFor();
  assert.equal(await page.locator(".halted").count(), 1);
});

test("scenarios run, lead to their failure, mark unreached lines and can be recorded", async (t) => {
  const checks =
    "scenario It fills\nexpect Tank.Pump within 1m\n\nscenario It stays low\nnever Tank.Level > 80\nwait 1h\n";
  const page = await tank(t, { "checks.scenario": checks });
  const runAll = async () => {
    await button(page, "Scenarios").click();
    await button(page, "Run all").click();
  };
  await runAll();
  await page.getByText("1 of 2 failed").waitFor();
  await button(page, "tank.upg:11").click();
  await page.locator(".unreached").waitFor();
  await button(page, "Scenarios").click();
  await button(page, "Go to the failure").click();
  await awaitLevel(page, "81");

  await button(page, "Reset").click();
  await setValue(page, "Tank.Flow", "-2");
  await runUntil(page, "5s");
  await awaitLevel(page, "-10");
  await button(page, "Scenarios").click();
  await button(page, "Record this run").click();
  await eventually(
    () => ide.editorText(page),
    (text) => text.includes("set Tank.Flow = -2\nwait 5s\nexpect Tank.Level = -10"),
  );
  await runAll();
  await page.getByText("1 of 3 failed").waitFor();
  assert.equal(await button(page, "tank.upg:11").count(), 0);
});

test("a long run shows its progress and can be cancelled", async (t) => {
  const page = await tank(t);
  await runUntil(page, "3650d");
  await eventually(
    () => page.getByLabel("Progress").evaluate((bar) => bar.value),
    (share) => share > 0,
  );
  await button(page, "Cancel").click();
  await button(page, "Run").waitFor();
  assert.equal(await page.getByLabel("Progress").count(), 0);
});

test("the gateway's recording replays exactly, and then with an edit", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await tank(t, {}, agent.link);
  await ide.push(page);
  await setValue(page, "Tank.Flow", "30");
  await eventually(
    async () => Number(await valueOf(page, "Tank.Level")),
    (level) => level > 90,
  );
  await button(page, "Scenarios").click();
  await button(page, "Fetch from the gateway").click();
  await button(page, "Switch").click();
  await ide.submit(page, "Replay");
  await page.getByText("The recording ends here").waitFor();
  await page.getByText("bit for bit").waitFor();
  assert.equal(await valueOf(page, "Tank.Pump"), "1");
  await ide.select(page, "> Limit");
  await page.keyboard.insertText("> Limit * 100");
  await page.getByRole("table", { name: "Differences" }).getByText("0 for 1 at first").waitFor();
  await page.getByText("The recorded inputs do not react").waitFor();
  await button(page, "End the replay").click();
  await awaitLevel(page, "0");
});
