// Editing the ladder by keys and by mouse, and its power flow.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

const MANIFEST = 'format = 1\nprograms.P.source = "script_1.txt"\n';
const rung = (page, number) => page.locator(`.rung[data-rung="${number - 1}"]`);
const part = (scope, title) => scope.locator(`.part[data-title="${title}"]`);
const script = (page, path = "script_1.txt") => ide.stored(page, path);

async function openLadder(t, text, url = null) {
  const page = await ide.openIde(t, url ?? (await ide.startStaticServer(t)));
  await ide.importFiles(page, { "plantroom.toml": MANIFEST, "script_1.txt": text });
  await eventually(() => ide.editorText(page), text);
  await button(page, "Ladder").click();
  await page.locator(".ladder:focus").waitFor();
  return page;
}

// Types each text with an Enter after it, and waits until the ladder has the keys again.
async function answer(page, ...texts) {
  await page.locator("dialog input:focus").waitFor();
  for (const text of texts) {
    await page.keyboard.type(text);
    await page.keyboard.press("Enter");
  }
  await page.locator(".ladder:focus").waitFor();
}

async function add(page, key, ...texts) {
  await page.keyboard.press(key);
  await answer(page, ...texts);
}

// A word for each rung, with a 1 for each part that is lit.
function flow(page) {
  return page.locator(".rung").evaluateAll((rungs) => {
    const digit = (symbol) => Number(symbol.classList.contains("on"));
    return rungs.map((one) => [...one.querySelectorAll(".symbol")].map(digit).join("")).join(" ");
  });
}

test("a new program is drawn with the keys alone, and runs", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await button(page, "New ladder").click();
  await ide.fill(page, { Name: "Fan" });
  await ide.submit(page, "OK");
  await page.getByText("no rungs yet").waitFor();
  await page.locator(".ladder:focus").waitFor();

  await add(page, "r", "MOTOR");
  await add(page, "c", "GO");
  await add(page, "b", "mot");
  await page.keyboard.press("ArrowRight");
  await add(page, "n", "HALT");
  await add(page, "t", "RUN_UP", "2");
  await add(page, "r", "VALVE");
  await add(page, "c", "run_");
  await add(page, "m", "ROOM", "21.5");
  await page.keyboard.press("/");
  await add(page, "k", "Opens late.");
  const lines = (await script(page, "fan/script_1.txt")).split("\n");
  assert.deepEqual(lines.slice(6), [
    "RUN_UP = TIMER 1 ADI_1 2 SECONDS",
    "IF GO IS ON OR MOTOR IS ON AND HALT IS OFF THEN MOTOR = ON ALSO RUN RUN_UP ELSE MOTOR = OFF ALSO LOAD RUN_UP",
    "// Opens late.",
    "IF RUN_UP = 0 AND ROOM <= 21.5 THEN VALVE = ON ELSE VALVE = OFF",
    "",
  ]);
  await assertAccessible(page, "main");

  await page.getByText("No problems").waitFor();
  await ide.setValue(page, "Fan.GO", "1");
  for (let second = 0; second < 3; second++) await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "Fan.VALVE"), "1");
  await eventually(() => flow(page), "1 11111 111");
});

test("the mouse adds, changes, moves and deletes, and other lines stay as they are", async (t) => {
  const head = "// Keep   me.\n\ndefine BI_3   Spare  // and me\n";
  const first = "if BI_1 and BI_2 then set BO_1 // latch\n";
  const second = "// The lamp.\nBO_2   =   BI_1\n";
  const page = await openLadder(t, head + first + second);

  await part(rung(page, 1), "BI_2").click();
  await button(page, "Branch").click();
  await assertAccessible(page, "dialog");
  await page.getByRole("option", { name: /^Spare/ }).click();
  await ide.submit(page, "OK");
  assert.equal(await page.locator(".rung").count(), 2);
  assert.match(await script(page), /^IF BI_2 OR Spare IS ON THEN RES_BIT_255 .* below$/m);
  await button(page, "Delete (Del)").click();
  await eventually(() => part(page, "Spare").count(), 0);

  await part(page, "BO_1").dblclick();
  await page.getByLabel("Kind").selectOption("Reset coil");
  await ide.submit(page, "OK");
  const box = await part(rung(page, 1), "BI_1").boundingBox();
  await ide.drag(page, button(page, "Closed"), [box.x + 15, box.y + box.height / 2]);
  await answer(page, "BI_4");
  await part(rung(page, 1), "BI_1").click({ modifiers: ["Shift"] });
  await button(page, "Branch").click();
  await answer(page, "BI_5");
  const changed = "IF BI_4 IS OFF AND BI_1 OR BI_5 IS ON AND BI_2 THEN RESET BO_1 // latch\n";
  assert.equal(await script(page), head + changed + second);

  await ide.drag(page, rung(page, 2).locator(".number"), rung(page, 1).locator(".number"));
  await eventually(() => script(page), head + second + changed);
  await page.keyboard.press("Alt+ArrowDown");
  await eventually(() => script(page), head + changed + second);
  await page.keyboard.press("Delete");
  await eventually(() => script(page), head + changed);
});

