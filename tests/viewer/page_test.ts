/** Drives each kind of tab in Chromium, and checks what comes out. */
import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { isBlue, isDark, isGreen, isOrange, isPart, isRed, launch, User } from "./browser";
import {
  alertOf,
  assertNear,
  checkReach,
  exportAsShown,
  legendOf,
  numberIn,
  topFace,
} from "./checks";
import {
  checkGrainFollows,
  checkNewProgram,
  checkReports,
  pass,
  slab,
  writeReports,
} from "./file_checks";
import { checkGrain, checkMappings, sheet } from "./grain_checks";
import { block, measureStl, paste, pathOf, read, run, serve, write } from "./program";

let browser: Browser;

async function visit(url: URL, check: (user: User) => Promise<void>): Promise<void> {
  const user = await User.open(browser, url);
  try {
    await user.settle();
    await check(user);
    await checkReach(user);
    assert.deepEqual(user.faults, []);
  } finally {
    await user.page.close();
  }
}

async function view(words: string[], check: (user: User) => Promise<void>): Promise<void> {
  const server = await serve(...words);
  try {
    await visit(server.url, check);
  } finally {
    await server.stop();
  }
}

async function checkPart(user: User): Promise<void> {
  assert.equal(await user.fact("Size"), "40 × 30 × 10 mm");
  await user.press("2", "Enter");
  assert.equal(await user.fact("Picked"), `Face ${topFace()}`);
  assert.equal(await user.fact("Picked area"), "1200 mm²");
  assert.ok(isBlue((await user.colors(1))[0]));
  // From the top, the block fills four fifths of the view one way.
  const fitted = await user.share(isPart);
  await user.press("-", "-", "-");
  assertNear(await user.share(isPart), fitted / 1.25 ** 6, 0.03);
  await user.click("button", "Fit");
  assert.equal(await user.share(isPart), fitted);
  await user.page.mouse.move(300, 400);
  await user.page.mouse.down();
  await user.page.mouse.move(300, 400 - Math.PI / 2 / 0.008);
  await user.page.mouse.up();
  await user.settle();
  assertNear(await user.share(isPart), fitted / 3, 0.03);

  await user.fill("Ids", "1-6");
  await user.click("radio", "Draft");
  assert.equal(await user.share(isBlue), 0, "blue means the other half, and not a picked face");
  await user.fill("Ids", "");
  assert.match(await legendOf(user), /Draft, degrees/);
  assert.ok(isRed((await user.colors(1))[0]), "an upright wall has no draft");
  await user.choose("Pull", "-y");
  assert.ok(isGreen((await user.colors(1))[0]), "now it looks along the pull");
  assert.equal(await user.fact("Undercut"), "None");

  await user.click("checkbox", "Section");
  await user.choose("Axis", "-y");
  assert.ok(isOrange((await user.colors(1))[0]), "the cut face is seen");
  assert.match(
    await user.command(),
    /view block.step --shade draft --pull=-y --section=-y:15 --from/,
  );

  await user.click("tab", "Part ball.step");
  await user.click("radio", "Curvature");
  assert.match(await legendOf(user), /Mean curvature, 1\/mm\s+−0.2\s+−0.1\s+0\s+0.1\s+0.2\s/);
  assert.equal(await user.share(isBlue), 0);
  assert.ok(isRed((await user.colors(1))[0]), "a radius of 5 mm is at the scale's end");
  await user.click("radio", "Zebra");
  assertNear((await user.share(isDark)) / (await user.share(isPart)), 0.45, 0.12);
}

const model = (depth: string) =>
  `param width = 40\nparam height = 10\n# <img src=x onerror=alert(1)>\n` +
  `export box([0, 0, 0], [width, ${depth}, height])\n`;

