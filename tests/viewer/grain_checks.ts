/** The checks of the grain's tab. */
import assert from "node:assert/strict";
import type { User } from "./browser";
import { alertOf, assertNear, exportAsShown, topFace } from "./checks";
import { measureStl, pathOf, run } from "./program";

export async function checkGrain(user: User): Promise<void> {
  await user.click("tab", "Grain");
  await user.fill("Pitch, mm", 0.4);
  await user.fill("Size, mm", 30);
  await user.fill("Depth, mm", 0.5);
  await user.press("2", "Enter");
  await user.choose("Pull", "+z");
  await user.choose("Fade", "linear");
  await user.choose("Mapping", "march");
  const shades = new Set((await user.colors(30)).map(([red]) => red));
  assert.ok(shades.size > 30, "a flat face with relief has many shades");
  const options = `--tile 30 --depth 0.5 --mapping march --pull \\+z --fade linear`;
  assert.match(await user.command(), new RegExp(`${options} --faces ${topFace()} --pitch 0.4`));
  const { low, high, genus } = measureStl(await exportAsShown(user, "Export at full detail"));
  assert.deepEqual([low[2], high[0], genus], [0, 40, 0]);
  assertNear(high[2], 10.45, 0.0501);

  await user.fill("Depth, mm", 500);
  assert.match(await alertOf(user), /--depth 500 mm/);
  await user.fill("Depth, mm", 0.5);
  assert.equal(await user.page.getByRole("alert").count(), 0);

  run("build", "ball.mold", "--picture", "my ball.png", "--picture-size", "64");
  await user.page.locator("input[type=file]").setInputFiles(pathOf("my ball.png"));
  await user.page.getByRole("note").getByText("textures/my_ball-").waitFor();
  await user.settle();
  await exportAsShown(user, "Export at full detail");

  await user.fill("Pitch, mm", 0.008);
  await user.choose("Format", "3mf");
  await user.page.getByRole("button", { name: "Export at full detail" }).click();
  const panel = user.page.getByRole("region", { name: "Export" });
  await panel.locator("progress[value]").waitFor();
  await panel.getByRole("button", { name: "Cancel" }).click();
  await panel.getByText("The export was cancelled.").waitFor();
  await user.fill("Pitch, mm", 1);
  await exportAsShown(user, "Export at full detail");
}

export const sheet = [
  "v 0 0 0",
  "v 9 0 0",
  "v 9 9 0",
  "v 0 9 0",
  "vt 0 0",
  "vt 1 0",
  "vt 1 1",
  "vt 0 1",
];

export async function checkMappings(user: User): Promise<void> {
  const pick = (label: string) => user.choose("Texture", { label });
  const expect = async (options: string) => {
    assert.equal(await user.page.getByRole("alert").count(), 0);
    assert.ok((await user.command()).includes(`${options} --pitch`), await user.command());
    await exportAsShown(user, "Export at full detail");
  };
  await user.click("tab", "Grain");
  await user.fill("Pitch, mm", 0.3);
  await pick("Knurl");
  await expect("--texture knurl --tile 14 --depth 0.5 --mapping unfold");
  await user.choose("Mapping", "project");
  await user.choose("Along", "+z");
  await expect("--depth 0.5 --mapping project --plane +z");
  await user.choose("Mapping", "uv");
  await user.fill("Repeats", 0.5);
  await expect("--texture knurl --depth 0.5 --mapping uv --uv-repeats 0.5");
  await pick("VDI 45");
  assert.match(await user.fact("Roughness"), /^Ra 1[78][.\d]* µm$/);
  assert.doesNotMatch(await user.command(), /--depth/);
  await expect("--mapping patches");
}
