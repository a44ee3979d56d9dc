// What harness/src/export/page.rs writes ahead of reproducer.js.
type Context = { gl: WebGL2RenderingContext; run: Run; check: Check };
declare const ABOUT: string[];
declare const TYPE: string;
declare const EXTENSIONS: string[];
declare const PASSES: {
  body: (context: Context, checkpoint: number) => Promise<void>;
  checkpoint: number;
  isJudged: boolean;
  isFresh: boolean;
}[];
declare function checkBrowser(context: Context): void;
