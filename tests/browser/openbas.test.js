// The OpenBAS wizard, the ladder and the translator.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";

const lit = (page, title) => page.locator(`.ladder g[data-title="${title}"] .symbol.on`).count();

test("from the wizard through the simulator and a push to a live ladder", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.projectMenu(page, "OpenBAS wizard");
  await page.getByRole("radio", { name: /^Ventilators/ }).check();
  await button(page, "Next").click();
  await page.getByLabel("Runs by a schedule").selectOption("no");
  await page.getByLabel("Needs an enable switch").selectOption("yes");
  await page.getByLabel("Keyword language").selectOption("German");
  await ide.fill(page, { "Project name": "Garage", "Name of BO_1": "1st" });
  await button(page, "Create").click();
  await page.getByText("is not a name").waitFor();
  await ide.fill(page, { "Name of BO_1": "EXTRACT" });
  await ide.submit(page, "Create");
  await page.getByText("No problems").waitFor();
  assert.match(await ide.editorText(page), /DANN.*EXTRACT/s);

  await button(page, "Scenarios").click();
  await button(page, "Run all").click();
  await page.getByText(/All \d passed/).waitFor();
  await page.getByRole("navigation").getByText("script_1.txt").click();
  await button(page, "Ladder").click();
  await button(page, "Run").click();
  await ide.changes(() => page.locator(".ladder .reading").allTextContents().then(String));

  await ide.push(page);
  await eventually(() => ide.status(page), "Live");

  await eventually(() => lit(page, "ENABLE_SWITCH"), 0);
  agent.run("set", "Main.ENABLE_SWITCH=1");
  await eventually(
    () => lit(page, "ENABLE_SWITCH"),
    (count) => count > 0,
  );

  await page.locator('.ladder g[data-title="ENABLE_SWITCH"]').first().click();
  const selected = () =>
    page.locator(".CodeMirror").evaluate((element) => element.CodeMirror.getSelection());
  await eventually(selected, (text) => text.includes("ENABLE_SWITCH"));
});

test("a script is translated with its comments, unless a name is in the way", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  const script = "DEFINE AI_1 Media\nIF Media > 5 THEN BO_1 = ON // IF warm\n";
  await ide.importFiles(page, { "script_1.txt": script });
  await button(page, "Translate").click();
  await page.getByLabel("Language").selectOption("italian");
  await button(page.getByRole("dialog"), "Translate").click();
  await page.getByText("is a word of the language in ITALIAN").waitFor();
  await page.getByLabel("Language").selectOption("german");
  await ide.submit(page, "Translate");
  await eventually(
    () => ide.editorText(page),
    (text) => text.endsWith("OB Media > 5 DANN BA_1 = EINSCHALT // IF warm\n"),
  );
  await page.getByText("No problems").waitFor();
});

test("a keyword's sample is shown in the script's language, and added as a comment", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, { "script_1.txt": "GERMAN\nBA_3 = BE_1\n" });
  await button(page, "Samples").click();
  await page.getByLabel("Keyword").selectOption("FREQUENCY");
  await page.getByText("BA_2 = TIMER 2 FREQUENZ 2").waitFor();
  await ide.submit(page, "Add as a comment");
  await eventually(
    () => ide.editorText(page),
    (text) => text.endsWith("// BA_2 = TIMER 2 FREQUENZ 2\n"),
  );
  await page.getByText("No problems").waitFor();
});
