/** What the program's tab draws: the path, the tool and the stock. */
import {
  type Box3,
  BufferAttribute,
  Group,
  LatheGeometry,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  ShaderMaterial,
  Vector2,
  Vector3,
} from "three";
import type { Bounds, Triple } from "../frames";
import { Paint } from "../paint";
import { leftScale, type Scale } from "../scales";
import { boxOf, geometryOf } from "../shape";

/** The program as waypoints. A move is named by the waypoint at which it ends. */
export interface Moves {
  bounds: Bounds;
  start: Record<string, string | undefined>;
  feed_length: number;
  minutes: number;
  tips: Float32Array;
  lines: Uint32Array;
  rapids: Uint8Array;
  line_starts: Uint32Array;
  text: Uint8Array;
}

export interface Moment {
  volume_cut: number;
  heights: Float32Array;
  left: Float32Array;
}

export interface Cutter {
  radius: number;
  corner_radius: number;
  /** One past the last waypoint that it makes. */
  end: number;
}

export interface Block extends Moment {
  origin: Triple;
  resolution: number;
  cutters: Cutter[];
  leave: number;
  tolerance: number;
  points: Float32Array;
  corners: Uint32Array;
}

export const feedColor = "#1c3f8f";
export const rapidColor = "#f07c12";
/** What the meshes of the part and of the arcs can add to a depth, mm. */
const displayError = 0.005;

/** The first index below `length` for which `holds`, which must hold from there on. */
export function firstWhere(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The feeds or the rapids, drawn up to some waypoint. */
export class Trail {
  readonly object: LineSegments;
  private readonly ends: Uint32Array;

  constructor(moves: Moves, rapid: boolean) {
    const isMine = (i: number) => i > 0 && (moves.rapids[i] === 1) === rapid;
    this.ends = new Uint32Array(2 * moves.rapids.reduce((sum, _, i) => sum + Number(isMine(i)), 0));
    for (let i = 0, next = 0; i < moves.rapids.length; ++i) {
      if (isMine(i)) [this.ends[next++], this.ends[next++]] = [i - 1, i];
    }
    const material = rapid
      ? new LineBasicMaterial({ color: rapidColor })
      : new LineBasicMaterial({ color: feedColor, transparent: true, opacity: 0.55 });
    this.object = new LineSegments(geometryOf(moves.tips, this.ends), material);
    boxOf(moves.bounds).getCenter(this.object.position);
  }

  reach(waypoint: number): void {
    const count = firstWhere(this.ends.length / 2, (i) => this.ends[2 * i + 1] > waypoint);
    this.object.geometry.setDrawRange(0, 2 * count);
  }
}

/** The cutter with its tip at the origin. It is half clear, so that it hides no gouge. */
export function cutterOf({ radius, corner_radius: corner }: Cutter, box: Box3): Group {
  const length = Math.max(4 * radius, 0.15 * box.min.distanceTo(box.max));
  const profile = [new Vector2(0, 0)];
  for (let step = 0; step <= 8; ++step) {
    const angle = (step * Math.PI) / 16;
    const x = radius - corner + corner * Math.sin(angle);
    profile.push(new Vector2(x, corner * (1 - Math.cos(angle))));
  }
  profile.push(new Vector2(radius, length), new Vector2(0, length));
  const material = new ShaderMaterial({
    transparent: true,
    vertexShader: `varying vec3 facing;
      void main() {
        facing = normalMatrix * normal;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: `varying vec3 facing;
      void main() {
        float shine = pow(max(dot(normalize(facing), vec3(-0.4, 0.2, 0.894)), 0.0), 4.0);
        gl_FragColor = vec4(vec3(0.16, 0.19, 0.24) + 0.6 * shine, 0.6);
      }`,
  });
  return new Group().add(new Mesh(new LatheGeometry(profile, 32).rotateX(Math.PI / 2), material));
}

/** The block, colored by what is left on the part beyond what the last tool leaves. */
export class Stock {
  readonly object: Mesh;
  readonly scale: Scale;
  readonly box: Box3;
  readonly paint = new Paint();

  constructor(readonly block: Block) {
    const geometry = geometryOf(block.points, block.corners);
    geometry.setAttribute("value", new BufferAttribute(block.left, 1));
    geometry.computeBoundingBox();
    this.object = new Mesh(geometry, this.paint.material);
    this.object.position.set(...block.origin);
    this.object.frustumCulled = false;
    this.box = (geometry.boundingBox as Box3).clone().translate(new Vector3(...block.origin));
    this.scale = leftScale(block.tolerance + displayError);
    this.paint.use("value", this.scale);
    this.paint.uniforms.facets.value = true;
    this.show(block);
  }

  show({ heights, left }: Moment): void {
    for (let i = 0; i < heights.length; ++i) {
      this.block.points[3 * i + 2] = heights[i];
      this.block.left[i] = left[i] - this.block.leave;
    }
    const { position, value } = this.object.geometry.attributes;
    position.needsUpdate = value.needsUpdate = true;
  }
}