async function checkModel(user: User): Promise<void> {
  const sized = (size: string) => user.page.getByText(`${size} mm`, { exact: true }).waitFor();
  await user.page.getByLabel("width: slider").fill("60");
  await sized("60 × 30 × 10");
  await user.page.getByLabel("height: slider").press("End");
  await sized("60 × 30 × 20");
  write("model.mold", model("25"));
  await sized("60 × 25 × 20");
  await user.settle();
  const good = await user.colors(20);

  write("model.mold", model("dept"));
  assert.match(await alertOf(user), /^Line 4, column 31: 'dept' has no value/);
  const listing = user.page.locator(".alert .listing");
  assert.match(await listing.locator("[aria-current]").innerText(), /^4\s+export box/);
  assert.match(await listing.innerText(), /<img src=x onerror=alert\(1\)>/);
  assert.deepEqual(await user.colors(20), good);

  write("model.mold", model("35").replace("height = 10", "height = 5"));
  await sized("60 × 35 × 5");
  await user.choose("Format", "stl");
  assert.equal(await user.page.getByRole("alert").count(), 0);
  assert.deepEqual(measureStl(await exportAsShown(user, "Export")).high, [60, 35, 5]);
}

async function checkFeatures(user: User): Promise<void> {
  const download = async () => measureStl(await exportAsShown(user, "Download"));
  assert.equal((await download()).genus, 3);
  const holes = user.page.getByRole("checkbox", { name: /Through hole/ });
  assert.equal(await holes.count(), 3);
  await user.click("button", "None");
  assert.equal(await user.share(isBlue), 0);
  assert.equal((await download()).genus, 0);
  await user.page.getByRole("checkbox", { name: /Through hole.*12 ×/ }).press("Space");
  await user.settle();
  assert.ok((await user.share(isBlue)) > 0, "the ticked hole is highlighted");
  assert.equal((await download()).genus, 1);

  await user.click("button", "All");
  await user.page.getByLabel("Least width, mm: slider").fill("5");
  await user.fill("Triangles", 150);
  assert.equal(await user.fact("Kept"), "2 of 4 features");
  const { genus, triangles } = await download();
  assert.equal(genus, 2);
  assert.equal(triangles, numberIn(await user.fact("Result")));
  assertNear(triangles, 145, 5);
}

function writeScan(): { rms: number; max: number; u_knots: number[] } {
  const points = Array.from({ length: 41 * 21 }, (_, i) => {
    const [x, y] = [i % 41, Math.floor(i / 41)];
    return `${x} ${y} ${2 * Math.sin(x / 4) + (x === 20 && y === 10 ? 0.5 : 0)}`;
  });
  write("scan.xyz", points.join("\n"));
  return run("fit", "scan.xyz", "-o", "scan.step", "--control", "12x4", "--knots", "curvature");
}

async function checkScan(user: User, fit: ReturnType<typeof writeScan>): Promise<void> {
  assertNear(numberIn(await user.fact("RMS distance")), fit.rms, 0.01 * fit.rms);
  assertNear(numberIn(await user.fact("Largest")), fit.max, 0.01 * fit.max);
  assert.match(await user.fact("At"), /^20.00, 10.00/);
  assert.match(await legendOf(user), /Deviation of the scan, mm/);
  await user.page.getByRole("combobox", { name: "Range" }).selectOption({ index: 0 });
  const marks = user.page.locator(".marks");
  const spill = await marks.evaluate(({ children, parentElement }) => {
    const { left, right } = (parentElement ?? children[0]).getBoundingClientRect();
    const boxes = [...children].map((mark) => mark.getBoundingClientRect());
    return Math.max(...boxes.flatMap((box) => [left - box.left, box.right - right]));
  });
  assert.ok(spill < 0.5, "the legend's numbers stay within it");
  const chart = user.page.getByRole("img", { name: /Along u/ });
  assert.equal(await chart.locator(".knot").count(), fit.u_knots.length);
  // A sine bends one way, the other, and the first again: its curvature has zeros at 4 pi and 8 pi.
  const line = (await chart.locator("polyline").getAttribute("points")) ?? "";
  const zero = Number(await chart.locator(".zero").getAttribute("y1"));
  const heights = line.split(" ").map((point) => Number(point.split(",")[1]) - zero);
  const signs = [2, 6, 10].map(
    (turn) => heights[Math.round((turn * Math.PI * heights.length) / 40)],
  );
  assert.ok(signs[0] * signs[1] < 0 && signs[1] * signs[2] < 0);
  await user.press("2");
  await user.click("checkbox", "Knots");
  assert.ok(isRed((await user.colors(1))[0]), "the raised point is above the surface");
}

