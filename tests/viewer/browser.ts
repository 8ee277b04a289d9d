/** Debian's Chromium, and the page as a user meets it. */
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";

export type Rgb = [number, number, number];

export function launch(): Promise<Browser> {
  const places = (process.env.PATH ?? "").split(delimiter).map((place) => join(place, "chromium"));
  const executablePath = places.find(existsSync);
  if (!executablePath) throw new Error("chromium is not on the PATH; install Debian's package");
  const quiet = ["quic", "background-networking", "component-update", "sync"];
  return chromium.launch({
    executablePath,
    headless: true,
    args: [
      ...["--headless", "--no-first-run", ...quiet.map((name) => `--disable-${name}`)],
      ...["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    ],
  });
}

export class User {
  /** Script errors, breaches of the page's policy, dialogs, and requests to anywhere else. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, url: URL, width = 1000, height = 640): Promise<User> {
    const user = new User(await browser.newPage({ viewport: { width, height } }));
    const { page, faults } = user;
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    page.on("console", (line) => /Policy|THREE/.test(line.text()) && faults.push(line.text()));
    page.on("request", (request) => {
      const { origin, protocol } = new URL(request.url());
      if (origin !== url.origin && protocol !== "data:") faults.push(request.url());
    });
    await page.goto(url.href);
    return user;
  }

  /** Waits until nothing is being computed or drawn. */
  async settle(): Promise<void> {
    const drawn = ":not(:has(canvas[data-state=drawing], canvas[data-state=rough]))";
    await this.page.locator(`main[aria-busy=false]${drawn}`).waitFor();
  }

  async fill(label: string, value: string | number): Promise<void> {
    const field = this.page.getByLabel(label, { exact: true });
    await field.fill(String(value));
    await field.press("Enter");
    await this.settle();
  }

  async choose(label: string, value: string | { label: string }): Promise<void> {
    await this.page.getByRole("combobox", { name: label, exact: true }).selectOption(value);
    await this.settle();
  }

  async click(role: "button" | "radio" | "checkbox" | "tab", name: string | RegExp): Promise<void> {
    await this.page.getByRole(role, { name, exact: true }).click();
    await this.settle();
  }

  /** On the 3D view. */
  async press(...keys: string[]): Promise<void> {
    await this.page.getByRole("application").focus();
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settle();
  }

  /** The states that the 3D view passes through after a key, until it is drawn. */
  statesAfter(key: string): Promise<string[]> {
    return this.page.getByRole("application").evaluate((canvas: HTMLElement, pressed) => {
      const states = new Set<string>();
      return new Promise<string[]>((resolve) => {
        new MutationObserver(() => {
          states.add(canvas.dataset.state ?? "");
          if (states.has("drawn")) resolve([...states]);
        }).observe(canvas, { attributeFilter: ["data-state"] });
        canvas.dispatchEvent(new KeyboardEvent("keydown", { key: pressed }));
      });
    }, key);
  }

  fact(name: string): Promise<string> {
    return this.page.locator(`[data-fact="${name}"]`).innerText();
  }

  command(): Promise<string> {
    return this.page.getByRole("note", { name: "Command" }).innerText();
  }

  /** Presses an export's button, and gives the name and the bytes that are downloaded. */
  async download(label: string): Promise<[string, Buffer]> {
    const started = this.page.waitForEvent("download");
    await this.page.getByRole("button", { name: label, exact: true }).click();
    const download = await started;
    return [download.suggestedFilename(), readFileSync(await download.path())];
  }

  /** Of the 3D view, on a grid of `side` by `side` places. With 1, it is the middle. */
  colors(side: number): Promise<Rgb[]> {
    return this.page.getByRole("application").evaluate((canvas: HTMLCanvasElement, count) => {
      const { width, height } = canvas;
      const context = new OffscreenCanvas(width, height).getContext("2d");
      context?.drawImage(canvas, 0, 0);
      const pixels = context?.getImageData(0, 0, width, height).data ?? [];
      const place = (i: number, size: number) => Math.floor(((i + 0.5) / count) * size);
      return Array.from({ length: count * count }, (_, i): Rgb => {
        const at = 4 * (place(Math.floor(i / count), height) * width + place(i % count, width));
        return [pixels[at], pixels[at + 1], pixels[at + 2]];
      });
    }, side);
  }

  /** The share of the 3D view that has such a color. */
  async share(is: (color: Rgb) => boolean): Promise<number> {
    const colors = await this.colors(60);
    return colors.filter(is).length / colors.length;
  }
}

export const isPart = ([r, g, b]: Rgb) => Math.hypot(r - 0xee, g - 0xf0, b - 0xf3) > 6;
export const isRed = ([r, g, b]: Rgb) => r > 1.8 * g && r > 1.8 * b && g < 1.5 * b;
export const isOrange = ([r, g, b]: Rgb) => r > 1.25 * g && g > 1.25 * b;
export const isGreen = ([r, g, b]: Rgb) => g > 1.25 * r && g > 1.25 * b;
export const isBlue = ([r, , b]: Rgb) => b > 1.25 * r;
export const isDark = ([r, g, b]: Rgb) => r + g + b < 150;
