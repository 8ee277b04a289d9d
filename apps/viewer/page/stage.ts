import {
  type Camera,
  ColorManagement,
  LinearSRGBColorSpace,
  Mesh,
  type Plane,
  PlaneGeometry,
  type Scene,
  ShaderMaterial,
  Vector2,
  WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { html } from "./dom";
import { pause } from "./lane";
import type { Shape } from "./shape";
import { steer, type Steered } from "./steering";

// Colors go to the screen as they are written, so that they match the legend's.
ColorManagement.enabled = false;

export interface Staged extends Steered {
  scene: Scene;
  shape?: Shape;
  section?: Plane;
  /** Called before each picture, with the size of a pixel in mm. */
  framed(pixel: number): void;
}

const background = "#eef0f3";
/** The view must rest this long before a heavy shape is drawn in full, ms. */
const restMs = 300;
/** What one batch of its chunks should take, and so the longest that a new view waits, ms. */
const batchMs = 50;
const mostInBatch = 12;

/**
 * The one canvas. It draws only when asked, and never while the last picture is in the making, so a
 * slow graphics card costs frames but does not hold up the page. Its `data-state` is "drawing",
 * "rough" while a likeness stands in, or "drawn".
 */
export class Stage {
  readonly canvas = html("canvas", { tabindex: 0, role: "application", "aria-label": "3D view" });
  private readonly renderer = new WebGLRenderer({
    canvas: this.canvas,
    antialias: true,
    preserveDrawingBuffer: true,
  });
  private readonly hidden = new WebGLRenderTarget(1, 1, { samples: 4 });
  private readonly copier = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({
      uniforms: { picture: { value: this.hidden.texture } },
      vertexShader: "varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1.0); }",
      fragmentShader: `varying vec2 at; uniform sampler2D picture;
        void main() { gl_FragColor = texture2D(picture, at); }`,
    }),
  );
  private staged?: Staged;
  private stale = false;
  private running = false;

  constructor() {
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.renderer.autoClear = false;
    // Asking whether a shader compiled would make the page wait for it.
    this.renderer.debug.checkShaderErrors = false;
    this.copier.frustumCulled = false;
    steer(this.canvas, () => this.staged);
    new ResizeObserver(() => this.redraw(this.staged)).observe(this.canvas);
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw(this.staged));
  }

  present(staged: Staged, parent: HTMLElement): void {
    this.staged = staged;
    parent.prepend(this.canvas);
    this.redraw(staged);
  }

  /** Does nothing for one that is not presented. */
  redraw(staged: Staged | undefined): void {
    if (!staged || staged !== this.staged) return;
    this.stale = true;
    this.canvas.dataset.state = "drawing";
    if (!this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    try {
      while (this.stale && this.staged) {
        await new Promise(requestAnimationFrame);
        this.stale = false;
        await this.draw(this.staged);
      }
      this.canvas.dataset.state = "drawn";
    } finally {
      this.running = false;
    }
  }

  private async draw(staged: Staged): Promise<void> {
    const { renderer, canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (width === 0 || height === 0) return;
    const pixels = new Vector2(width, height).multiplyScalar(Math.min(devicePixelRatio, 2)).floor();
    if (canvas.width !== pixels.x || canvas.height !== pixels.y) {
      renderer.setSize(pixels.x, pixels.y, false);
    }
    staged.orbit.aspect = width / height;
    staged.framed(staged.orbit.height / height);
    const camera = staged.orbit.aim();
    renderer.clippingPlanes = staged.section ? [staged.section] : [];
    this.begin(null);
    renderer.render(staged.scene, camera);
    await this.finished();
    const { shape } = staged;
    if (!shape?.facts.heavy || !shape.root.visible || this.stale) return;
    canvas.dataset.state = "rough";
    for (const start = performance.now(); performance.now() - start < restMs && !this.stale; ) {
      await pause(10);
    }
    if (this.stale) return;
    this.hidden.setSize(pixels.x, pixels.y);
    await this.refine(staged.scene, shape, camera);
  }

  private begin(target: WebGLRenderTarget | null): void {
    this.renderer.setRenderTarget(target);
    this.renderer.setClearColor(background);
    this.renderer.clear();
  }

  /** Draws all the chunks out of sight, a few at a time, and gives up if the view changes. */
  private async refine(scene: Scene, shape: Shape, camera: Camera): Promise<void> {
    const { detail, likeness } = shape;
    this.begin(this.hidden);
    likeness.visible = false;
    this.renderer.render(scene, camera);
    likeness.visible = true;
    let [next, batch] = [0, 1];
    while (!this.stale && (next < detail.children.length || shape.share < 1)) {
      const [start, end] = [performance.now(), Math.min(next + batch, detail.children.length)];
      if (end === next) {
        await pause(batchMs);
        continue;
      }
      detail.children.forEach((chunk, i) => (chunk.visible = i >= next && i < end));
      detail.visible = true;
      this.renderer.render(detail, camera);
      detail.visible = false;
      await this.finished();
      next = end;
      batch = performance.now() - start < batchMs ? Math.min(batch + 1, mostInBatch) : 1;
    }
    if (this.stale) return;
    this.begin(null);
    this.renderer.render(this.copier, camera);
    await this.finished();
  }

  /** Resolves when the graphics card has done all that it was given. */
  private async finished(): Promise<void> {
    const gl = this.renderer.getContext() as WebGL2RenderingContext;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) await pause(2);
    gl.deleteSync(fence);
  }
}
