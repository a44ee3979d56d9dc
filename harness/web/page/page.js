// Makes the calls that a worker sends, and sends back what they returned. It decides nothing.
// src/socket.rs has the other half of the format.
"use strict";
/* global Run, invoke, pause */

/** @typedef {{ type: string, extensions: string[], isShared: boolean }} Opening */
/** @typedef {{ open?: Opening, context?: "shared" | "renewed" | "fresh" }} Header */
/** @typedef {{ object: number } | { class: keyof typeof ARRAYS, start: number, length: number }} Reference */
/** @typedef {null | boolean | number | string | unknown[] | Reference} Sent */
/** @typedef {[returns: boolean, receiver: string, method: string, values: Sent[]]} Command */
/** @typedef {{ results: unknown[], lost: boolean, thrown?: string }} Reply */

const ARRAYS = { Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array };

let served = 0;
let shownAt = -Infinity;

/** @param {string} text */
function show(text) {
  /** @type {HTMLElement} */ (document.getElementById("status")).textContent = text;
  shownAt = performance.now();
}

/** @param {Run} run @returns {object} the `Description` of src/executor.rs */
function describe({ gl, extensions }) {
  const unmasked = gl.getExtension("WEBGL_debug_renderer_info");
  const limits = [gl.MAX_TEXTURE_SIZE, gl.MAX_CUBE_MAP_TEXTURE_SIZE, gl.MAX_RENDERBUFFER_SIZE];
  const products = [/Edg\w*\/\d+/, /Firefox\/\d+/, /Chrome\/\d+/, /Version\/[\d.]+.* Safari/];
  return {
    vendor: String(gl.getParameter(unmasked?.UNMASKED_VENDOR_WEBGL ?? gl.VENDOR)),
    renderer: String(gl.getParameter(unmasked?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)),
    version: String(gl.getParameter(gl.VERSION)),
    browser: products.map((product) => product.exec(navigator.userAgent)?.[0]).find(Boolean) ?? navigator.userAgent,
    extensions,
    maxSize: Math.min(...limits.map((limit) => gl.getParameter(limit)), ...gl.getParameter(gl.MAX_VIEWPORT_DIMS)),
    maxPointSize: Math.max(1, Math.floor(gl.getParameter(gl.ALIASED_POINT_SIZE_RANGE)[1])),
  };
}

/**
 * A browser that has just started may still be trying one GPU after another.
 * @param {Opening} opening @returns {Promise<Run>} a context that has carried out a command
 */
async function firstContext({ type, extensions }) {
  for (let left = 4; ; left--) {
    try {
      const run = new Run(type, extensions);
      if (!run.read(0, 0, 1, 1, 4).isUnwritten) return run;
      run.destroy();
      throw new Error("readPixels wrote nothing");
    } catch (error) {
      if (left === 0) throw error;
      await pause(200);
    }
  }
}

/** The first value of a state, as a number. @param {unknown} value @returns {unknown} */
function plain(value) {
  if (typeof value === "boolean") return Number(value);
  return value instanceof Float32Array || value instanceof Int32Array ? value[0] : value ?? null;
}

/**
 * @param {Run} run @param {Command[]} commands @param {ArrayBuffer} bytes
 * @param {Reply} reply gets the results @param {Uint8Array[]} pixels gets what is read
 */
async function perform(run, commands, bytes, reply, pixels) {
  /** @param {Sent} value @returns {unknown} */
  const argument = (value) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    if ("object" in value) return run.objects[value.object];
    return new ARRAYS[value.class](bytes.slice(value.start, value.start + value.length));
  };
  let [start, isSuspect] = [0, false];
  for (const [returns, name, method, values] of commands) {
    const receiver = name === "gl" ? run.gl : name === "run" ? run : run.gl.getExtension(name);
    const result = invoke(receiver, method, values.map(argument));
    if (!returns) continue;
    if (receiver === run && method === "read") {
      const read = /** @type {ReturnType<Run["read"]>} */ (result);
      reply.results.push([start, read.isUnwritten]);
      pixels.push(read.bytes);
      start += read.bytes.length;
      isSuspect ||= read.isUnwritten;
    } else {
      reply.results.push(plain(result instanceof Promise ? await result : result));
    }
  }
  // When the browser's GPU process dies, calls do nothing for a moment before the context is lost.
  if (isSuspect) await pause(250);
}

/** Offers the page to one worker, which gets a context of its own. */
function offer() {
  const socket = new WebSocket(new URL("socket", document.baseURI.replace(/^http/, "ws")));
  socket.binaryType = "arraybuffer";
  /** @type {{ opening: Opening, shared: Run } | undefined} */
  let session;
  /** @type {boolean | undefined} */
  let isShared;

  /** @param {Header} header @param {Command[]} commands @param {ArrayBuffer} bytes @param {Reply} reply @param {Uint8Array[]} pixels */
  async function serve({ open, context }, commands, bytes, reply, pixels) {
    if (open) {
      isShared = open.isShared;
      if (isShared) offer();
      session = { opening: open, shared: await firstContext(open) };
      reply.results.push(describe(session.shared));
    } else if (session) {
      // A context that cannot be made again is as good as lost.
      reply.lost = true;
      if (context === "renewed") session.shared.destroy();
      const run = context === "shared" ? session.shared : new Run(session.opening.type, session.opening.extensions);
      if (context === "renewed") session.shared = run;
      try {
        await perform(run, commands, bytes, reply, pixels);
      } finally {
        reply.lost = run.gl.isContextLost() || session.shared.gl.isContextLost();
        if (context === "fresh") run.destroy();
      }
    }
  }

  socket.onopen = () => served === 0 && show("Connected.");
  socket.onmessage = async (/** @type {MessageEvent<ArrayBuffer>} */ { data }) => {
    const length = new DataView(data).getUint32(0, true);
    const [header, commands] = JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, length)));
    /** @type {Reply} */
    const reply = { results: [], lost: false };
    /** @type {Uint8Array[]} */
    const pixels = [];
    await serve(header, commands, data.slice(4 + length), reply, pixels).catch((error) => (reply.thrown = String(error)));
    const parts = [new TextEncoder().encode(JSON.stringify(reply)), ...pixels];
    const message = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 4));
    new DataView(message.buffer).setUint32(0, parts[0].length, true);
    parts.reduce((at, part) => (message.set(part, at), at + part.length), 4);
    socket.send(message);
    served += 1;
    if (isShared && performance.now() > shownAt + 1000) show(`Running: ${served} requests so far.`);
  };
  socket.onclose = () => {
    session?.shared.destroy();
    // A headless browser whose keeper was killed with its worker has no other reason to end.
    if (isShared === false) window.close();
    if (isShared === undefined) show(served > 0 ? "The run has ended." : "There is no run at this address.");
  };
}

offer();
