/** The one shader that draws parts, stock and points. */
import {
  Color,
  DataTexture,
  DoubleSide,
  RedFormat,
  ShaderMaterial,
  Vector3,
  type IUniform,
} from "three";
import { mostMarks, type Scale } from "./scales";

/** What gives the color. The order is that of the shader's constants. */
export const modes = ["plain", "zebra", "curvature", "gaussian", "draft", "value"] as const;
export type Mode = (typeof modes)[number];

const tintColumns = 1024;

const vertexShader = /* glsl */ `
  #include <clipping_planes_pars_vertex>
  attribute float face;
  attribute vec2 curvature;
  attribute float value;
  uniform int mode;
  uniform sampler2D tints;
  uniform float pointSize;
  varying vec3 place;
  varying vec3 facing;
  varying float amount;
  varying float tint;

  void main() {
    vec4 mvPosition = modelViewMatrix * vec4(position, 1.0);
    place = mvPosition.xyz;
    facing = normalMatrix * normal;
    amount = mode == 2 ? curvature.x : mode == 3 ? curvature.y : value;
    ivec2 texel = ivec2(int(face) % ${tintColumns}, int(face) / ${tintColumns});
    tint = texel.y < textureSize(tints, 0).y ? texelFetch(tints, texel, 0).r : 0.0;
    gl_PointSize = pointSize;
    gl_Position = projectionMatrix * mvPosition;
    #include <clipping_planes_vertex>
  }`;

const fragmentShader = /* glsl */ `
  #include <clipping_planes_pars_fragment>
  uniform int mode;
  uniform bool facets;
  uniform bool capped;
  uniform vec3 pull;
  uniform float stripe;
  uniform int markCount;
  uniform bool stepped;
  uniform float marks[${mostMarks}];
  uniform vec3 colors[${mostMarks + 1}];
  varying vec3 place;
  varying vec3 facing;
  varying float amount;
  varying float tint;

  const vec3 clay = vec3(0.81, 0.80, 0.78);
  const vec3 accent = vec3(0.20, 0.47, 0.93);

  vec3 scaled(float at) {
    vec3 color = colors[0];
    for (int i = 0; i < markCount; ++i) {
      if (at > marks[i] && stepped) {
        color = colors[i + 1];
      } else if (at > marks[i] && i + 1 < markCount) {
        color = mix(colors[i], colors[i + 1], min((at - marks[i]) / (marks[i + 1] - marks[i]), 1.0));
      }
    }
    return color;
  }

  vec3 zebra(vec3 n) {
    float phase = degrees(atan(n.y, n.z)) / stripe;
    float blur = clamp(2.0 * fwidth(phase), 1e-4, 1.0);
    float white = smoothstep(0.5 - blur, 0.5 + blur, abs(2.0 * fract(phase) - 1.0));
    return mix(vec3(0.10, 0.11, 0.13), vec3(0.97), white);
  }

  float along(vec3 n, vec3 direction) {
    return clamp(dot(n, mat3(viewMatrix) * direction), -1.0, 1.0);
  }

  void main() {
    #include <clipping_planes_fragment>
  #ifdef POINTS
    gl_FragColor = vec4(mode == 5 ? scaled(amount) : vec3(0.36, 0.40, 0.46), 1.0);
  #else
    vec3 outward = facets ? normalize(cross(dFdx(place), dFdy(place))) : normalize(facing);
    outward *= facets && !gl_FrontFacing ? -1.0 : 1.0;
    vec3 n = gl_FrontFacing ? outward : -outward;
    float key = max(dot(n, normalize(vec3(-0.55, 0.62, 0.56))), 0.0);
    float fill = max(dot(n, normalize(vec3(0.8, -0.1, 0.55))), 0.0);
    float light = 0.36 + 0.60 * key + 0.24 * fill + 0.08 * max(n.z, 0.0);
    float gloss = 0.10 * pow(max(dot(n, normalize(vec3(-0.3, 0.35, 0.89))), 0.0), 30.0);
    vec3 color = mix(clay, accent, tint) * light + gloss;
    if (mode == 1) {
      color = mix(zebra(n), accent, 0.6 * tint);
    } else if (mode > 1) {
      // A wall drawn at 3 degrees belongs to the band from 3, however its normal was rounded.
      float draft = degrees(asin(along(outward, pull)));
      vec3 own = scaled(mode == 4 ? draft + 0.01 * sign(draft) : amount);
      // The sides of a block are not above the part, and have no material left to speak of.
      bool isSide = mode == 5 && abs(along(n, vec3(0.0, 0.0, 1.0))) < 0.002;
      color = (isSide ? clay : own) * (0.40 + 0.58 * light);
      // A tint would pass for a color of the legend, so what is picked gets white dots.
      bool isDot = all(lessThan(mod(gl_FragCoord.xy, 6.0), vec2(2.0)));
      color = isDot ? mix(color, vec3(1.0), min(1.3 * tint, 1.0)) : color;
    }
    if (capped && !gl_FrontFacing) {
      color = mod(gl_FragCoord.x + gl_FragCoord.y, 9.0) < 1.5 ? vec3(0.62, 0.33, 0.16)
                                                              : vec3(0.93, 0.66, 0.42);
    }
    gl_FragColor = vec4(color, 1.0);
  #endif
  }`;

function tintTexture(bytes: Uint8Array): DataTexture {
  const texture = new DataTexture(bytes, tintColumns, bytes.length / tintColumns, RedFormat);
  texture.needsUpdate = true;
  return texture;
}

export class Paint {
  readonly uniforms = {
    mode: { value: 0 },
    facets: { value: false },
    /** Inside a closed shape, what is seen from behind is its cut face. */
    capped: { value: false },
    pull: { value: new Vector3(0, 0, 1) },
    /** Degrees for each pair of stripes. */
    stripe: { value: 10 },
    pointSize: { value: 2 },
    tints: { value: tintTexture(new Uint8Array(tintColumns)) },
    markCount: { value: 0 },
    stepped: { value: false },
    marks: { value: new Float32Array(mostMarks) },
    colors: { value: Array.from({ length: mostMarks + 1 }, () => new Color()) },
  } satisfies Record<string, IUniform>;

  readonly material: ShaderMaterial;

  constructor(kind: "surface" | "points" = "surface") {
    this.material = new ShaderMaterial({
      uniforms: this.uniforms,
      defines: { POINTS: kind === "points" },
      vertexShader,
      fragmentShader,
      clipping: true,
      side: DoubleSide,
      // Lines that lie on the surface are drawn over it.
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
    });
  }

  use(mode: Mode, scale?: Scale): void {
    this.uniforms.mode.value = modes.indexOf(mode);
    if (scale) {
      this.uniforms.markCount.value = scale.marks.length;
      this.uniforms.stepped.value = scale.stepped;
      this.uniforms.marks.value.set(scale.marks);
      scale.colors.forEach((color, i) => this.uniforms.colors.value[i].set(color));
    }
  }

  /** By face, counted from 0: how much of the accent color it takes, from 0 to 1. */
  tint(faces: Map<number, number>): void {
    const last = [...faces.keys()].reduce((a, b) => Math.max(a, b), 0);
    const bytes = new Uint8Array(tintColumns * (Math.floor(last / tintColumns) + 1));
    for (const [face, strength] of faces) bytes[face] = 255 * strength;
    this.uniforms.tints.value.dispose();
    this.uniforms.tints.value = tintTexture(bytes);
  }
}
