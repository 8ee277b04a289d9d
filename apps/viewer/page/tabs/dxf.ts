/** The flat entities of a DXF file, as SVG. */
import { svg } from "../dom";

interface Entity {
  type: string;
  groups: [code: number, value: string][];
}

export interface Drawing {
  picture: SVGSVGElement;
  /** The kinds of entity that are not drawn. */
  skipped: string[];
}

function entitiesOf(text: string): Entity[] {
  const rows = text.split("\n");
  const entities: Entity[] = [];
  let inside = false;
  for (let i = 0; i + 1 < rows.length; i += 2) {
    const [code, value] = [Number(rows[i]), rows[i + 1]];
    if (!inside) inside = code === 2 && value.trim() === "ENTITIES";
    else if (code !== 0) entities.at(-1)?.groups.push([code, value]);
    else if (value.trim() === "ENDSEC") break;
    else entities.push({ type: value.trim(), groups: [] });
  }
  if (!inside) throw new Error("This is no DXF file in text form: it has no section of entities.");
  return entities;
}

const valueOf = ({ groups }: Entity, code: number) => groups.find(([c]) => c === code)?.[1];
const numberOf = (entity: Entity, code: number) => Number(valueOf(entity, code)) || 0;
/** SVG's y runs down. */
const pointOf = (entity: Entity, code: number) =>
  `${numberOf(entity, code)} ${-numberOf(entity, code + 10)}`;

/** Each group of `startCode` begins a loop. A bulge is the tangent of a quarter of an arc's angle. */
function outline({ groups }: Entity, startCode: number, isClosed: boolean): string {
  const loops: { x: number; y: number; bulge: number }[][] = [];
  for (const [code, text] of groups) {
    const point = loops.at(-1)?.at(-1);
    if (code === startCode) loops.push([]);
    else if (code === 10) loops.at(-1)?.push({ x: Number(text), y: 0, bulge: 0 });
    else if (code === 20 && point) point.y = -Number(text);
    else if (code === 42 && point) point.bulge = Number(text);
    else if (code === 75) break;
  }
  const steps = loops.flatMap((loop) =>
    (isClosed ? [...loop, ...loop.slice(0, 1)] : loop).map(({ x, y }, i, all) => {
      if (i === 0 || all[i - 1].bulge === 0) return `${i === 0 ? "M" : "L"}${x} ${y}`;
      const { bulge, ...from } = all[i - 1];
      const r = (Math.hypot(x - from.x, y - from.y) * (1 + bulge ** 2)) / Math.abs(4 * bulge);
      return `A${r} ${r} 0 ${Number(Math.abs(bulge) > 1)} ${Number(bulge < 0)} ${x} ${y}`;
    }),
  );
  return steps.join("");
}

function arc(entity: Entity): string {
  const [x, y, r, from, to] = [10, 20, 40, 50, 51].map((code) => numberOf(entity, code));
  const at = (angle: number) =>
    `${x + r * Math.cos((angle * Math.PI) / 180)} ${-y - r * Math.sin((angle * Math.PI) / 180)}`;
  const sweep = (to - from + 720) % 360 || 360;
  const half = `A${r} ${r} 0 0 0 `;
  return `M${at(from)}${half}${at(from + sweep / 2)}${half}${at(from + sweep)}`;
}

function lettering(entity: Entity): SVGElement {
  const words = (valueOf(entity, 1) ?? "")
    .replace(/\\U\+([0-9A-F]{4})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replaceAll("%%%", "%")
    .replaceAll("^ ", "^");
  const isCentered = numberOf(entity, 72) === 1;
  const place = pointOf(entity, isCentered ? 11 : 10);
  const transform = `translate(${place}) rotate(${-numberOf(entity, 50)})`;
  // DXF gives the height of a capital.
  const attributes = { transform, "font-size": 1.4 * numberOf(entity, 40) };
  return svg("text", { ...attributes, "text-anchor": isCentered ? "middle" : "start" }, words);
}

function elementOf(entity: Entity): SVGElement | undefined {
  const layer = valueOf(entity, 8)?.trim().toLowerCase();
  const stroke = (d: string) => svg("path", { d, class: layer === "hidden" ? "dashed" : "" });
  const fill = (d: string) => svg("path", { d, class: "filled" });
  switch (entity.type) {
    case "LINE":
      return stroke(`M${pointOf(entity, 10)}L${pointOf(entity, 11)}`);
    case "LWPOLYLINE":
      return stroke(outline(entity, 90, numberOf(entity, 70) % 2 === 1));
    case "ARC":
    case "CIRCLE":
      return stroke(arc(entity));
    case "SOLID":
      return fill(`M${[10, 11, 13, 12].map((code) => pointOf(entity, code)).join("L")}Z`);
    case "HATCH":
      return fill(outline(entity, 92, true));
    case "TEXT":
      return lettering(entity);
    default:
      return undefined;
  }
}

export function drawDxf(text: string): Drawing {
  const picture = svg("svg", { class: "dxf", role: "img", "aria-label": "Drawing" });
  const skipped = new Set<string>();
  for (const entity of entitiesOf(text)) {
    const element = elementOf(entity);
    if (element) picture.append(element);
    else skipped.add(entity.type);
  }
  return { picture, skipped: [...skipped] };
}
