import { Box3, MathUtils, OrthographicCamera, Ray, Sphere, Vector3 } from "three";
import type { Triple } from "./frames";

/** A fitted box leaves this share of the view free. */
const margin = 0.2;
const closestZoom = 1e-5;
const widestZoom = 50;

/** A parallel view that turns about z, as on a turntable. Screen places run from -1 to 1. */
export class Orbit {
  readonly camera = new OrthographicCamera();
  readonly target = new Vector3();
  /** All that there is to see. */
  readonly box = new Box3();
  /** Of the view, mm. */
  height = 100;
  aspect = 1;
  private azimuth = 0;
  private elevation = 0;

  constructor(from: Triple) {
    this.lookFrom(from);
  }

  /** The unit vector from the part to the eye. */
  get from(): Vector3 {
    const level = Math.cos(this.elevation);
    const { azimuth } = this;
    return new Vector3(
      level * Math.cos(azimuth),
      level * Math.sin(azimuth),
      Math.sin(this.elevation),
    );
  }

  get right(): Vector3 {
    return new Vector3(-Math.sin(this.azimuth), Math.cos(this.azimuth), 0);
  }

  get up(): Vector3 {
    return this.from.cross(this.right);
  }

  get size(): number {
    return this.box.isEmpty() ? 1 : Math.max(this.box.min.distanceTo(this.box.max), 1e-6);
  }

  lookFrom([x, y, z]: Triple): void {
    this.azimuth = x === 0 && y === 0 ? -Math.PI / 2 : Math.atan2(y, x);
    this.elevation = Math.atan2(z, Math.hypot(x, y));
  }

  /** By radians. It may go on over the poles. */
  turn(across: number, down: number): void {
    this.azimuth -= Math.cos(this.elevation) < -1e-9 ? -across : across;
    this.elevation += down;
  }

  /** Moves the picture by so much of the screen. */
  pan(x: number, y: number): void {
    this.target.addScaledVector(this.right, (-x * this.aspect * this.height) / 2);
    this.target.addScaledVector(this.up, (-y * this.height) / 2);
  }

  /** What is at `x` and `y` stays there. */
  zoom(factor: number, x = 0, y = 0): void {
    const { size } = this;
    this.pan(-x, -y);
    this.height = MathUtils.clamp(this.height / factor, closestZoom * size, widestZoom * size);
    this.pan(x, y);
  }

  fit(): void {
    if (this.box.isEmpty()) return;
    const size = this.box.getSize(new Vector3());
    const extent = ({ x, y, z }: Vector3) =>
      Math.abs(x) * size.x + Math.abs(y) * size.y + Math.abs(z) * size.z;
    const needed = Math.max(extent(this.up), extent(this.right) / this.aspect, this.size / 100);
    this.box.getCenter(this.target);
    this.height = needed / (1 - margin);
  }

  /** Brings the camera up to date. */
  aim(): OrthographicCamera {
    const { camera } = this;
    const { center } = this.box.getBoundingSphere(new Sphere());
    const distance = center.sub(this.target).dot(this.from) + 2 * this.size;
    camera.position.copy(this.target).addScaledVector(this.from, distance);
    camera.up.copy(this.up);
    camera.lookAt(camera.position.clone().sub(this.from));
    const [x, y] = [(this.aspect * this.height) / 2, this.height / 2];
    Object.assign(camera, { left: -x, right: x, bottom: -y, top: y, near: 0, far: 4 * this.size });
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    return camera;
  }

  rayAt(x: number, y: number): Ray {
    return new Ray(new Vector3(x, y, -1).unproject(this.aim()), this.from.negate());
  }
}
