// The tutorial, followed step by step.
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, valueOf } from "./harness.js";

const tutorial = fs.readFileSync(`${ide.root}/docs/tutorial.md`, "utf8");
const [thermostat, room, manifest, scenario] = [...tutorial.matchAll(/```\w+\n(.*?)```/gs)].map(
  (match) => match[1],
);

test("the tutorial can be followed to a live gateway", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  const replaceAll = async (old, text) => {
    await eventually(
      () => ide.editorText(page),
      (shown) => shown.includes(old),
    );
    await ide.select(page, await ide.editorText(page));
    await page.keyboard.insertText(text);
  };
  const name = async (text) => {
    await ide.fill(page, { Name: text });
    await ide.submit(page, "OK");
  };
  await ide.projectMenu(page, "New project");
  await name("Office");
  await replaceAll("APPLICATION Main", thermostat);
  await button(page, "New program").click();
  await name("Room");
  await replaceAll("APPLICATION Room", room);
  await page.getByRole("navigation").getByText("plantroom.toml").click();
  await replaceAll("format = 1", manifest);
  await eventually(() => valueOf(page, "Main.Wanted"), "21");

  await button(page, "Scenarios").click();
  await button(page, "New scenario").click();
  await replaceAll("What should happen", scenario);
  await button(page, "Scenarios").click();
  await button(page, "Run all").click();
  await page.getByText("All 1 passed").waitFor();

  await ide.push(page);
  await eventually(() => valueOf(page, "Main.Heater"), "1");
  await ide.setValue(page, "Main.Room", "25");
  await eventually(() => valueOf(page, "Main.Heater"), "0");
});
