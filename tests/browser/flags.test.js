// What a WMPro's FLAGS let an operator see and change.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as ide from "./harness.js";

const manifest = `format = 1
programs.W.source = "w.gps"
summaries.Dryer.values = ["W.Open", "W.Guarded", "W.Hidden"]
`;

const script = `DEFINE Open AS PARAMETER[1] END;
DEFINE Guarded AS PARAMETER[2] FLAGS WRITE CONFIG; END;
DEFINE Hidden AS PARAMETER[3] FLAGS READ CONFIG; END;
`;

test("an operator cannot type in a guarded value, and does not see a hidden one", async (t) => {
  const folder = ide.scratch(t);
  fs.writeFileSync(path.join(folder, "plantroom.toml"), manifest);
  fs.writeFileSync(path.join(folder, "w.gps"), script);
  const agent = await ide.startAgent(t);
  agent.run("push", folder);
  const token = agent.run("token", "create", "night", "--role", "operator").trim();
  // The harness waits for a view that an operator's summary lacks, so the link is opened afterwards.
  const page = await ide.openIde(t, agent.url);
  await page.goto("about:blank");
  await page.goto(`${agent.url}/#token=${token}`);

  const field = (number) => page.getByRole("textbox", { name: `W.PARAMETER[${number}]` });
  await field(1).waitFor();
  await ide.eventually(() => field(1).isEnabled(), true);
  assert.equal(await field(2).isEnabled(), false);
  assert.equal(await field(3).count(), 0);
});