test("a rung is duplicated, and a contact is cut and pasted", async (t) => {
  const page = await openLadder(t, "BO_1 = AND BI_1 BI_2 BI_3\n");
  await part(page, "BI_1").click();
  for (const key of ["Control+d", "Control+x", "ArrowRight", "Control+v"]) {
    await page.keyboard.press(key);
  }
  await eventually(() => script(page), "BO_1 = AND BI_1 BI_2 BI_3\nBO_1 = AND BI_2 BI_3 BI_1\n");
});

test("an edit that cannot be written says why, and changes nothing", async (t) => {
  const text = "BO_1 = BI_1\nBO_2 = HYSTERESIS 18 20 AI_1\n";
  const page = await openLadder(t, text);
  await part(page, "BI_1").click();
  await page.keyboard.press("c");
  await page.getByRole("combobox", { name: "Operand" }).fill("AI_1");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").getByText("use a comparison").waitFor();
  await page.keyboard.press("Escape");
  await part(page, "BO_2").click();
  await page.keyboard.press("c");
  await page.getByText("takes no other parts").waitFor();
  assert.equal(await script(page), text);
});

test("undo and redo go through the ladder's edits and the typing in one order", async (t) => {
  const page = await openLadder(t, "BO_1 = BI_1\n");
  await part(page, "BI_1").click();
  await add(page, "c", "BI_2");
  await add(page, "c", "BI_3");
  await button(page, "Script").click();
  await ide.select(page, "BO_1");
  await page.keyboard.insertText("BO_7");
  await button(page, "Ladder").click();
  await part(page, "BI_3").click();
  await page.keyboard.press("Delete");
  const states = ["BO_7 = AND BI_1 BI_2 BI_3", "BO_1 = AND BI_1 BI_2 BI_3", "BO_1 = AND BI_1 BI_2"];
  for (const state of states.slice(0, 2)) {
    await page.keyboard.press("Control+z");
    await eventually(() => script(page), `${state}\n`);
  }

  await page.keyboard.press("F12");
  await page.locator(".CodeMirror-focused").waitFor();
  await page.keyboard.press("Control+z");
  await eventually(() => ide.editorText(page), `${states[2]}\n`);
  await page.keyboard.press("Control+y");
  await eventually(() => ide.editorText(page), `${states[1]}\n`);
  await button(page, "Redo").click();
  await eventually(() => ide.editorText(page), `${states[0]}\n`);
});

// The bit is on for the second rung, and off for the last and at the end of the scan.
const TWICE = "RES_BIT_1 = BI_1\nBO_1 = RES_BIT_1\nRESET RES_BIT_1\nBO_2 = RES_BIT_1\n";
const IDLE = "00 00 1 00";
const PRESSED = "11 11 1 00";

test("power flow shows what each rung saw, in the simulator and on its timeline", async (t) => {
  const page = await openLadder(t, TWICE);
  await page.getByText("No scan to show yet").waitFor();
  await button(page, "Step").click();
  await button(page, "Step").click();
  await eventually(() => flow(page), IDLE);
  await ide.setValue(page, "P.BI_1", "1");
  await button(page, "Step").click();
  await eventually(() => flow(page), PRESSED);
  await page.getByRole("slider", { name: "Timeline" }).fill("1");
  await eventually(() => flow(page), IDLE);
});

test("power flow shows what each rung saw on a gateway, and in the replay of that", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await openLadder(t, TWICE, agent.link);
  await ide.push(page);
  await eventually(() => flow(page), IDLE);
  agent.run("set", "P.BI_1=1");
  await eventually(() => flow(page), PRESSED);

  await part(rung(page, 2), "RES_BIT_1").click();
  await page.keyboard.press("/");
  await rung(page, 2).getByText("not on the gateway").waitFor();
  assert.equal(await flow(page), "11 00 1 00");
  await page.keyboard.press("Control+z");
  await eventually(() => flow(page), PRESSED);

  // A replay shows whole seconds, so one must have passed since the change.
  for (let tick = 0; tick < 2; tick++)
    await ide.changes(() => page.locator(".status time").textContent());
  await button(page, "Scenarios").click();
  await button(page, "Fetch from the gateway").click();
  await button(page, "Switch").click();
  await ide.submit(page, "Replay");
  await page.getByText("The recording ends here").waitFor();
  await page.getByText("bit for bit").waitFor();
  await page.getByRole("navigation").getByText("script_1.txt").click();
  await button(page, "Ladder").click();
  await eventually(() => flow(page), PRESSED);
});

test("a gateway's power flow follows a push of an edited rung", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await openLadder(t, TWICE, agent.link);
  await ide.push(page);
  await eventually(() => flow(page), IDLE);
  await part(rung(page, 2), "RES_BIT_1").click();
  await page.keyboard.press("/");
  await ide.push(page);
  await eventually(() => flow(page), "00 11 1 00");
  assert.equal(agent.run("get", "P.BO_1").trim(), "P.BO_1=1");
});
