// The text editor's help: completion, live values, definitions, renaming and the palette.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, editorText, eventually } from "./harness.js";

const open = async (t) => ide.openIde(t, await ide.startStaticServer(t));
const selected = (page) =>
  page.locator(".CodeMirror").evaluate((element) => element.CodeMirror.getSelection());

async function after(page, text) {
  await ide.select(page, text);
  await page.keyboard.press("ArrowRight");
}

test("names and members are completed, and a shorthand is written out", async (t) => {
  const page = await open(t);
  await after(page, "Wanted := Comfort;");
  await page.keyboard.type("\nife");
  await page.keyboard.press("Control+Shift+Space");
  await page.keyboard.type("nigh");
  await page.keyboard.press("Control+Space");
  await page.keyboard.type(" > Mixer.");
  await page.locator(".CodeMirror-hint", { hasText: "Target" }).waitFor();
  await page.keyboard.type("d");
  await eventually(() => page.locator(".CodeMirror-hint").count(), 1);
  await page.keyboard.press("Enter");
  assert.match(
    await editorText(page),
    /\n {4}IF \(NightDrop > Mixer\.Demand\) THEN\n +\n {4}ELSE\n/,
  );
  await page.getByText("No problems").waitFor();
});

test("values show at the ends of lines, and with the help under the pointer", async (t) => {
  const page = await open(t);
  await ide.setValue(page, "Heat.Comfort", "23");
  await button(page, "Step").click();
  await page.locator('[data-text="Wanted 21 · Comfort 23 °C"]').waitFor({ state: "attached" });
  await ide.select(page, "Wanted := Comfort - NightDrop");
  await page.locator(".cm-builtin", { hasText: "TIMELEFT" }).hover();
  await page.getByRole("tooltip").getByText("until a calendar next changes").waitFor();
  await ide.select(page, "NightDrop");
  await page.mouse.move(...(await ide.centre(page.locator(".CodeMirror-selected"))));
  await page.getByRole("tooltip").getByText("Heat.NightDrop 2 °C").waitFor();
});

test("a name leads to its definition, and is renamed in every file", async (t) => {
  const page = await open(t);
  await after(page, "Mixer.Dem");
  await page.keyboard.press("F12");
  await eventually(() => selected(page), "Demand");
  assert.match(await editorText(page), /APPLICATION PiLoop/);
  await page.keyboard.press("F2");
  await ide.fill(page, { "New name": "Gain" });
  await button(page, "OK").click();
  await page.getByText("nothing was renamed").waitFor();
  await ide.fill(page, { "New name": "Opening" });
  await ide.submit(page, "OK");
  await ide.row(page, "Heat.Mixer.Opening").waitFor();
  assert.match(await ide.stored(page, "heat.upg"), /Valve <- Mixer\.Opening;/);
  assert.match(await ide.stored(page, "plantroom.toml"), /"Heat\.Mixer\.Opening" = /);
});

test("text is replaced, a line is found, and the command palette reaches the rest", async (t) => {
  const page = await open(t);
  await after(page, "% Weather");
  await page.keyboard.press("Control+d");
  await page.keyboard.type("HottestSupply\nCeiling\n");
  await button(page, "All").click();
  assert.match(await editorText(page), /Setpoint > Ceiling THEN\n +Setpoint <- Ceiling/);
  await page.keyboard.press("Control+g");
  await page.keyboard.type("9\n");
  assert.equal(
    await page.locator(".CodeMirror").evaluate((element) => element.CodeMirror.getCursor().line),
    8,
  );

  const command = async (text) => {
    await page.keyboard.press("Control+k");
    await page.getByLabel("Command", { exact: true }).fill(text);
    await page.keyboard.press("Enter");
  };
  await command("meanout");
  await eventually(() => selected(page), "MeanOutdoor");
  await command("dark");
  await eventually(() => page.locator("html").getAttribute("data-theme"), "dark");
  const width = async () => (await page.locator(".tree").boundingBox()).width;
  await ide.drag(page, page.getByRole("separator").first(), [260, 300]);
  await page.reload();
  await eventually(width, 260);
});