/** Twelve grooves 0.3 mm deep in the block, after one pass that only touches it. */
function writeProgram(): string {
  const grooves = Array.from({ length: 12 }, (_, i) => [
    `G0 X5 Y${4 + 2 * i}`,
    "G1 Z9.7",
    "G0 Z15",
  ]);
  const start = ["(- Tool flat:2 mm)", "G21 G90", "G0 X-5 Y1 Z15", "G1 Z10 F600", "X45", "G0 Z15"];
  return write("cut.nc", [...start, ...grooves.flat(), "M2", ""].join("\n"));
}

async function checkProgram(user: User): Promise<void> {
  const { page } = user;
  const verdict = () => paste(`${command} --quiet`);
  const command = await user.command();
  assert.match(command, /verify block.step cut.nc --tool flat:2 --stock 1$/);
  assert.equal(verdict(), 1);
  assert.equal(await user.fact("Result"), "24 lines gouge");
  const cutVolume = async () => numberIn(await page.locator("output").innerText());
  // The pass takes 42 x 2 x 1 mm, and each plunge a disk of 1.3 mm.
  assertNear(await cutVolume(), 84 + 12 * Math.PI * 1.3, 4);
  await user.press("2");
  const gouged = await user.share(isRed);
  assert.ok(gouged > 0);

  await user.fill("Line", 5);
  assertNear(await cutVolume(), 84, 4);
  assert.equal(await user.share(isRed), 0);
  assert.ok((await user.share(isGreen)) > 0.01, "the pass leaves nothing on the part");
  await page.getByLabel("Move").press("Home");
  await user.settle();
  assert.equal(await cutVolume(), 0);

  await user.click("button", /^Line 41 Gouge 0.300 mm/);
  const current = page.getByRole("region", { name: "G-code" }).locator("[aria-current]");
  assert.match(await current.innerText(), /^41\s+G1 Z9.7$/);
  assertNear(await cutVolume(), 84 + 12 * Math.PI * 1.3, 4);
  await user.fill("Leave, mm", -0.4);
  assert.equal(await user.fact("Result"), "No gouge");
}

/** Of what mill writes with two tools, of which the first comes again. */
async function checkSeveralTools(user: User): Promise<void> {
  assert.equal(await user.fact("Result"), "No gouge");
  const command = await user.command();
  assert.match(command, /--tool flat:8 --leave 0.1 --then --tool ball:6 --leave 0.2 --stock 1$/);
  assert.equal(paste(`${command} --quiet`), 0);
  await user.fill("Tool", "flat:8 flat:6");
  assert.match(await user.fact("Result"), /^[\d,]+ lines gouge$/);
  await user.fill("Tool", "flat:8 ball:6");
  assert.equal(await user.fact("Result"), "No gouge");
}

async function checkPageAlone(user: User, name: string): Promise<void> {
  const { page } = user;
  assert.equal(await user.fact("Result"), "24 lines gouge");
  await page.getByLabel("Move").press("Home");
  await user.settle();
  assert.equal(await page.locator("output").innerText(), "0 mm³ cut");
  await user.click("button", /^Line 8 Gouge/);
  // The pass alone takes nothing from a block of the part's size.
  assert.ok(numberIn(await page.locator("output").innerText()) > 0, "its gouge is cut");
  await user.click("tab", `Part ${name}`);
  assert.equal(await page.title(), `${name} – Moldwright`);
  await user.press("2", "Enter");
  assert.equal(await user.fact("Picked"), `Face ${topFace()}`);
  await user.click("tab", "Model noted.mold");
  assert.equal(await user.fact("note"), `"</script><script>alert(1)</script>"`);
  await user.click("tab", "Part block.msh");
  assert.equal(await user.fact("Volume"), "12,000 mm³");
  await user.click("tab", "Picture block.dxf");
  assert.match((await page.locator(".dxf").textContent()) ?? "", /40/);
  await user.click("tab", "Picture live.svg");
  assert.equal(await page.locator(".sheet img").count(), 1);
}

