// Runs the case above, and sets the page's title to PASS, FAIL or CANNOT RUN.
"use strict";
/* global Run, ABOUT, EXTENSIONS, PASSES, TYPE, checkBrowser */
/* exported DECODE */

/** @typedef {(pixel: Uint8Array) => number} Decoder */
/** @typedef {((value: number) => boolean) | null} Condition null allows anything */
/** @typedef {number | number[] | null} Allowed one value, any of several, or any at all */

/** @type {Decoder} */
const nibbles = (pixel) => pixel.reduce((value, channel) => (value << 4) | Math.floor((channel + 8) / 17), 0);

/** How the RGBA bytes of a pixel that was read become a value. */
const DECODE = {
  nibbles,
  /** @type {Decoder} */
  red: (pixel) => pixel[0],
  /** @type {(least: number) => Decoder} */
  count: (least) => (pixel) => Math.max(least, nibbles(pixel) >> 4),
  /** @type {(first: number, count: number, threshold: number) => Decoder} */
  bits: (first, count, threshold) => (pixel) =>
    pixel.subarray(0, count).reduceRight((bits, channel) => (bits << 1) | Number(channel >= threshold), 0) << first,
};

/** The browser is within its rights. */
class CannotRun extends Error {}

class Check {
  /** @param {Run} run @param {string[]} failures gets what is wrong */
  constructor(run, failures) {
    this.run = run;
    this.failures = failures;
    /** What was read, the bottom row first. @type {Uint16Array[]} */
    this.planes = [];
  }

  /** @param {boolean} holds @param {string} what */
  require(holds, what) {
    if (!holds) throw new CannotRun(`it needs ${what}`);
  }

  /** @param {number} side */
  size(side) {
    const { gl } = this.run;
    const limits = [gl.MAX_TEXTURE_SIZE, gl.MAX_CUBE_MAP_TEXTURE_SIZE, gl.MAX_RENDERBUFFER_SIZE];
    this.require(limits.every((limit) => gl.getParameter(limit) >= side), `a size of ${side}`);
  }

  /** @param {string | null} log */
  linked(log) {
    if (log !== null) throw new Error(log);
  }

  /** @param {number} status */
  complete(status) {
    const { gl } = this.run;
    this.require(status !== gl.FRAMEBUFFER_UNSUPPORTED || gl.isContextLost(), "these attachments together");
    if (status !== gl.FRAMEBUFFER_COMPLETE) throw new Error(`a complete framebuffer has the status 0x${status.toString(16)}`);
  }

  /** @param {string} doing */
  noError(doing) {
    if (this.error(doing)) throw new Error("the case cannot go on");
  }

  /** @param {string} place @param {Condition} isRight @param {string} expected @returns {boolean} whether there was one */
  error(place, isRight = (error) => error === 0, expected = "NO_ERROR") {
    const [error, isUnsupported] = this.run.error();
    this.require(error !== this.run.gl.OUT_OF_MEMORY, "more memory");
    if (isRight && !isRight(error)) {
      this.require(!isUnsupported, "these attachments together");
      this.failures.push(`${place}: expected ${expected}, got ${error ? `error 0x${error.toString(16)}` : "NO_ERROR"}`);
    }
    return error !== 0;
  }

  /** @param {string} place @param {unknown} value @param {Condition} isRight @param {string} expected */
  answer(place, value, isRight, expected) {
    if (isRight && (value === null || !isRight(Math.trunc(Number(value))))) {
      this.failures.push(`${place}: expected ${expected}, got ${value}`);
    }
  }

  /** @param {number} plane @param {number} pixels @param {ReturnType<Run["read"]>} read @param {Decoder} decode */
  read(plane, pixels, { bytes, isUnwritten }, decode) {
    if (isUnwritten) this.failures.push("readPixels wrote nothing");
    const values = (this.planes[plane] ??= new Uint16Array(pixels));
    for (let at = 0; at < pixels; at++) values[at] |= decode(bytes.subarray(4 * at, 4 * at + 4));
  }

  /** @param {number} plane @param {string} place @param {number} width @param {(Allowed | { times: number, value: Allowed })[]} runs */
  plane(plane, place, width, runs) {
    /** @type {Allowed[]} */
    const expected = runs.flatMap((run) => (run !== null && typeof run === "object" && "times" in run ? Array(run.times).fill(run.value) : [run]));
    const values = this.planes[plane];
    const wrong = [...expected.keys()].filter((at) => expected[at] !== null && ![expected[at]].flat().includes(values[at]));
    if (wrong.length === 0) return;
    const [at] = wrong;
    const first = `(${at % width}, ${Math.floor(at / width)}): expected ${[expected[at]].flat().join(" or ")}, got ${values[at]}`;
    this.failures.push(`${place}: ${wrong.length} of ${expected.length} pixels are wrong; ${first}`);
  }

  /**
   * Which pixels a line touches is open, but how many is not.
   * @param {number} plane @param {string} place @param {number} least @param {number} most @param {[number, number][]} untouched
   */
  fragments(plane, place, least, most, untouched) {
    const changed = untouched.filter(([at, old]) => this.planes[plane][at] !== old).length;
    if (changed < least || changed > most) this.failures.push(`${place}: expected ${least} to ${most} fragments, got ${changed}`);
  }
}

/** @param {string[]} failures @returns {{ gl: WebGL2RenderingContext, run: Run, check: Check }} */
function context(failures) {
  try {
    const run = new Run(TYPE, EXTENSIONS);
    return { gl: run.gl, run, check: new Check(run, failures) };
  } catch (error) {
    throw new CannotRun(`there is no ${TYPE} context: ${error}`);
  }
}

/** @param {string[]} lines gets the renderer @param {string[]} failures */
async function runPasses(lines, failures) {
  const trial = context(failures);
  const unmasked = trial.gl.getExtension("WEBGL_debug_renderer_info");
  lines.push(`${trial.gl.getParameter(unmasked?.UNMASKED_RENDERER_WEBGL ?? trial.gl.RENDERER)}, ${navigator.userAgent}`);
  EXTENSIONS.forEach((name) => trial.check.require(trial.run.extensions.includes(name), name));
  checkBrowser(trial);
  trial.run.destroy();
  const shared = context(failures).run;
  for (const { body, checkpoint, isJudged, isFresh } of PASSES) {
    const run = isFresh ? context(failures).run : shared;
    await body({ gl: run.gl, run, check: new Check(run, isJudged ? failures : []) }, checkpoint);
    if (run.gl.isContextLost()) throw new Error("the context was lost");
    run.release();
    if (isFresh) run.destroy();
  }
}

async function main() {
  /** @type {[string[], string[]]} */
  const [lines, failures] = [[], []];
  let verdict = "PASS";
  try {
    await runPasses(lines, failures);
  } catch (error) {
    if (error instanceof CannotRun) verdict = "CANNOT RUN";
    (error instanceof CannotRun ? lines : failures).push(error instanceof Error ? error.message : String(error));
  }
  if (failures.length > 0) verdict = "FAIL";
  document.title = /** @type {HTMLElement} */ (document.getElementById("verdict")).textContent = verdict;
  /** @type {HTMLElement} */ (document.getElementById("log")).textContent = [...new Set(failures), ...lines, ...ABOUT].join("\n\n");
  console.log(`stencilcheck: ${verdict}`);
}

main();
