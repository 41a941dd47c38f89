// A WMPro's backup and scripts as a new project.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as ide from "./harness.js";
import { assertAccessible } from "./phone.js";

const FOLDER = path.join(import.meta.dirname, "../../core/tests/suite/wmpro_backup");
const FILES = Object.fromEntries(
  fs.readdirSync(FOLDER).map((name) => [name, fs.readFileSync(path.join(FOLDER, name))]),
);

test("a backup is imported after a preview of what is left out", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, FILES);
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("row", { name: /p2001 x4.*no device type 62/ }).waitFor();
  await assertAccessible(page, "dialog");
  await dialog.getByLabel("time zone").fill("Europe/Stock");
  await dialog.getByText("There is no time zone").waitFor();
  await dialog.getByLabel("time zone").fill("Europe/Stockholm");
  await ide.button(dialog, "Import").click();
  await dialog.waitFor({ state: "detached" });
  const manifest = await ide.stored(page, "plantroom.toml");
  assert.match(manifest, /name = "Panncentral Öst"\ntimezone = "Europe\/Stockholm"/);
  assert.match(await ide.stored(page, "wmpro/userscript.gps"), /ROUTINE Heat/);
});