function writePageAlone(name: string): URL {
  write(name, read("block.step"));
  write(
    "noted.mold",
    `param note = "</script><script>alert(1)</script>"\n# trade secret\n${block}`,
  );
  const svg = `xmlns="http://www.w3.org/2000/svg" width="9" height="9"`;
  write("live.svg", `<svg ${svg} onload="alert(1)"><script>alert(2)</script></svg>`);
  run("convert", "block.step", "-o", "block.msh");
  run("draw", "block.step", "-o", "block.dxf");
  const files = [writeProgram(), name, "noted.mold", "block.msh", "block.dxf", "live.svg"];
  run("view", ...files, "-o", "page.html");
  const text = read("page.html").toString();
  assert.match(text, /connect-src 'none'/);
  assert.match(text, /three\.js authors\s+Permission is hereby granted/);
  return pathToFileURL(pathOf("page.html"));
}

function viewTiles(): Promise<void> {
  const options = ["--pitch", "0.085", "--tiles", "25"];
  const { triangles } = run<{ triangles: number }>(
    "grain",
    "block.step",
    "-o",
    "tiles",
    ...options,
  );
  assert.ok(triangles > 1e6);
  return view(["tiles/"], async (user) => {
    assert.equal(numberIn(await user.fact("Triangles")), triangles);
    const full = await user.share(isPart);
    assert.deepEqual(await user.statesAfter("f"), ["drawing", "rough", "drawn"]);
    assert.ok(full > 0.2);
    await user.press("Enter");
    assert.match(await user.fact("Picked"), /^Face \d+$/);
  });
}

const plate = `export subtract(union([box([0, 0, 0], [80, 40, 6]), cylinder([70, 30, 5], [0, 0, 5], 2)]),
  [cylinder([h[0], 20, -1], [0, 0, 8], h[1]) for h in [[15, 6], [40, 4], [60, 1.5]]])`;

void describe("the page", () => {
  before(async () => {
    run("build", write("block.mold", block), "-o", "block.step");
    run("build", write("ball.mold", "export sphere([0, 0, 0], 5)"), "-o", "ball.step");
    browser = await launch();
  });
  after(() => browser.close());

  void it("orbits, picks, shades and cuts a part", () =>
    view(["block.step", "ball.step"], checkPart));

  void it("previews a grain, and exports the bytes of the command shown", () =>
    view(["block.step"], checkGrain));

  void it("offers the built-in textures and the mappings, each with its own options", () =>
    view([write("sheet.obj", [...sheet, "f 1/1 2/2 3/3 4/4", ""].join("\n"))], checkMappings));

  void it("opens a folder of tiles, and draws a likeness first if it is heavy", viewTiles);

  void it("follows a model's sliders and its file, and keeps the last good shape", () =>
    view([write("model.mold", model("30"))], checkModel));

  void it("downloads a mesh with the genus that the ticks imply", () => {
    run("simplify", write("plate.mold", plate), "-o", "plate.mlod");
    return view(["plate.mlod"], checkFeatures);
  });

  void it("shows a scan's deviation, knots and accumulated curvature", () => {
    const fit = writeScan();
    return view(["scan.step", "scan.xyz"], (user) => checkScan(user, fit));
  });

  void it("scrubs through a cut, and jumps to any gouge", () =>
    view(["block.step", writeProgram(), "--stock", "1"], checkProgram));

  void it("checks each tool of a program with what its comments say", () => {
    const tools = [
      "--tool flat:8 --strategy rough --leave 0.6",
      "--tool ball:6 --strategy raster --stepover 3 --leave 0.2",
      "--tool flat:8 --strategy raster --stepover 6 --leave 0.1",
    ];
    const part = write("dome.mold", "export sphere([0, 0, 0], 6)");
    run(...`mill ${part} -o tools.nc --stock 1 ${tools.join(" --then ")}`.split(" "));
    return view([part, "tools.nc", "--stock", "1"], checkSeveralTools);
  });

  void it("withdraws a verdict when the program or its part changes", () =>
    view([write("slab.mold", slab(10)), write("pass.nc", pass(10))], checkNewProgram));

  void it("follows a model's file in its grain", () =>
    view([write("slab.mold", slab(10))], checkGrainFollows));

  void it("shows reports as text, and only the message of a broken part", () =>
    view([write("empty.stl", ""), ...writeReports()], checkReports));

  void it("stands alone, and keeps names and texts as text", () => {
    const name = "<!--<script><img src=x onerror=alert(1)>&amp;.step";
    return visit(writePageAlone(name), (user) => checkPageAlone(user, name));
  });
});
