// One WebGL context, and the few things that a plan asks of it which are no single call.
"use strict";
/* exported Run, invoke, pause */

/** @typedef {{ program: WebGLProgram, locations: Map<string, WebGLUniformLocation | null> }} Linked */

/** @param {number} milliseconds @returns {Promise<void>} */
function pause(milliseconds) {
  return new Promise((resume) => setTimeout(resume, milliseconds));
}

/** Calls a method by its name. @param {object} receiver @param {string} method @param {unknown[]} values @returns {unknown} */
function invoke(receiver, method, values) {
  const body = Reflect.get(receiver, method);
  if (typeof body !== "function") throw new TypeError(`${method} is missing`);
  return body.apply(receiver, values);
}

class Run {
  /** Enables those of the extensions that there are. @param {string} type @param {string[]} extensions */
  constructor(type, extensions) {
    this.canvas = Object.assign(document.createElement("canvas"), { width: 1, height: 1 });
    let refusal = "getContext returned null";
    this.canvas.addEventListener("webglcontextcreationerror", (event) => {
      refusal = /** @type {WebGLContextEvent} */ (event).statusMessage || refusal;
    });
    const attributes = { alpha: true, depth: true, stencil: true, antialias: false, preserveDrawingBuffer: true };
    const gl = /** @type {WebGL2RenderingContext | null} */ (this.canvas.getContext(type, attributes));
    if (!gl) throw new Error(refusal);
    this.gl = gl;
    this.framebufferTargets = type === "webgl2" ? [gl.FRAMEBUFFER, gl.READ_FRAMEBUFFER] : [gl.FRAMEBUFFER];
    this.extensions = extensions.filter((name) => gl.getExtension(name));
    /** The plan's objects. @type {object[]} */
    this.objects = [];
    /** The class of each. @type {string[]} */
    this.classes = [];
    /** The plan's programs. @type {Linked[]} */
    this.programs = [];
    /** By their sources. @type {Map<string, Linked>} */
    this.linked = new Map();
  }

  /** A change of size clears the default framebuffer (WebGL 1.0 §2.2). @param {number} width @param {number} height */
  window(width, height) {
    if (this.canvas.width === width && this.canvas.height === height) this.canvas.width = width === 1 ? 2 : 1;
    Object.assign(this.canvas, { width, height });
  }

  /**
   * @param {number} index
   * @param {[number, string][]} stages each shader's type and source
   * @param {string[]} attributes by location
   * @returns {string | null} why it failed
   */
  link(index, stages, attributes) {
    const { gl } = this;
    const key = stages.join();
    const linked = this.linked.get(key) ?? { program: gl.createProgram(), locations: new Map() };
    this.programs[index] = linked;
    if (this.linked.has(key)) return null;
    for (const [type, source] of stages) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) return `a shader did not compile: ${gl.getShaderInfoLog(shader)}`;
      gl.attachShader(linked.program, shader);
      gl.deleteShader(shader);
    }
    attributes.forEach((name, location) => gl.bindAttribLocation(linked.program, location, name));
    gl.linkProgram(linked.program);
    if (!gl.getProgramParameter(linked.program, gl.LINK_STATUS)) return `a program did not link: ${gl.getProgramInfoLog(linked.program)}`;
    this.linked.set(key, linked);
    return null;
  }

  /** @param {number | null} index */
  use(index) {
    this.gl.useProgram(index === null ? null : this.programs[index].program);
  }

  /** Of the program in use. @param {number} index @param {string} method @param {string} name @param {number[]} values */
  uniform(index, method, name, values) {
    const { program, locations } = this.programs[index];
    if (!locations.has(name)) locations.set(name, this.gl.getUniformLocation(program, name));
    invoke(this.gl, method, [locations.get(name), values]);
  }

  /** Replaces any earlier object at this index. @param {number} index @param {string} kind such as "Texture" @returns {object} */
  create(index, kind) {
    if (this.objects[index]) invoke(this.gl, `delete${kind}`, [this.objects[index]]);
    this.classes[index] = kind;
    this.objects[index] = /** @type {object} */ (invoke(this.gl, `create${kind}`, []));
    return this.objects[index];
  }

  /** Deletes the plan's objects, the last first. */
  release() {
    while (this.objects.length > 0) {
      const [object, kind] = [this.objects.pop(), this.classes.pop()];
      if (object) invoke(this.gl, `delete${kind}`, [object]);
    }
  }

  /** Clears every error flag. @returns {[number, boolean]} the first, and whether it is for an unsupported framebuffer */
  error() {
    const { gl } = this;
    let first = gl.getError();
    for (let next = first, left = 16; next !== gl.NO_ERROR && left > 0; left--) {
      next = gl.getError();
      if (next === gl.OUT_OF_MEMORY || next === gl.CONTEXT_LOST_WEBGL) first = next;
    }
    const isUnsupported = first === gl.INVALID_FRAMEBUFFER_OPERATION
      && this.framebufferTargets.some((target) => gl.checkFramebufferStatus(target) === gl.FRAMEBUFFER_UNSUPPORTED);
    return [first, isUnsupported];
  }

  /** None is available before the event loop has run (WebGL 2.0 §6.23). @param {WebGLQuery} query @returns {Promise<unknown>} */
  async result(query) {
    const { gl } = this;
    while (gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE) === false) {
      gl.flush();
      await pause(0);
    }
    return gl.getQueryParameter(query, gl.QUERY_RESULT);
  }

  /**
   * Reads RGBA bytes. Every pixel may rightly equal one filling of the memory, but not two.
   * @param {number} x @param {number} y @param {number} width @param {number} height @param {number} length
   * @returns {{ bytes: Uint8Array, isUnwritten: boolean }}
   */
  read(x, y, width, height, length) {
    /** @param {number} filling */
    const over = (filling) => {
      const bytes = new Uint8Array(length).fill(filling);
      this.gl.readPixels(x, y, width, height, this.gl.RGBA, this.gl.UNSIGNED_BYTE, bytes);
      return { bytes, isUnwritten: bytes.every((byte) => byte === filling) };
    };
    const { bytes, isUnwritten } = over(0xcd);
    return { bytes, isUnwritten: isUnwritten && over(0x32).isUnwritten };
  }

  /** A browser has room for only a few contexts, and collects garbage when it likes. */
  destroy() {
    this.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
