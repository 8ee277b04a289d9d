/**
 * Measures the viewer in Chromium. Usage: node viewer_bench.cjs [extract] [preview] [large] [PART...]
 * With no word it measures all three. Each PART gets its previews timed, besides the housing.
 */
import { execFileSync } from "node:child_process";
import { basename, resolve } from "node:path";
import type { Browser } from "playwright-core";
import { launch, User } from "../tests/viewer/browser";
import { run, serve, write } from "../tests/viewer/program";

const samples = execFileSync("dpkg", ["-L", "occt-misc"], { encoding: "utf8" }).split("\n");
const housing = samples.find((path) => path.endsWith("/Top.brep")) ?? "Top.brep";

async function view(browser: Browser, file: string, measure: (user: User) => Promise<void>) {
  const server = await serve(file);
  const user = await User.open(browser, server.url, 1366, 768);
  user.page.setDefaultTimeout(900_000);
  try {
    await measure(user);
  } finally {
    await Promise.all([user.page.close(), server.stop()]);
  }
}

function spread(times: number[]): string {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1]} ms, longest ${sorted.at(-1)} ms`;
}

/**
 * Sets a field or presses a tab. Gives the times until a new mesh is in the page, which may be a
 * sketch, until the final one is, and until that is drawn.
 */
function change(user: User, selector: string, value?: number): Promise<number[]> {
  return user.page.locator(selector).evaluate(async (element: HTMLInputElement, wanted) => {
    const facts = () => document.querySelector("[data-fact=Triangles], [data-fact=Result]");
    const [old, start] = [facts(), performance.now()];
    if (wanted === undefined) element.click();
    else Object.assign(element, { value: wanted }).dispatchEvent(new Event("change"));
    const until = async (holds: () => unknown) => {
      while (!holds()) await new Promise((next) => setTimeout(next, 1));
      return performance.now() - start;
    };
    const isIdle = () => document.querySelector("main[aria-busy=false]");
    return [
      await until(() => (facts() && facts() !== old) || isIdle()),
      await until(isIdle),
      await until(() => document.querySelector("canvas[data-state=drawn]")),
    ];
  }, value);
}

function report(label: string, times: number[][]): void {
  const [first, last, drawn] = [0, 1, 2].map((which) => spread(times.map((row) => row[which])));
  console.log(`${label}: first mesh ${first}; final ${last}; drawn ${drawn}`);
}

async function measureExtract(browser: Browser): Promise<void> {
  const holes = `[cylinder([x, y, -1], [0, 0, 22], 1 + x / 40) for x in range(10, 110, 20)
    for y in range(10, 70, 20)]`;
  write("plate.mold", `export subtract(box([0, 0, 0], [120, 80, 20]), ${holes})`);
  run("convert", "plate.mold", "-o", "plate.ply", "--pitch", "0.5");
  const { triangles } = run<{ triangles: number }>("info", "plate.ply");
  run("simplify", "plate.ply", "-o", "plate.mlod");
  await view(browser, "plate.mlod", async (user) => {
    await user.settle();
    const times = [];
    for (let i = 0; i < 21; ++i) {
      times.push(await change(user, '[aria-label="Least width, mm"]', (i % 7) + 0.5));
    }
    report(`${await user.fact("Result")} from ${triangles}`, times);
  });
}

function measurePreview(browser: Browser, part: string): Promise<void> {
  return view(browser, part, async (user) => {
    await user.settle();
    report(`${basename(part)}, first`, [await change(user, "[role=tab]:nth-child(2)")]);
    for (const [name, values] of [
      ["Depth", [0.1, 0.15, 0.25]],
      ["Size", [30, 25, 35]],
      ["Faces", [1, 2, 3]],
    ] as const) {
      const times = [];
      const field = `[aria-label="${name}, mm"], label:has-text("${name}") input`;
      for (const value of values) times.push(await change(user, field, value));
      report(`  ${name} (${await user.fact("Triangles")})`, times);
    }
  });
}

async function measureLarge(browser: Browser): Promise<void> {
  write("ball.mold", "export sphere([0, 0, 0], 30)");
  run("grain", "ball.mold", "-o", "large.ply", "--pitch", "0.051");
  await view(browser, "large.ply", async (user) => {
    const { page } = user;
    const tasks = await page.evaluateHandle(() => {
      const lengths = [0];
      const note = (list: PerformanceObserverEntryList) =>
        lengths.push(...list.getEntries().map((task) => task.duration));
      new PerformanceObserver(note).observe({ type: "longtask" });
      return lengths;
    });
    const seconds = () => page.evaluate(() => (performance.now() / 1000).toFixed(1));
    await page.locator("canvas[data-state=rough]").waitFor();
    console.log(`${await user.fact("Triangles")} triangles: first picture at ${await seconds()} s`);
    await user.settle();
    console.log(`  drawn in full at ${await seconds()} s`);
    const turns = [];
    for (let i = 0; i < 9; ++i) {
      // Each turn comes while the full mesh is being drawn for the last one.
      await page.waitForTimeout(700);
      const turn = page.getByRole("application").evaluate(async (canvas: HTMLElement) => {
        const start = performance.now();
        canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
        while (canvas.dataset.state === "drawing") await new Promise((next) => setTimeout(next, 1));
        return performance.now() - start;
      });
      turns.push(await turn);
    }
    await page.getByRole("application").press("Enter");
    console.log(`  a turn is drawn in ${spread(turns)}; picked ${await user.fact("Picked")}`);
    const longest = Math.max(...(await tasks.jsonValue()));
    console.log(`  the longest task of the main thread took ${longest || "under 50"} ms`);
  });
}

async function main(words: string[]): Promise<void> {
  const wants = (name: string) => words.length === 0 || words.includes(name);
  const parts = words.filter((word) => word.includes(".")).map((word) => resolve(word));
  const browser = await launch();
  try {
    if (wants("extract")) await measureExtract(browser);
    for (const part of wants("preview") ? [housing, ...parts] : parts) {
      await measurePreview(browser, part);
    }
    if (wants("large")) await measureLarge(browser);
  } finally {
    await browser.close();
  }
}

void main(process.argv.slice(2));
