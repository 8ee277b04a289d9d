/** The checks of files that change, are broken, or are only text. */
import assert from "node:assert/strict";
import type { User } from "./browser";
import { alertOf } from "./checks";
import { run, write } from "./program";

/** One pass over the block, whose top is at 10. */
export const pass = (z: number) =>
  ["(- Tool flat:2 mm)", "G21 G90", "G0 X-5 Y9 Z15", `G1 Z${z} F600`, "X45", "M2", ""].join("\n");

export const slab = (height: number) => `export box([0, 0, 0], [40, 30, ${height}])\n`;

async function reloadAfter(user: User, notice: RegExp): Promise<void> {
  assert.match(await alertOf(user), notice);
  assert.equal(await user.page.locator("aside[inert]").count(), 1);
  const loaded = user.page.waitForEvent("load");
  await user.page.getByRole("button", { name: "Reload" }).click();
  await loaded;
  await user.settle();
}

/** Of slab.mold and pass.nc. */
export async function checkNewProgram(user: User): Promise<void> {
  assert.equal(await user.fact("Result"), "No gouge");
  write("pass.nc", pass(9.5));
  await reloadAfter(user, /^pass.nc or slab.mold has changed/);
  assert.equal(await user.fact("Result"), "1 line gouges");
  write("slab.mold", slab(9));
  await reloadAfter(user, /has changed/);
  assert.equal(await user.fact("Result"), "No gouge");
}

/** Of slab.mold. */
export async function checkGrainFollows(user: User): Promise<void> {
  await user.click("tab", "Grain");
  await user.fill("Pitch, mm", 1);
  assert.equal(await user.fact("Stretch"), "95% within 0.01%");
  write("slab.mold", "export bax(1)\n");
  assert.match(await user.page.locator(".alert .code").innerText(), /^slab.mold:1:8: /);
  write("slab.mold", slab(5));
  await user.page.getByRole("alert").waitFor({ state: "hidden" });
  await user.settle();
}

/** Of empty.stl, and then the reports that `writeReports` gives. */
export async function checkReports(user: User): Promise<void> {
  const { page } = user;
  assert.equal(await alertOf(user), "empty.stl: the file is empty");
  assert.equal(await page.getByRole("region").count(), 0, "there is no part to describe");
  const text = () => page.getByLabel("Report", { exact: true }).innerText();
  await user.click("tab", "Report cad.txt");
  assert.match(await text(), /^Part +block.step\nSize +40.000 x 30.000/);
  await user.click("tab", "Report mesh.txt");
  assert.match(await text(), /\nTriangles +12\n/);
  await user.click("tab", "Report cad.json");
  assert.match(await text(), /\n {2}"size": \[ 40, 30, 10 \],\n/);
  await page.reload();
  await user.settle();
  assert.equal(await page.title(), "cad.json – Moldwright");
  await user.click("tab", "Report markup.json");
  assert.equal(await text(), "<img src=x onerror=alert(1)>");
}

export function writeReports(): string[] {
  run("convert", "block.step", "-o", "block.stl");
  run("info", "block.step", "-o", "cad.txt");
  run("info", "block.stl", "-o", "mesh.txt");
  run("info", "block.step", "-o", "cad.json");
  return ["cad.txt", "mesh.txt", "cad.json", write("markup.json", "<img src=x onerror=alert(1)>")];
}
