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
    /"Heat.Room" = \{ unit = "°C", decimals = 0, trend = true, sensor = \{ open = 250, shorted = -60 \}, maths = \{ function = "polynomial", a = 100 \} \}/,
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

test("a summary gets every kind of row from its form, and they work on its page", async (t) => {
  const page = await open(t, "Summaries");
  await button(page, "Add a summary").click();
  await ide.fill(page, { Title: "Radiators" });
  for (const kind of ["text", "heading", "line", "image", "link", "link", "curve"]) {
    await button(page, `Add a row: ${kind}`).click();
  }
  await ide.fill(page, {
    "Row 1 text": "Wait a day.",
    "Row 2 heading": "Cold rooms",
    "Row 4 label": "The plan",
    "Row 5 link": "Heating",
    "Row 6 link": "https://example.com/manual",
    "Row 7 curve": "Heat.Radiator",
  });
  const plan = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"></svg>';
  const file = { name: "plan.svg", mimeType: "", buffer: Buffer.from(plan) };
  await ide.chooseFiles(page, () => button(page, "Upload an image for row 4").click(), file);
  await eventually(() => page.getByLabel("Row 4 image").inputValue(), "plan.svg");
  await button(page, "Move row 2 up").click();
  await button(page, "Save").click();
  await page.getByText("did you mean Heat.Radiators").waitFor();
  await ide.fill(page, { "Row 7 curve": "Heat.Radiators" });
  await ide.submit(page, "Save");
  assert.match(await manifest(page), /\{ heading = "Cold rooms" \},\n +\{ text = "Wait a day." \}/);

  await button(page, "Summary").click();
  await page.getByRole("tab", { name: "Radiators" }).click();
  await page.getByRole("heading", { name: "Cold rooms" }).waitFor();
  await eventually(() => page.getByAltText("The plan").evaluate((image) => image.naturalWidth), 40);
  const outward = page.getByRole("link", { name: "example.com" });
  assert.equal(await outward.getAttribute("href"), "https://example.com/manual");
  await button(page, "Lift by 1").click();
  await button(page, "Save").click();
  await page.getByText("Changed on site").waitFor();
  await page.getByRole("link", { name: "Heating" }).click();
  await page.getByRole("tab", { name: "Heating", selected: true }).waitFor();
});
