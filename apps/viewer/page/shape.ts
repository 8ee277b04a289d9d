import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  type Material,
  Mesh,
  type Plane,
  type Ray,
  Sphere,
  Vector3,
} from "three";
import type { Bounds, Triple } from "./frames";

/** What `add_shape` in reply.cpp says of a mesh. */
export interface ShapeHead {
  shape: {
    origin: Triple;
    bounds: Bounds;
    triangles: number;
    heavy: boolean;
    /** The usual sizes of the curvatures. */
    mean: number;
    gaussian: number;
  };
  borders?: Float32Array;
}

export interface Chunk {
  likeness: boolean;
  bounds: Bounds;
  corners: Uint32Array;
  faces: Float32Array;
  points: Float32Array;
  normals: Int16Array;
  curvatures: Float32Array;
}

export interface Pick {
  /** Counted from 0. */
  face: number;
  point: Vector3;
}

export function boxOf({ low, high }: Bounds): Box3 {
  return new Box3(new Vector3(...low), new Vector3(...high));
}

export function geometryOf(points: Float32Array, corners?: Uint32Array): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(points, 3));
  return corners ? geometry.setIndex(new BufferAttribute(corners, 1)) : geometry;
}

/** Segments from their ends, which are offsets from `origin`. */
export function lines(ends: Float32Array, origin: Vector3, color: string): LineSegments {
  const result = new LineSegments(geometryOf(ends), new LineBasicMaterial({ color }));
  result.position.copy(origin);
  return result;
}

/** A mesh in chunks. A heavy one has a likeness, which stands in for it while the view moves. */
export class Shape {
  readonly facts: ShapeHead["shape"];
  readonly box: Box3;
  readonly root = new Group();
  readonly detail = new Group();
  readonly likeness = new Group();
  readonly borders?: LineSegments;
  private readonly chunks: Chunk[] = [];
  private material?: Material;
  private triangles = 0;

  constructor({ shape, borders }: ShapeHead) {
    this.facts = shape;
    this.box = boxOf(shape.bounds);
    this.root.position.set(...shape.origin);
    this.root.add(this.detail, this.likeness);
    this.detail.visible = !shape.heavy;
    if (borders) this.root.add((this.borders = lines(borders, new Vector3(), "#4a4f57")));
  }

  /** Of the triangles that have arrived. */
  get share(): number {
    return this.facts.triangles > 0 ? this.triangles / this.facts.triangles : 1;
  }

  add(chunk: Chunk): void {
    const geometry = geometryOf(chunk.points, chunk.corners)
      .setAttribute("normal", new BufferAttribute(chunk.normals, 4, true))
      .setAttribute("face", new BufferAttribute(chunk.faces, 1))
      .setAttribute("curvature", new BufferAttribute(chunk.curvatures, 2));
    geometry.boundingSphere = boxOf(chunk.bounds).getBoundingSphere(new Sphere());
    (chunk.likeness ? this.likeness : this.detail).add(new Mesh(geometry, this.material));
    if (!chunk.likeness) {
      this.chunks.push(chunk);
      this.triangles += chunk.corners.length / 3;
    }
  }

  paintWith(material: Material): void {
    this.material = material;
    for (const mesh of [...this.detail.children, ...this.likeness.children]) {
      (mesh as Mesh).material = material;
    }
  }

  /** Frees what the graphics card holds. */
  dispose(): void {
    this.root.traverse((object) => (object as Partial<Mesh>).geometry?.dispose());
  }

  /** The first triangle along the ray that `section` does not cut away. */
  pick(worldRay: Ray, section?: Plane): Pick | undefined {
    const origin = this.root.position;
    const ray = worldRay.clone();
    ray.origin.sub(origin);
    const plane = section?.clone().translate(origin.clone().negate());
    const [a, b, c, hit] = [new Vector3(), new Vector3(), new Vector3(), new Vector3()];
    const entries = this.chunks.flatMap((chunk) => {
      const box = boxOf(chunk.bounds).expandByScalar(1e-6 * this.box.min.distanceTo(this.box.max));
      return ray.intersectBox(box, hit) ? { chunk, entry: hit.distanceTo(ray.origin) } : [];
    });
    let best: Pick | undefined;
    let nearest = Infinity;
    for (const { chunk, entry } of entries.sort((p, q) => p.entry - q.entry)) {
      const { corners, points, faces } = chunk;
      for (let i = 0; i < corners.length && entry < nearest; i += 3) {
        a.fromArray(points, 3 * corners[i]);
        b.fromArray(points, 3 * corners[i + 1]);
        c.fromArray(points, 3 * corners[i + 2]);
        if (
          ray.intersectTriangle(a, b, c, false, hit) &&
          hit.distanceTo(ray.origin) < nearest &&
          (!plane || plane.distanceToPoint(hit) >= 0)
        ) {
          nearest = hit.distanceTo(ray.origin);
          best = { face: faces[corners[i]], point: hit.clone().add(origin) };
        }
      }
    }
    return best;
  }
}
