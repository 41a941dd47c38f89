// The forms and drawings of the Resources page.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, valueOf } from "./harness.js";

async function open(t, kind) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await button(page, "Resources").click();
  await page.getByRole("tab", { name: kind }).click();
  return page;
}

async function manifest(page) {
  await button(page, "plantroom.toml").click();
  return eventually(
    () => ide.editorText(page),
    (text) => text.startsWith("format"),
  );
}

test("a channel gets a maths function, and an alarm's form refuses what is wrong", async (t) => {
  const page = await open(t, "Channels");
  await button(page, "Edit Heat.Room").click();
  await page.getByLabel("Maths function").selectOption("polynomial");
  await ide.fill(page, { a: "100", Decimals: "0" });
  await ide.submit(page, "Save");
  await button(page, "Step").click();
  await eventually(() => valueOf(page, "Heat.Room"), "118");

  await page.getByRole("tab", { name: "Alarms" }).click();
  await button(page, "Edit Heat.Supply.Hot").click();
  await ide.fill(page, { "On delay": "soon" });
  await button(page, "Save").click();
  await page.getByText("is not a duration").waitFor();
  await ide.fill(page, { "On delay": "30s" });
  await ide.submit(page, "Save");
  const text = await manifest(page);
  assert.match(
    text,
    /"Heat.Room" = \{ unit = "°C", decimals = 0, trend = true, maths = \{ function = "polynomial", a = 100 \} \}/,
  );
  assert.match(text, /message = "The supply is too hot"\non_delay = "30s"\n/);
});

test("a curve's point is dragged with the mouse and nudged with the keyboard", async (t) => {
  const page = await open(t, "Curves");
  const centre = async (number) => {
    const box = await page.getByLabel(`Point ${number}`).boundingBox();
    return [box.x + box.width / 2, box.y + box.height / 2];
  };
  const [[x, y], [, top]] = [await centre(2), await centre(1)];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x, top, { steps: 4 });
  await page.mouse.up();
  await page.getByLabel("Point 4").press("ArrowRight");
  assert.match(
    await manifest(page),
    /# The supply temp.*\n.*\npoints = \[\[-25, 68\], \[-5, 68\], \[5, 39\], \[18, 24\]\]/,
  );
});

test("a calendar, the holidays and a summary are edited in forms", async (t) => {
  const page = await open(t, "Calendars");
  await button(page, "Dates (0)").click();
  await ide.fill(page, { "from 1": "2026-01-05", "to 1": "2026-01-05" });
  await ide.submit(page, "Save");
  await button(page, "Holidays (2)").click();
  await button(page, "Add a row").click();
  await ide.fill(page, { "Date 3": "05-01" });
  await ide.submit(page, "Save");
  await button(page, "Holidays (3)").waitFor();
  await button(page, "Step").click();
  await eventually(() => valueOf(page, "Heat.Daytime"), "On");

  await page.getByRole("tab", { name: "Summaries" }).click();
  await button(page, "Add a summary").click();
  await ide.fill(page, { Title: "Pump room" });
  await page.getByLabel("Show Heat.PumpHours").check();
  await ide.submit(page, "Save");
  await button(page, "Summary").click();
  await page.getByRole("tab", { name: "Pump room" }).click();
  await page.locator(".summary").getByText("PumpHours").waitFor();
});
