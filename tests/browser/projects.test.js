import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, chooseFiles, editorText, eventually, projectMenu } from "./harness.js";

const open = async (t) => ide.openIde(t, await ide.startStaticServer(t));
const shows = (page, text) =>
  eventually(
    () => editorText(page),
    (all) => all.includes(text),
  );

async function typeAtTop(page, text) {
  await ide.select(page, "");
  await page.keyboard.type(text);
}

test("typing survives an immediate reload, and shows in another tab", async (t) => {
  const page = await open(t);
  await typeAtTop(page, "% första\n");
  await page.reload();
  await shows(page, "% första\n");

  const other = await page.context().newPage();
  await other.goto(page.url());
  await typeAtTop(other, "% andra\n");
  await shows(page, "% andra\n% första\n");
});

test("an exported zip imports as an equal project", async (t) => {
  const page = await open(t);
  await typeAtTop(page, "% exported °C\n");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    projectMenu(page, "Export"),
  ]);
  assert.equal(download.suggestedFilename(), "Boiler room.zip");
  const zip = `${ide.scratch(t)}/project.zip`;
  await download.saveAs(zip);

  const fresh = await open(t);
  await chooseFiles(fresh, () => projectMenu(fresh, "Import"), zip);
  await shows(fresh, "% exported °C");
  assert.equal(await editorText(fresh), await editorText(page));
  await fresh.getByText("No problems").waitFor();
});

test("a loose Windows file becomes a project, and a broken zip changes nothing", async (t) => {
  const page = await open(t);
  const pick = (name, buffer) =>
    chooseFiles(page, () => projectMenu(page, "Import"), { name, buffer, mimeType: "" });
  await pick("bad.zip", Buffer.from("PK\x03\x04 not really"));
  await page.getByText("Nothing was imported: bad.zip").waitFor();

  const text =
    "APPLICATION Värme\r\nOUTPUTS Ut;\r\nROUTINE R BEGIN Ut <- 5; END;\r\nEND APPLICATION;";
  await pick("VÄRME.UPG", Buffer.from(text, "latin1"));
  await ide.row(page, "Värme.Ut").waitFor();
  await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "Värme.Ut"), "5");
  await projectMenu(page, "Boiler room");
  await ide.row(page, "Heat.Valve").waitFor();
});

test("adding, renaming and deleting a program keeps the project file and its comments right", async (t) => {
  const page = await open(t);
  await button(page, "New program").click();
  await ide.fill(page, { Name: "Fans" });
  await ide.submit(page, "OK");
  await ide.row(page, "Fans.Out").waitFor();

  await button(page, "fans.upg").hover();
  await button(page, "Rename fans.upg").click();
  await page.getByLabel("Path").fill("air/supply.upg");
  await ide.submit(page, "OK");
  await button(page, "plantroom.toml").click();
  await shows(page, '[programs.Fans]\nsource = "air/supply.upg"');

  await button(page, "supply.upg").hover();
  await button(page, "Delete supply.upg").click();
  await ide.submit(page, "Delete");
  const original = fs.readFileSync(`${ide.root}/examples/heating/plantroom.toml`, "utf8");
  await eventually(() => editorText(page), original);
});

test("a full storage is announced", async (t) => {
  const page = await open(t);
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1; key++) {
      try {
        localStorage.setItem(`${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await typeAtTop(page, "% one line too many for the storage\n");
  await page.getByText("Not saved: export the project").waitFor();
});
