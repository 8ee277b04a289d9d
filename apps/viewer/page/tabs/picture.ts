import { button, type Fact, Facts, group, hint } from "../controls";
import { type Gray, html, paint } from "../dom";
import { wheelZoom } from "../steering";
import { figure } from "../words";
import type { Workspace } from "../workspace";
import { drawDxf } from "./dxf";

interface Picture extends Partial<Gray> {
  extension: string;
  bytes?: Uint8Array;
  /** Of a TIFF, before it was averaged down. */
  pixels?: [number, number];
}

const keyPixels = 60;
const keyZoom = 1.25;
const mostZoom = 200;

/** Lets the pointer and the keys move `sheet` within `frame`. Returns what fits it again. */
function makeMovable(frame: HTMLElement, sheet: HTMLElement): () => void {
  let [x, y, scale] = [0, 0, 1];
  const move = (dx: number, dy: number, factor = 1, aboutX = 0, aboutY = 0) => {
    const next = Math.min(Math.max(scale * factor, 0.5), mostZoom);
    x = aboutX + ((x + dx - aboutX) * next) / scale;
    y = aboutY + ((y + dy - aboutY) * next) / scale;
    scale = next;
    sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  };
  const fit = () => move(-x, -y, 1 / scale);
  frame.addEventListener("pointerdown", (event) => frame.setPointerCapture(event.pointerId));
  frame.addEventListener("pointermove", (e) => e.buttons && move(e.movementX, e.movementY));
  frame.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top, width, height } = frame.getBoundingClientRect();
    move(0, 0, wheelZoom(event), event.x - left - width / 2, event.y - top - height / 2);
  });
  const keys: Record<string, (() => void) | undefined> = {
    ArrowLeft: () => move(keyPixels, 0),
    ArrowRight: () => move(-keyPixels, 0),
    ArrowUp: () => move(0, keyPixels),
    ArrowDown: () => move(0, -keyPixels),
    "+": () => move(0, 0, keyZoom),
    "=": () => move(0, 0, keyZoom),
    "-": () => move(0, 0, 1 / keyZoom),
    f: fit,
  };
  frame.addEventListener("keydown", (event) => event.ctrlKey || keys[event.key]?.());
  return fit;
}

function dataAddress(bytes: Uint8Array, type: string): Promise<string> {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve(reader.result as string));
    reader.readAsDataURL(new Blob([bytes], { type }));
  });
}

/** Puts the picture on the sheet. Returns its size, and any notes. */
async function place(picture: Picture, sheet: HTMLElement): Promise<[Fact, string[]]> {
  const { extension, bytes, pixels } = picture;
  if (!bytes) {
    sheet.append(paint(html("canvas"), picture as Gray));
    return [["Size", `${pixels?.join(" × ")} pixels`], ["Shown as heights: white is the highest."]];
  }
  if (extension === ".dxf") {
    const { picture: drawing, skipped } = drawDxf(new TextDecoder().decode(bytes));
    sheet.append(drawing);
    const { x, y, width, height } = drawing.getBBox();
    const margin = 0.03 * Math.max(width, height);
    const box = [x - margin, y - margin, width + 2 * margin, height + 2 * margin];
    drawing.setAttribute("viewBox", box.join(" "));
    const notes = skipped.length > 0 ? [`Not drawn: ${skipped.join(", ")}.`] : [];
    return [["Size", `${figure(width, 4)} × ${figure(height, 4)} drawing units`], notes];
  }
  // As an image, an SVG runs no script and loads nothing. As data, it has an origin of its own even
  // if the user opens it in a tab.
  const isSvg = extension === ".svg";
  const src = await dataAddress(bytes, isSvg ? "image/svg+xml" : "image/png");
  const image = html("img", { src, alt: "The picture", draggable: "false" });
  await image.decode().catch(() => {
    throw new Error(`The file is damaged, or is no ${extension.slice(1).toUpperCase()}.`);
  });
  sheet.append(image);
  return [!isSvg && ["Size", `${image.naturalWidth} × ${image.naturalHeight} pixels`], []];
}

export function openPicture(space: Workspace): void {
  const sheet = html("div", { class: "sheet" });
  const frame = html("div", { class: "picture", tabindex: 0, "aria-label": "Picture" }, sheet);
  const fit = html("div", { class: "card strip" }, button("Fit", makeMovable(frame, sheet)));
  const facts = new Facts();
  space.view.prepend(frame, html("div", { class: "tools" }, fit));
  const keys = hint("Drag or use the arrows to move it. The wheel, + and − zoom, and F fits.");
  space.panel.append(group("Picture", facts.element, keys));
  space.lane().run(async (job) => {
    const [size, notes] = await place(await job.ask<Picture>("picture"), sheet);
    facts.show([size], notes);
  });
}
