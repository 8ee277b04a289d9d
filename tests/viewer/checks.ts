/** What the checks of several tabs share. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import type { User } from "./browser";
import { paste, pathOf, read, run } from "./program";

/** Exports, and checks that the command shown writes the same bytes. */
export async function exportAsShown(user: User, label: string): Promise<Buffer> {
  const [name, bytes] = await user.download(label);
  rmSync(pathOf(name), { force: true });
  assert.equal(paste(await user.command()), 0);
  assert.ok(bytes.equals(read(name)), `${await user.command()} gives other bytes`);
  return bytes;
}

export const numberIn = (text: string) => Number(/[\d.,]+/.exec(text)?.[0].replaceAll(",", ""));
export const alertOf = (user: User) => user.page.getByRole("alert").innerText();
export const legendOf = (user: User) => user.page.getByLabel("Legend").innerText();

export function assertNear(value: number, expected: number, within: number): void {
  assert.ok(
    Math.abs(value - expected) <= within,
    `${value} is not within ${within} of ${expected}`,
  );
}

/** The id of the block's top, as `info` lists it. */
export function topFace(): number {
  const { faces } = run<{ faces: { id: number; center: number[] }[] }>("info", "block.step");
  return faces.find(({ center }) => center[2] > 9.9)?.id ?? 0;
}

/** Tab comes to every control, and on a small laptop none of them is out of sight. */
export async function checkReach(user: User): Promise<void> {
  const { page } = user;
  await page.setViewportSize({ width: 1280, height: 680 });
  const controls = await page.evaluateHandle(() => {
    const usable = ":is(button, input, select, summary, canvas[role]):not([tabindex='-1'])";
    const all = document.querySelectorAll(`${usable}:not([type=radio]:not(:checked))`);
    return new Set([...all].filter((control) => control.checkVisibility()));
  });
  const hidden = await controls.evaluate((all) =>
    [...all].filter((control) => {
      const { right, bottom } = control.getBoundingClientRect();
      return right > innerWidth || bottom > innerHeight;
    }),
  );
  assert.equal(hidden.length, 0);
  let left = await controls.evaluate((all) => all.size);
  assert.ok(left > 0);
  // Tab also stops at the command, at a text that scrolls, and outside the page.
  for (let presses = 2 * left + 3; left > 0 && presses > 0; --presses) {
    await page.keyboard.press("Tab");
    left = await controls.evaluate((all) => {
      if (document.activeElement) all.delete(document.activeElement);
      return all.size;
    });
  }
  assert.equal(left, 0);
}
