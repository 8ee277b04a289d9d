/** The pointer and the keys on the canvas. */
import type { Triple } from "./frames";
import type { Orbit } from "./orbit";

export interface Steered {
  orbit: Orbit;
  moved(): void;
  /** `adds` is set with Shift, Ctrl or Command. */
  clicked(x: number, y: number, adds: boolean): void;
}

export const views: [name: string, from: Triple][] = [
  ["Corner", [1, -1.4, 1]],
  ["Top", [0, 0, 1]],
  ["Front", [0, -1, 0]],
  ["Right", [1, 0, 0]],
  ["Bottom", [0, 0, -1]],
  ["Back", [0, 1, 0]],
  ["Left", [-1, 0, 0]],
];

export const keyHelp: [string, string][] = [
  ["Orbit", "Drag, or the arrows"],
  ["Pan", "Right-drag, or Shift with either"],
  ["Zoom", "Wheel, or + and −"],
  ["Fit to view", "F"],
  ["Standard views", "1 to 7"],
  ["Pick", "Click, or Enter for the middle"],
  ["Pick more", "Shift with either"],
];

/** A pointer that moves less than this many pixels has clicked. */
const clickPixels = 4;
const radiansPerPixel = 0.008;
const keyTurn = Math.PI / 18;
const keyPan = 0.1;
const keyZoom = 1.25;
const arrows: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Returns whether the key moves the view. */
function press({ key, shiftKey }: KeyboardEvent, orbit: Orbit): boolean {
  const arrow = arrows[key];
  const view = /^[1-7]$/.test(key) && views[Number(key) - 1];
  if (arrow && shiftKey) orbit.pan(keyPan * arrow[0], -keyPan * arrow[1]);
  else if (arrow) orbit.turn(keyTurn * arrow[0], keyTurn * arrow[1]);
  else if (key === "+" || key === "=") orbit.zoom(keyZoom);
  else if (key === "-") orbit.zoom(1 / keyZoom);
  else if (view || key.toLowerCase() === "f") {
    if (view) orbit.lookFrom(view[1]);
    orbit.fit();
  } else return false;
  return true;
}

export function steer(canvas: HTMLElement, current: () => Steered | undefined): void {
  const pointers = new Map<number, PointerEvent>();
  let travel = 0;
  const placeOf = (event: MouseEvent): [number, number] => [
    (2 * event.offsetX) / canvas.clientWidth - 1,
    1 - (2 * event.offsetY) / canvas.clientHeight,
  ];
  const drag = (event: PointerEvent, before: PointerEvent, orbit: Orbit) => {
    const [x, y] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pointers.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      const gap = (e: PointerEvent) =>
        Math.hypot(e.clientX - other.clientX, e.clientY - other.clientY);
      orbit.zoom((gap(event) + 1) / (gap(before) + 1));
      orbit.pan(x / canvas.clientWidth, -y / canvas.clientHeight);
    } else if (event.buttons > 1 || event.shiftKey) {
      orbit.pan((2 * x) / canvas.clientWidth, (-2 * y) / canvas.clientHeight);
    } else orbit.turn(radiansPerPixel * x, radiansPerPixel * y);
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travel = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, steered] = [pointers.get(event.pointerId), current()];
    if (!before || !steered) return;
    travel += Math.hypot(event.clientX - before.clientX, event.clientY - before.clientY);
    pointers.set(event.pointerId, event);
    if (travel < clickPixels) return;
    drag(event, before, steered.orbit);
    steered.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travel < clickPixels && event.button === 0) {
      current()?.clicked(...placeOf(event), event.shiftKey || event.ctrlKey || event.metaKey);
    }
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  const wheel = (event: WheelEvent) => {
    event.preventDefault();
    current()?.orbit.zoom(wheelZoom(event), ...placeOf(event));
    current()?.moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const steered = current();
    if (!steered || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter") steered.clicked(0, 0, event.shiftKey);
    else if (press(event, steered.orbit)) steered.moved();
    else return;
    event.preventDefault();
  });
}

/** Above 1 to come closer. A pinch on a touchpad comes as small steps with Ctrl. */
export function wheelZoom({ deltaY, deltaMode, ctrlKey }: WheelEvent): number {
  return Math.exp(-deltaY * (deltaMode > 0 ? 0.05 : ctrlKey ? 0.01 : 0.0015));
}
